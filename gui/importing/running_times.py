"""Asking where bare departures run and how long they take."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from engine.editing.values import number_text, parse_minutes, parse_name
from engine.errors import InputError
from engine.formats.sheets.choices import Choices
from engine.formats.sheets.series import Series
from engine.i18n import _, format_number
from engine.limits import MAX_MINUTES
from gui.labels import Tone, tone_fill

NAME, COUNT, FROM, TO, MINUTES = range(5)


class RunningTimes(QWidget):
    changed = Signal(object)  # the choices, with the change made
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.choices = Choices()
        self._series: Sequence[Series] = ()
        self.for_all = QDoubleSpinBox(decimals=0, maximum=MAX_MINUTES)
        self.for_all.setSpecialValueText(" ")
        self.for_all.setMinimumWidth(80)
        label = QLabel(_("Min&utes that a trip takes, unless set below"))
        label.setBuddy(self.for_all)
        self.table = QTableWidget(0, 5)
        self.table.setHorizontalHeaderLabels(
            [_("List"), _("Departures"), _("From"), _("To"), _("Minutes")]
        )
        self.table.setAccessibleName(_("Running times"))
        self.table.setTabKeyNavigation(False)
        self.table.verticalHeader().hide()
        header = self.table.horizontalHeader()
        header.setDefaultSectionSize(120)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
        top = QHBoxLayout()
        top.addWidget(label)
        top.addWidget(self.for_all)
        top.addStretch()
        rows = QVBoxLayout(self)
        rows.addLayout(top)
        rows.addWidget(self.table)
        self.for_all.valueChanged.connect(lambda minutes: self._set_minutes("", minutes or None))
        self.table.itemChanged.connect(self._edited)

    def show_series(self, series: Sequence[Series]) -> None:
        """Cells that stay the same are left alone, since one may be open for typing."""
        self._series = series
        with QSignalBlocker(self.table), QSignalBlocker(self.for_all):
            if self.for_all.value() != (minutes := self.choices.running_times.get("", 0)):
                self.for_all.setValue(minutes)
            self.table.setRowCount(len(series))
            for row, each in enumerate(series):
                count = format_number(each.departures)
                texts = (each.name, count, each.origin, each.destination, number_text(each.minutes))
                for column, text in enumerate(texts):
                    item = self.table.item(row, column) or self._new_item(row, column)
                    item.setText(text)
                    item.setBackground(QBrush() if text else QBrush(tone_fill(Tone.CAUTION)))

    def _new_item(self, row: int, column: int) -> QTableWidgetItem:
        item = QTableWidgetItem()
        if column < FROM:
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
        self.table.setItem(row, column, item)
        return item

    def _edited(self, item: QTableWidgetItem) -> None:
        series = self._series[item.row()]
        if item.column() == MINUTES:
            try:
                self._set_minutes(series.name, parse_minutes(item.text()))
            except InputError as error:
                self.show_series(self._series)
                self.refused.emit(str(error))
            return
        ends = dict(self.choices.ends)
        origin, end = ends.pop(series.name, (series.origin, series.destination))
        if name := parse_name(item.text()):
            ends[series.name] = (name, end) if item.column() == FROM else (origin, name)
        self.changed.emit(replace(self.choices, ends=ends))

    def _set_minutes(self, name: str, minutes: float | None) -> None:
        times = {key: value for key, value in self.choices.running_times.items() if key != name}
        if minutes is not None:
            times[name] = minutes
        self.changed.emit(replace(self.choices, running_times=times))
