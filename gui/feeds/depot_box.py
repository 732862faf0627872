"""The choice of depot: at a stop, at a point, or left for later."""

import statistics
from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QDoubleSpinBox,
    QGridLayout,
    QGroupBox,
    QRadioButton,
)

from engine.errors import InputError
from engine.formats.gtfs.depot import Position, find_place, with_depot
from engine.formats.gtfs.stops import Stops
from engine.formats.loaded import Loaded
from engine.i18n import _
from engine.model.places import Place
from gui.feeds.terminal_map import TerminalMap
from gui.text import plain_label


class DepotBox(QGroupBox):
    """Until the user moves it, the depot stands in the middle of the terminals."""

    def __init__(self) -> None:
        super().__init__(_("Depot"))
        self._terminals: dict[str, Position] = {}
        self._stops: Stops | None = None
        self._is_placed = False
        self.at_point = QRadioButton(_("At a &point:"))
        self.latitude = _degrees(_("Latitude"), _("Lat."), 90)
        self.longitude = _degrees(_("Longitude"), _("Long."), 180)
        self.at_stop = QRadioButton(_("At a &stop:"))
        self.stop_combo = _stop_combo()
        self.unknown = QRadioButton(_("Not &known yet (depot runs count 0)"))
        self.map = TerminalMap()
        self.at_point.setChecked(True)
        self._lay_out()
        for choice in (self.at_point, self.at_stop, self.unknown):
            choice.toggled.connect(self._show_depot)
        for degrees in (self.latitude, self.longitude):
            degrees.valueChanged.connect(self._choose_point)
        self.stop_combo.editTextChanged.connect(self._choose_stop)
        self.map.terminal_clicked.connect(self._name)
        self.map.point_clicked.connect(self._place)

    @property
    def has_terminals(self) -> bool:
        return self._stops is not None

    def show_terminals(self, stops: Stops, places: Mapping[str, Place]) -> None:
        self._stops = stops
        self._terminals = {name: at for name, place in places.items() if (at := _position(place))}
        typed = self.stop_combo.currentText()
        self.stop_combo.blockSignals(True)
        self.stop_combo.clear()
        self.stop_combo.addItems(list(places))
        self.stop_combo.setCurrentIndex(-1)
        self.stop_combo.setEditText(typed)
        self.stop_combo.blockSignals(False)
        if not self._is_placed and self._terminals:
            north, east = zip(*self._terminals.values(), strict=True)
            self._show_point(statistics.median(north), statistics.median(east))
        elif not self._is_placed and self.at_point.isChecked():
            self.unknown.setChecked(True)
        self._show_depot()
        self.map.show_terminals(self._terminals)

    def applied_to(self, loaded: Loaded, stops: Stops) -> Loaded:
        if self.at_stop.isChecked():
            name = self.stop_combo.currentText().strip()
            if not name or find_place(stops, name, loaded.project.places.details) is None:
                self.stop_combo.setFocus()
                raise InputError(
                    _("The feed has no stop “{name}”.").format(name=name)
                    if name
                    else _("The depot's stop is blank."),
                    _("Choose one from the list, or click the map."),
                )
            return with_depot(loaded, stops, name, None)
        placed = with_depot(loaded, stops, None, self._depot_position())
        if self._is_placed or self.unknown.isChecked():
            return placed
        note = _("The depot is assumed to be amid the terminals. Set its position under Places.")
        return placed._replace(warnings=(*placed.warnings, note))

    def _depot_position(self) -> Position | None:
        if self.at_point.isChecked():
            return self.latitude.value(), self.longitude.value()
        if self.at_stop.isChecked() and self._stops:
            return _position(self._stops.places.get(self.stop_combo.currentText(), Place()))
        return None

    def _show_depot(self) -> None:
        self.map.show_depot(self._depot_position())

    def _show_point(self, latitude: float, longitude: float) -> None:
        for degrees, value in ((self.latitude, latitude), (self.longitude, longitude)):
            degrees.blockSignals(True)
            degrees.setValue(value)
            degrees.blockSignals(False)

    def _place(self, latitude: float, longitude: float) -> None:
        self._show_point(latitude, longitude)
        self._choose_point()

    def _choose_point(self) -> None:
        self._is_placed = True
        self.at_point.setChecked(True)
        self._show_depot()

    def _name(self, terminal: str) -> None:
        self.stop_combo.setEditText(terminal)
        self._choose_stop()

    def _choose_stop(self) -> None:
        self.at_stop.setChecked(True)
        self._show_depot()

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.addWidget(self.at_point, 0, 0)
        grid.addWidget(self.latitude, 0, 1)
        grid.addWidget(self.longitude, 0, 2)
        grid.addWidget(self.at_stop, 1, 0)
        grid.addWidget(self.stop_combo, 1, 1, 1, 2)
        grid.addWidget(self.unknown, 2, 0, 1, 3)
        grid.addWidget(self.map, 3, 0, 1, 3)
        hint = _("Each dot is a terminal. Click to place the depot; scroll to zoom.")
        grid.addWidget(plain_label(hint, wrap=True), 4, 0, 1, 3)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(2, 1)


def _position(place: Place) -> Position | None:
    if place.latitude is None or place.longitude is None:
        return None
    return place.latitude, place.longitude


def _degrees(name: str, abbreviation: str, most: int) -> QDoubleSpinBox:
    spin = QDoubleSpinBox(decimals=5, singleStep=0.001, prefix=f"{abbreviation} ", suffix="°")
    spin.setKeyboardTracking(False)
    spin.setRange(-most, most)
    spin.setAccessibleName(name)
    spin.setToolTip(_("In degrees; south and west are negative"))
    return spin


def _stop_combo() -> QComboBox:
    combo = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setAccessibleName(_("The depot's stop"))
    combo.setToolTip(_("Pick a terminal, or type the name, code or id of any stop"))
    if completer := combo.completer():
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
    return combo
