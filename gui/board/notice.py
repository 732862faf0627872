"""The sentence over the top of the board that says what a move will do, or why it cannot."""

from PySide6.QtCore import QMargins, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from gui.board.carrying import Verdict
from gui.board.theme import Theme

_READING_MILLISECONDS = 12_000


class Notice(QLabel):
    def __init__(self, board: QWidget) -> None:
        super().__init__(board)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True, interval=_READING_MILLISECONDS)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, verdict: Verdict, *, lasting: bool = False) -> None:
        theme = Theme(QApplication.palette(), self.font())
        colour = theme.of_tone(verdict.tone)
        self.setStyleSheet(
            f"background: {theme.tint(colour, 0.14).name()}; color: {theme.ink.name()};"
            f"border: 1px solid {colour.name()}; border-radius: 4px; padding: 1px 8px;"
        )
        self.setText(verdict.text)
        self.place()
        self.show()
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self, verdict.text))
        if lasting:
            self._timer.stop()
        else:
            self._timer.start()

    def place(self) -> None:
        board = self.parentWidget()
        assert board is not None
        self.setWordWrap(False)
        size = self.sizeHint().boundedTo(board.size().shrunkBy(QMargins(4, 0, 4, 0)))
        if size != self.sizeHint():
            self.setWordWrap(True)
            size.setHeight(self.heightForWidth(size.width()))
        self.setGeometry((board.width() - size.width()) // 2, 1, size.width(), size.height())
