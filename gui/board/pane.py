"""The board with its tool row and side panel."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from engine.i18n import _
from gui.document import Document
from gui.text import plain_label
from gui.worker import Worker


class BoardPane(QWidget):
    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__()
        QVBoxLayout(self).addWidget(plain_label(_("No schedule yet. Press Solve to make one.")))
