"""Messages that need an answer or a glance, and do not stop the user's work."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QStyle, QToolButton, QVBoxLayout, QWidget

from engine.i18n import _
from gui.labels import Tone, tone_fill
from gui.questions import Answer
from gui.text import plain_label, plain_tooltip

_MOST_CHARACTERS = 400


class Notice(QWidget):
    def __init__(self, text: str, answers: tuple[Answer, ...], dismiss: Answer) -> None:
        super().__init__()
        self.text = text
        label = plain_label(text[:_MOST_CHARACTERS], wrap=True)
        if len(text) > _MOST_CHARACTERS:
            label.setText(label.text() + "…")
            label.setToolTip(plain_tooltip(text))
        label.setMinimumWidth(1)  # one long word must not widen the window
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        sign = plain_label()
        sign.setPixmap(
            self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning).pixmap(16)
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 3, 4, 3)
        row.addWidget(sign)
        row.addWidget(label, 1)
        for answer in answers:
            button = QPushButton(answer.text)
            button.clicked.connect(lambda _checked, run=answer.run: run())
            row.addWidget(button)
        close = QToolButton(autoRaise=True)
        close.setText("✕")
        close.setToolTip(dismiss.text)
        close.setAccessibleName(dismiss.text)
        close.clicked.connect(lambda: dismiss.run())
        row.addWidget(close)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), tone_fill(Tone.CAUTION))


class NoticeBar(QWidget):
    """Holds one notice for each topic, and takes no room while it holds none."""

    def __init__(self) -> None:
        super().__init__()
        self.notices: dict[str, Notice] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(1)

    def post(self, topic: str, text: str, *answers: Answer) -> None:
        self.withdraw(topic)
        dismiss = Answer(_("Dismiss"), partial(self.withdraw, topic))
        self.notices[topic] = Notice(text, answers, dismiss)
        self._column.addWidget(self.notices[topic])

    def withdraw(self, topic: str) -> None:
        if notice := self.notices.pop(topic, None):
            notice.hide()
            notice.deleteLater()

    def withdraw_all(self) -> None:
        for topic in list(self.notices):
            self.withdraw(topic)
