from tests.files.conftest import saved

__all__ = ["saved"]
