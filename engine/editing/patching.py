"""Changing a few trips without rebuilding their columns, which would be most of an edit's time."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.model.trips import Trip, TripColumns, Trips


def patched(before: Trips, changes: Mapping[int, Trip]) -> Trips:
    rows = list(before)
    for row, trip in changes.items():
        rows[row] = trip
    trips = Trips(rows)
    if columns := _patched_columns(before.columns, changes):
        trips.columns = columns
    return trips


def _patched_columns(before: TripColumns, changes: Mapping[int, Trip]) -> TripColumns | None:
    """None when an id, a line or a place comes or goes."""
    lines, places = before.line_names, before.place_names
    coded = {"line": lines, "origin": places, "destination": places}
    arrays = {field: getattr(before, field).copy() for field in (*coded, "departure", "arrival")}
    for row, trip in changes.items():
        if trip.id != before.ids[row]:
            return None
        arrays["departure"][row], arrays["arrival"][row] = trip.departure, trip.arrival
        for field, names in coded.items():
            name = getattr(trip, field)
            arrays[field][row] = code = bisect_left(names, name)
            if names[code : code + 1] != [name]:
                return None
    ends = np.append(arrays["origin"], arrays["destination"])
    for codes, names in ((arrays["line"], lines), (ends, places)):
        if not np.bincount(codes, minlength=len(names)).all():
            return None
    columns = replace(before, **arrays)
    vars(columns)["index"] = before.index  # the ids are the same, so their look-up is too
    return columns
