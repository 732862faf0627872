import threading

import pytest
from PySide6.QtCore import QSettings

from gui.worker import Worker


@pytest.fixture(autouse=True)
def isolated(qapp, tmp_path, monkeypatch):
    """Keep settings and autosaves out of the user's folders, and fail on a leaked thread."""
    monkeypatch.setenv("ARCGENX_HOME", str(tmp_path / "home"))
    qapp.setOrganizationName("ArcGenX")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "home"))
    before = set(threading.enumerate())
    yield
    qapp.clipboard().clear()  # offscreen Qt crashes at exit while it holds Python's data
    assert set(threading.enumerate()) <= before


@pytest.fixture
def worker(qapp, isolated):
    worker = Worker()
    yield worker
    assert worker.shut_down(120)
    qapp.processEvents()
