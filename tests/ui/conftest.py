import pytest

from tests.ui.driver import Driver


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    driver = Driver(qtbot, tmp_path, monkeypatch)
    yield driver
    driver.close()
