"""Saying why an edit is refused, without a box that must be clicked away."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QLabel, QWidget

from gui.timetable.grid_model import WARNING, tinted

_MILLISECONDS_SHOWN = 12_000


class Refusal(QLabel):
    """Hidden until it has something to say."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMargin(5)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.hide()

    def say(self, text: str) -> None:
        palette = self.palette()
        palette.setColor(self.backgroundRole(), tinted(WARNING))
        self.setPalette(palette)
        self.setText(text)
        self.show()
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))


class Notice(Refusal):
    """Laid over a table, so that it moves nothing; it goes by itself."""

    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(view)
        self._timer = QTimer(self, singleShot=True, interval=_MILLISECONDS_SHOWN)
        self._timer.timeout.connect(self.hide)

    def tell(self, text: str, area: QRect, clear_of: QRect) -> None:
        """Along the bottom of `area`, or along its top where that would hide `clear_of`."""
        self.say(text)
        strip = QRect(area)
        strip.setTop(area.bottom() - self.heightForWidth(area.width()))
        if strip.intersects(clear_of):
            strip.moveTop(min(area.top(), clear_of.top() - strip.height()))
        self.setGeometry(strip)
        self.raise_()
        self._timer.start()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.hide()
