import pytest


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Save text or bytes as a file, and return its path. Each call replaces the file of that name."""
    folder = tmp_path_factory.mktemp("files")

    def save(content, name="input.csv"):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
