"""Reading and writing files."""

import csv
from pathlib import Path
from typing import Any

from engine.formats.current_plan import day_with_plan
from engine.formats.loaded import Loaded
from engine.i18n import _
from engine.model.clock import parse_clock
from engine.model.places import Places
from engine.model.project import Project
from engine.model.rules import Rules
from engine.model.trips import Trip


def load(
    path: Any, *, deadheads: Any = None, depot: Any = None, monitor: Any = None, **feed: Any
) -> Loaded:
    """Read a canonical trip table, a GTFS feed or a project."""
    path = Path(path)
    if path.suffix == ".arcgenx":
        from engine.formats.project_file import read_project

        return Loaded(read_project(path, monitor))
    if path.suffix != ".csv":
        from engine.formats.gtfs import read_feed

        return read_feed(path, depot=depot, monitor=monitor, **feed)
    rows = _rows(path)
    trips = [
        Trip(
            *(row["trip"], row["line"], row["from"], parse_clock(row["departure"])),
            *(row["to"], parse_clock(row["arrival"])),
            float(row["occupancy"]) if row.get("occupancy") else None,
        )
        for row in rows
    ]
    times = {
        (row["from"], row["to"]): (
            None if row["minutes"] == "no" else round(float(row["minutes"]) * 60)
        )
        for row in (_rows(Path(deadheads)) if deadheads else ())
    }
    day = day_with_plan(_("Weekday"), trips, [row.get("block", "") for row in rows], Rules())
    return Loaded(Project((day,), Places(deadheads=times, depots=(depot or "Depot",))))


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
