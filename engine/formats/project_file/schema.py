"""Where each part of a project stands in the file, and what it may hold."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, NamedTuple

from engine.formats.project_file.codecs import (
    BYTES,
    CLOCK,
    COLOUR,
    DATE,
    FLAG,
    TEXT,
    Codec,
    DamageError,
    mapping,
    number,
    optional,
    record,
    sequence,
)
from engine.formats.project_file.json_text import Rows
from engine.formats.project_file.timings import Timings
from engine.i18n import _, format_number
from engine.limits import MAX_COST, MAX_MINUTES, MAX_OCCUPANCY, MAX_PLACES, MAX_TRIPS
from engine.model.places import Place, Places
from engine.model.project import Day, FeedSource, Letterhead, Project, Scenario
from engine.model.rules import RANGES, KeepBand, Rules
from engine.model.schedule import Block, Locks, Schedule
from engine.model.timetable import Line, OccupancyBand
from engine.model.trips import Trip, Trips
from engine.progress import Monitor

Deadheads = Mapping[tuple[str, str], int | None]

_MINUTES = number(0, MAX_MINUTES)
_OCCUPANCY = number(0, MAX_OCCUPANCY)
_POSITIVE = number(0.01, MAX_COST)
_IDS = sequence(TEXT)


def project_from(data: dict[str, Any], monitor: Monitor) -> Project:
    timings = Timings()
    timings.take_tables(data)
    return _project(timings, monitor).read(data)


def data_from(project: Project, monitor: Monitor) -> dict[str, Any]:
    timings = Timings()
    return _project(timings, monitor).write(project) | timings.tables()


def _project(timings: Timings, monitor: Monitor) -> Codec:
    letterhead = {"operator": TEXT, "effective": optional(DATE), "logo": BYTES}
    band = record(OccupancyBand, {"start": CLOCK, "end": CLOCK, "occupancy": _OCCUPANCY})
    line = {"description": TEXT, "colour": COLOUR, "occupancy": sequence(band, layout=Rows)}
    parts = {
        "rules": _rules(),
        "letterhead": record(Letterhead, letterhead),
        "lines": mapping(record(Line, line)),
        "places": _places(monitor),
        "days": sequence(_day(timings, monitor), least=1),
    }
    return record(Project, parts, required=["days"])


def _rules() -> Codec:
    band = record(KeepBand, {"line": TEXT, "start": CLOCK, "end": CLOCK})
    parts = {name: optional(number(*bounds)) for name, bounds in RANGES.items()}
    for name in ("max_vehicles", "max_consecutive"):
        parts[name] = optional(number(*RANGES[name], whole=True))
    parts |= {"interlining": TEXT, "omit": TEXT, "keep_first_last": FLAG}
    parts["keep_bands"] = sequence(band, layout=Rows)
    return record(Rules, {field.name: parts[field.name] for field in fields(Rules)})


def _places(monitor: Monitor) -> Codec:
    place = {
        "latitude": optional(number(-90, 90)),
        "longitude": optional(number(-180, 180)),
        "layover": optional(_MINUTES),
    }
    parts = {
        "depots": sequence(TEXT, least=1),
        "detour": _POSITIVE,
        "speed_kmh": _POSITIVE,
        "details": mapping(record(Place, place)),
        "deadheads": _deadheads(monitor),
    }
    return record(Places, parts)


class _RunsFrom(NamedTuple):
    origin: str
    seconds: dict[str, int | None]


def _deadheads(monitor: Monitor) -> Codec:
    times = mapping(optional(number(0, MAX_MINUTES * 60, whole=True)))
    row = record(_RunsFrom, {"origin": TEXT, "seconds": times}, keys={"origin": "from"})
    rows = sequence(_watched(row, monitor), layout=Rows)

    def write(deadheads: Deadheads) -> Any:
        by_origin: dict[str, dict[str, int | None]] = {}
        for (origin, end), seconds in deadheads.items():
            by_origin.setdefault(origin, {})[end] = seconds
        return rows.write(map(_RunsFrom._make, by_origin.items()))

    def read(value: Any) -> Deadheads:
        found = rows.read(value)
        deadheads = {(origin, end): time for origin, ends in found for end, time in ends.items()}
        if len(deadheads) < sum(len(ends) for _origin, ends in found):
            raise DamageError(_("A movement is given twice."))
        return deadheads

    return Codec(write, read)


def _day(timings: Timings, monitor: Monitor) -> Codec:
    schedule = _schedule(monitor)
    scenario = record(Scenario, {"name": TEXT, "rules": _rules(), "schedule": schedule})
    connections = _set_of(sequence(TEXT, least=2, most=2), Rows)
    locks = {"locked": connections, "forbidden": connections}
    feed = {"path": TEXT, "date": DATE, "fingerprint": TEXT, "routes": _set_of(TEXT)}
    parts = {
        "name": TEXT,
        "feed": optional(record(FeedSource, feed)),
        "trips": sequence(_watched(_trip(timings), monitor), _trips, Rows, most=MAX_TRIPS),
        "schedule": optional(schedule),
        "locks": record(Locks, locks | {"first": _set_of(TEXT), "last": _set_of(TEXT)}),
        "scenarios": sequence(scenario),
    }
    return record(Day, parts, required=["name", "trips"])


def _trips(rows: list[Trip]) -> Trips:
    trips = Trips(rows)
    if len(trips.columns.place_names) > MAX_PLACES:  # the deadhead matrix grows with the square
        reason = _("A project holds at most {limit} places.")
        raise DamageError(reason.format(limit=format_number(MAX_PLACES)))
    return trips


def _trip(timings: Timings) -> Codec:
    parts = {
        "id": TEXT,
        "line": TEXT,
        "origin": TEXT,
        "departure": CLOCK,
        "destination": TEXT,
        "arrival": CLOCK,
        "occupancy": optional(_OCCUPANCY),
        "keep": FLAG,
        "layover": optional(_MINUTES),
        "direction": TEXT,
        "km": optional(number(0, MAX_COST)),
        "notes": TEXT,
        "timing_points": timings.reference,
    }
    keys = {"id": "trip", "origin": "from", "destination": "to", "timing_points": "timing"}
    return record(Trip, parts, keys=keys)


def _schedule(monitor: Monitor) -> Codec:
    block = record(Block, {"id": TEXT, "name": TEXT, "bus": TEXT, "note": TEXT, "trips": _IDS})
    parts = dict.fromkeys(("proven_optimal", "imported", "edited", "stale"), FLAG)
    parts["blocks"] = sequence(_watched(block, monitor), layout=Rows)
    return record(Schedule, parts | {"omitted": _IDS, "changed": _set_of(TEXT)})


def _set_of(item: Codec, layout: type[list[Any]] = list) -> Codec:
    """Written in order, so that equal projects make equal files."""
    listed = sequence(item, frozenset, layout)
    return Codec(lambda values: listed.write(sorted(values)), listed.read)


def _watched(codec: Codec, monitor: Monitor) -> Codec:
    def write(value: Any) -> Any:
        monitor.check()
        return codec.write(value)

    def read(value: Any) -> Any:
        monitor.check()
        return codec.read(value)

    return Codec(write, read)
