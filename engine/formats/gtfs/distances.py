"""How far each trip runs. A feed never states its unit of length, so that is worked out."""

import math
import statistics
from array import array
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from operator import itemgetter

import numpy as np

from engine.formats.gtfs.courses import Course
from engine.formats.gtfs.feed import Feed, Listing
from engine.formats.gtfs.stops import km_apart
from engine.formats.gtfs.table import Table
from engine.formats.gtfs.values import Memo, read_number
from engine.model.places import straight_line_km
from engine.progress import Monitor

_KM_PER_UNIT = (0.0003048, 0.001, 1.0, 1.609344)  # feet, metres, kilometres, miles
# A road is no shorter than straight lines from stop to stop, give or take rounding.
_LEAST_DETOUR, _MOST_DETOUR = 0.95, 3.0


def trip_distances(
    feed: Feed, listings: Collection[Listing], courses: Mapping[str, Course], monitor: Monitor
) -> dict[str, float]:
    """Kilometres by trip: from its stop times, else along its shape, else none."""
    unit = _km_per_unit(feed, courses.values(), monitor)
    known = {
        trip: course.length * unit for trip, course in courses.items() if course.length * unit > 0
    }
    shaped = {each.id: each.shape for each in listings if each.shape and each.id not in known}
    monitor.check()
    if shaped:
        lengths = _shape_lengths(
            Table(feed.archive, "shapes.txt", monitor), set(shaped.values()), monitor
        )
        known.update((trip, lengths[shape]) for trip, shape in shaped.items() if lengths[shape] > 0)
    return known


def _km_per_unit(feed: Feed, courses: Iterable[Course], monitor: Monitor) -> float:
    """The smallest unit that makes the typical trip as long as its stops demand, or NaN."""
    patterns = {course.stops: course.length for course in courses if course.length > 0}
    ratios = []
    for pattern, length in patterns.items():
        monitor.check()
        stops = [feed.stops.by_id[stop] for stop in pattern if stop in feed.stops.by_id]
        straight = sum(km_apart(*pair) for pair in pairwise(stops))
        if straight > 0:
            ratios.append(length / straight)
    ratio = statistics.median(ratios) if ratios else math.nan
    fitting = (unit for unit in _KM_PER_UNIT if _LEAST_DETOUR <= ratio * unit <= _MOST_DETOUR)
    return next(fitting, math.nan)


def _shape_lengths(table: Table, shapes: set[str], monitor: Monitor) -> dict[str, float]:
    points = {shape: array("d") for shape in shapes}
    wanted, shape_at = Memo(points.get), table.position("shape_id")
    pick = itemgetter(*map(table.position, ("shape_pt_sequence", "shape_pt_lat", "shape_pt_lon")))
    for row in table:
        found = wanted[row[shape_at]]
        if found is not None:
            found.extend(map(read_number, pick(row)))
    lengths = {}
    for shape, numbers in points.items():
        monitor.check()
        rows = np.array(numbers).reshape(-1, 3)
        north, east = rows[np.argsort(rows[:, 0], kind="stable"), 1:].T
        lengths[shape] = float(straight_line_km(north[:-1], east[:-1], north[1:], east[1:]).sum())
    return lengths
