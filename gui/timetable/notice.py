"""A message laid over a table: it needs no click, and moves nothing."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QLabel

from gui.timetable.grid_model import WARNING, tinted

_MILLISECONDS_SHOWN = 12_000


class Notice(QLabel):
    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(view)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMargin(5)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self._timer = QTimer(self, singleShot=True, interval=_MILLISECONDS_SHOWN)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def tell(self, text: str, area: QRect, clear_of: QRect) -> None:
        """Along the bottom of `area`, or along its top where that would hide `clear_of`."""
        palette = self.palette()
        palette.setColor(self.backgroundRole(), tinted(WARNING))
        self.setPalette(palette)
        self.setText(text)
        strip = QRect(area)
        strip.setTop(area.bottom() - self.heightForWidth(area.width()))
        if strip.intersects(clear_of):
            strip.moveTop(min(area.top(), clear_of.top() - strip.height()))
        self.setGeometry(strip)
        self.show()
        self.raise_()
        self._timer.start()
        QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.hide()
