"""The trips that chosen routes of a feed run on one date."""

import datetime
from collections.abc import Collection, Iterator
from typing import NamedTuple

from engine.formats.gtfs.courses import Course, read_courses
from engine.formats.gtfs.feed import Feed, Listing
from engine.formats.gtfs.notes import Notes, Reason
from engine.i18n import _, format_number
from engine.limits import MAX_CLOCK_SECONDS, MAX_TRIPS
from engine.progress import Monitor


class Run(NamedTuple):
    """One trip on the road: a listed trip, or one departure of a template."""

    id: str
    departure: int
    listing: Listing
    course: Course

    @property
    def arrival(self) -> int:
        return self.departure + self.course.arrival - self.course.departure

    @property
    def is_listed(self) -> bool:
        return self.id == self.listing.id


def read_runs(
    feed: Feed, date: datetime.date, routes: Collection[str], notes: Notes, monitor: Monitor
) -> list[Run]:
    """In the order of trips.txt. Whatever cannot run is noted."""
    count = sum(trips for route, trips in feed.trips_by_route(date).items() if route in routes)
    if count > MAX_TRIPS:
        raise feed.error(
            _("These routes run {count} trips on {date}; the limit is {limit}.").format(
                count=format_number(count), date=date.isoformat(), limit=format_number(MAX_TRIPS)
            ),
            _("Choose one agency or fewer routes."),
        )
    listings = {each.id: each for each in feed.listings_on(date, monitor) if each.route in routes}
    runs = []
    for trip, course in read_courses(feed, listings, notes, monitor).items():
        for run in _runs_of(feed, listings[trip], course, notes):
            monitor.check()
            if run.arrival > MAX_CLOCK_SECONDS:
                notes.add(Reason.TOO_LATE, [run.id])
            else:
                runs.append(run)
    return runs


def _runs_of(feed: Feed, listing: Listing, course: Course, notes: Notes) -> Iterator[Run]:
    is_template = listing.id in feed.frequencies
    departures = feed.departures(listing.id) if is_template else {listing.id: course.departure}
    if not departures:
        notes.add(Reason.NO_DEPARTURES, [listing.id])
    return (Run(trip, departure, listing, course) for trip, departure in departures.items())
