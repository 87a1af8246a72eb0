from tests.feh.files.conftest import saved

__all__ = ["saved"]
