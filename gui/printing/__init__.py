"""The printed sheets: their layout, the print dialog and the `print` command."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from engine.i18n import _
from gui.actions import Command
from gui.document import Document
from gui.worker import Worker


def print_commands(parent: QWidget, document: Document, worker: Worker) -> list[Command]:
    def show_dialog() -> None:
        from gui.printing.dialog import PrintDialog  # not needed for the window's start

        PrintDialog(parent, document, worker).open()

    return [
        Command(
            "print",
            "file",
            _("&Print…"),
            show_dialog,
            QKeySequence.StandardKey.Print,
            enabled=lambda: bool(document.day.trips),
            group=5,
        )
    ]
