"""The printed sheets: their layout, the print dialog and the `print` command."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from engine.i18n import _
from gui.actions import Command
from gui.document import Document
from gui.preloading import preload
from gui.worker import Worker


def _dialog_type() -> Callable[[QWidget, Document, Worker], QDialog]:
    from gui.printing.dialog import PrintDialog

    return PrintDialog


def print_commands(parent: QWidget, document: Document, worker: Worker) -> list[Command]:
    preload(parent, _dialog_type)
    return [
        Command(
            "print",
            "file",
            _("&Print…"),
            lambda: _dialog_type()(parent, document, worker).open(),
            QKeySequence.StandardKey.Print,
            enabled=lambda: bool(document.day.trips),
            group=5,
        )
    ]
