"""Questions with several answers, asked without a nested event loop."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QAbstractButton, QMessageBox, QWidget

from gui.text import message_box


class Answer(NamedTuple):
    """`text` labels the button with what will happen. A destructive one is never the default."""

    text: str
    run: Callable[[], object]
    destructive: bool = False


def ask(
    parent: QWidget, title: str, text: str, *answers: Answer, cancel: Answer | None = None
) -> None:
    box = message_box(parent, title, text, QMessageBox.Icon.Question)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    roles = QMessageBox.ButtonRole
    buttons = [
        box.addButton(
            answer.text, roles.DestructiveRole if answer.destructive else roles.AcceptRole
        )
        for answer in answers
    ]
    way_out = box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(way_out if answers[0].destructive else buttons[0])
    by_button: dict[QAbstractButton, Answer] = dict(zip(buttons, answers, strict=True))
    if cancel is not None:
        way_out.setText(cancel.text)
        way_out.setIcon(QIcon())

    def answered() -> None:
        answer = by_button.get(box.clickedButton(), cancel)
        if answer is not None:
            answer.run()

    box.finished.connect(answered)
    box.open()
