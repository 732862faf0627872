"""The page number and zoom of the print preview."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSpinBox, QToolButton, QWidget

from engine.i18n import _, format_number, ngettext
from gui.printing.preview import PAGE_WIDTH, WHOLE_PAGE, ZOOMS, Preview


class PreviewBar(QWidget):
    def __init__(self, preview: Preview) -> None:
        super().__init__()
        self._preview = preview
        self.number = QSpinBox(minimum=1)
        self.number.setKeyboardTracking(False)
        self.number.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.number.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.number.setMinimumWidth(4 * self.fontMetrics().height())
        self.number.setAccessibleName(_("Page number"))
        self.number.valueChanged.connect(preview.go_to)
        self.total = QLabel()
        self.zoom = QComboBox()
        self.zoom.setAccessibleName(_("Zoom"))
        self.zoom.addItem(_("Whole page"), WHOLE_PAGE)
        self.zoom.addItem(_("Page width"), PAGE_WIDTH)
        for zoom in ZOOMS:
            self.zoom.addItem(_("{percent}%").format(percent=format_number(100 * zoom)), zoom)
        self.zoom.currentIndexChanged.connect(lambda: preview.set_zoom(self.zoom.currentData()))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self._turner(Qt.ArrowType.LeftArrow, _("Previous page"), -1))
        row.addWidget(self.number)
        row.addWidget(self._turner(Qt.ArrowType.RightArrow, _("Next page"), 1))
        row.addWidget(self.total, 1)
        row.addWidget(self.zoom)
        preview.page_changed.connect(self._follow)
        preview.zoom_stepped.connect(self._choose_zoom)

    def _turner(self, arrow: Qt.ArrowType, name: str, step: int) -> QToolButton:
        button = QToolButton(arrowType=arrow)
        button.setToolTip(name)
        button.setAutoRepeat(True)
        button.setAccessibleName(name)
        button.clicked.connect(lambda: self.number.setValue(self.number.value() + step))
        return button

    def _choose_zoom(self, zoom: float) -> None:
        self.zoom.setCurrentIndex(self.zoom.findData(zoom))

    def _follow(self, page: int) -> None:
        count = len(self._preview.pages or ())
        with QSignalBlocker(self.number):
            self.number.setMaximum(max(count, 1))
            self.number.setValue(page)
        total = ngettext("{count} page", "{count} pages", count).format(count=format_number(count))
        self.total.setText(total if count else "")
