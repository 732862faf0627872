"""What a choice of date and routes would import."""

import datetime
from collections.abc import Collection, Mapping
from typing import NamedTuple

from engine.errors import InputError
from engine.formats.gtfs.feed import Feed
from engine.formats.gtfs.reading import busiest_date, read_day
from engine.formats.loaded import Loaded
from engine.i18n import _, format_number
from engine.model.evaluation import evaluate
from engine.model.project import Project
from engine.progress import Monitor


class Preview(NamedTuple):
    """The date and its counts are given even when it cannot be read, to guide a better choice."""

    date: datetime.date | None
    trips_by_route: Mapping[str, int]
    outcome: Loaded | InputError
    summary: str = ""


def preview(
    feed: Feed, date: datetime.date | None, routes: Collection[str], monitor: Monitor
) -> Preview:
    """With no `date`, the routes' busiest is taken."""
    date = date or feed.busiest_date(routes or feed.routes, monitor)
    counts = feed.trips_by_route(date) if date else {}
    if not routes:
        return Preview(date, counts, InputError(_("No route is ticked."), _("Tick at least one.")))
    try:
        loaded = read_day(feed, date or busiest_date(feed, routes, monitor), routes, monitor)
    except InputError as error:
        return Preview(date, counts, error)
    return Preview(date, counts, loaded, _summary(loaded.project))


def _summary(project: Project) -> str:
    timetable, plan = project.timetable(), project.days[0].schedule
    columns = timetable.trips.columns
    counts = [
        (_("Trips: {count}"), len(columns.ids)),
        (_("Lines: {count}"), len(columns.line_names)),
        (_("Terminals: {count}"), len(columns.place_names)),
    ]
    if plan:
        buses = evaluate(timetable, project.rules, plan).figures.vehicles
        counts.append((_("Buses in the feed's own blocks: {count}"), buses))
    return "   ·   ".join(label.format(count=format_number(count)) for label, count in counts)
