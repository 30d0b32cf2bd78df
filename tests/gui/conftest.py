import pytest
from PySide6.QtCore import QEvent, QSettings
from PySide6.QtWidgets import QApplication

from onp_gui import app
from onp_gui.base import theme
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def prepared(qapp):
    app.prepare(qapp)
    theme.apply()


@pytest.fixture
def user(prepared, qtbot, tmp_path, monkeypatch):
    """Someone at a new window. The test fails if it leaves a thread or a window behind."""
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "conf"))
    monkeypatch.setenv("ONP_STUDIO_STATE", str(tmp_path / "state"))
    driver = Driver(qtbot, monkeypatch, tmp_path)
    yield driver
    driver.quit()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
