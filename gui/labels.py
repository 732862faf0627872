"""Labels that give way when room is short, and the few colours that carry a meaning."""

from enum import Enum
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QWidget

from gui.colours import blend, is_dark
from gui.text import plain_tooltip

W = TypeVar("W", bound=QWidget)


class Tone(Enum):
    """Each value is the colour of text on a light window, and on a dark one."""

    GOOD = "#136c2e", "#6fd388"
    CAUTION = "#9a4d00", "#f2b155"
    DANGER = "#b81f15", "#ff8a7e"
    INFORMATION = "#1769c4", "#5aaaf5"
    QUIET = "#565b62", "#b4b9c0"


def tone_colour(tone: Tone) -> QColor:
    return QColor(tone.value[is_dark(QApplication.palette().window().color())])


def tone_fill(tone: Tone) -> QColor:
    """A background that ordinary text reads well on."""
    return blend(QApplication.palette().window().color(), tone_colour(tone), 0.2)


def set_tone(label: QLabel, tone: Tone) -> None:
    """The owner calls this again when the palette changes."""
    palette = QPalette()
    palette.setColor(QPalette.ColorRole.WindowText, tone_colour(tone))
    label.setPalette(palette)


def emphasise(widget: W, scale: float = 1.0) -> W:
    font = widget.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    widget.setFont(font)
    return widget


class ElidedLabel(QLabel):
    """One line of plain text. What does not fit is in the tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self.full_text = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def set_text(self, text: str) -> None:
        self.full_text = text
        self.setAccessibleName(text)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        line = " ".join(self.full_text.splitlines())
        shown = self.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, self.width())
        self.setText(shown)
        self.setToolTip("" if shown == line else plain_tooltip(self.full_text))
