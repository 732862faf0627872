import pytest
from PySide6.QtWidgets import QApplication

from gui.document import Document
from gui.timetable import TimetablePane
from tests.builders import project_of, santos
from tests.gui.driving import choose_file, window, windows  # noqa: F401
from tests.gui.timetable.user import settle


@pytest.fixture
def document(qapp):
    return Document(project_of(santos(), layover=10))


@pytest.fixture
def pane(qtbot, document, worker):
    pane = TimetablePane(document, worker)
    qtbot.addWidget(pane)
    pane.resize(1080, 300)
    pane.show()
    settle()
    pane.setFocus()
    yield pane
    # The offscreen platform frees its clipboard after Python has gone, and crashes.
    QApplication.clipboard().clear()
