"""What omitting a trip loses, and which trips may not be omitted."""

import numpy as np

from engine.i18n import format_number, ngettext
from engine.model.rules import Omission, Rules
from engine.model.timetable import Timetable
from engine.model.trips import Flags, Floats, Ints

_LEAST_OCCUPANCY = 0.01
_LEAST_HEADWAY_SECONDS = 60
_LONE_TRIP_HEADWAY_SECONDS = 3600
_OCCUPANCY_STEPS = 10_000
# Weights are whole multiples of 1 / WEIGHT_STEPS, so that the solver compares them exactly.
WEIGHT_STEPS = _OCCUPANCY_STEPS * 60


def exact_weights(timetable: Timetable, function: Omission) -> Ints:
    """Each trip's weight times `WEIGHT_STEPS`. Occupancy counts to four decimals."""
    count = len(timetable.trips)
    if function == "constant":
        return np.full(count, WEIGHT_STEPS)
    occupancy = np.maximum(np.nan_to_num(timetable.occupancy, nan=1), _LEAST_OCCUPANCY)
    steps = np.rint(occupancy * _OCCUPANCY_STEPS).astype(np.int64)
    if function == "occupancy":
        return steps * 60
    headway = np.where(timetable.headways < 0, _LONE_TRIP_HEADWAY_SECONDS, timetable.headways)
    return steps * np.maximum(headway, _LEAST_HEADWAY_SECONDS)


def weights(timetable: Timetable, function: Omission) -> Floats:
    return exact_weights(timetable, function) / WEIGHT_STEPS


def kept_trips(timetable: Timetable, rules: Rules) -> Flags:
    """The trips that their own mark, a kept band or the first-and-last guard protects."""
    columns = timetable.trips.columns
    kept = timetable.trips.kept.copy()
    for band in rules.keep_bands:
        chosen = np.array([band.line in ("", name) for name in columns.line_names], dtype=bool)
        within = (columns.departure >= band.start) & (columns.departure <= band.end)
        kept |= chosen[columns.line] & within
    if rules.keep_first_last:
        for series in timetable.departure_series:
            kept[series[[0, -1]]] = True
    return kept


def overlong_runs(series: list[Ints], omitted: Flags, most: int) -> list[Ints]:
    """Each stretch of more than `most` omitted departures in a row."""
    runs = []
    for trips in series:
        dropped = omitted[trips]
        if dropped.sum() > most:
            edges = np.flatnonzero(np.diff(dropped, prepend=False, append=False)).reshape(-1, 2)
            runs += [trips[start:end] for start, end in edges if end - start > most]
    return runs


def occupancy_warnings(timetable: Timetable, rules: Rules) -> list[str]:
    if not rules.omits or rules.omit == "constant":
        return []
    count = int(np.isnan(timetable.occupancy).sum())
    sentence = ngettext(
        "{count} trip has no occupancy and counts as full.",
        "{count} trips have no occupancy and count as full.",
        count,
    )
    return [sentence.format(count=format_number(count))] if count else []
