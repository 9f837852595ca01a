import pytest


@pytest.fixture
def here(tmp_path, monkeypatch):
    """The test runs in its own folder, on a fixed date."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1783000000")
    return tmp_path
