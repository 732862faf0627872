"""Everything a depot keeps: day types over shared lines, places and rules."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.i18n import _
from engine.model.places import Places
from engine.model.rules import Rules
from engine.model.schedule import Locks, Schedule
from engine.model.timetable import Line, Timetable
from engine.model.trips import Trips, as_trips

# The name of the scenario that holds the operator's own plan; translated where it is shown.
CURRENT = "Current"


class Scenario(NamedTuple):
    name: str
    rules: Rules
    schedule: Schedule


class FeedSource(NamedTuple):
    """The GTFS feed and date that a day came from, for writing its blocks back.

    `fingerprint` tells whether the feed has changed since; `routes` are the ids imported.
    """

    path: str
    date: datetime.date
    fingerprint: str = ""
    routes: frozenset[str] = frozenset()


class Letterhead(NamedTuple):
    """What heads every printed page. `logo` is an image file's content."""

    operator: str = ""
    logo: bytes = b""
    effective: datetime.date | None = None


@dataclass(frozen=True)
class Day:
    """A day type, such as weekday or Sunday."""

    name: str
    trips: Trips = field(default_factory=Trips)
    schedule: Schedule | None = None
    locks: Locks = field(default_factory=Locks)
    scenarios: tuple[Scenario, ...] = ()
    feed: FeedSource | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "trips", as_trips(self.trips))

    @property
    def current_plan(self) -> Schedule | None:
        return next((each.schedule for each in self.scenarios if each.name == CURRENT), None)


@dataclass(frozen=True)
class Project:
    days: tuple[Day, ...] = field(default_factory=lambda: (Day(_("Weekday")),))
    places: Places = field(default_factory=Places)
    lines: Mapping[str, Line] = field(default_factory=dict)
    rules: Rules = field(default_factory=Rules)
    letterhead: Letterhead = field(default_factory=Letterhead)

    def timetable(self, day: int = 0) -> Timetable:
        return Timetable(self.days[day].trips, self.places, self.lines)

    def day_index(self, name: str) -> int:
        names = [day.name for day in self.days]
        if name in names:
            return names.index(name)
        for index, known in enumerate(names):
            if known.casefold() == name.strip().casefold():
                return index
        raise InputError(
            _("There is no day type named “{name}”.").format(name=name),
            _("Choose one of: {choices}.").format(choices=", ".join(names)),
        )

    def with_day(self, day: int, **changes: Any) -> "Project":
        changed = replace(self.days[day], **changes)
        changed.trips.inherit(self.days[day].trips)
        return replace(self, days=(*self.days[:day], changed, *self.days[day + 1 :]))

    def after(self, earlier: "Project") -> "Project":
        """This project, with each schedule marked stale whose inputs differ from `earlier`.

        A schedule that the edit itself brought in was made for the new inputs, and is left alone.
        """
        same_network = (self.places, self.lines) == (earlier.places, earlier.lines)
        project = self
        for index, day in enumerate(self.days):
            alike = [old for old in earlier.days if same_network and old.trips == day.trips]
            fits = [old for old in alike if (earlier.rules, old.locks) == (self.rules, day.locks)]
            schedule = day.schedule and _aged(day.schedule, earlier.days, fits)
            # A scenario keeps its own rules, so only the timetable can outdate it.
            scenarios = tuple(
                each._replace(schedule=_aged(each.schedule, earlier.days, alike))
                for each in day.scenarios
            )
            if schedule is not day.schedule or scenarios != day.scenarios:
                project = project.with_day(index, schedule=schedule, scenarios=scenarios)
        return project


def _aged(schedule: Schedule, earlier: Sequence[Day], unchanged: Sequence[Day]) -> Schedule:
    def held_by(days: Sequence[Day]) -> bool:
        held = [day.schedule for day in days]
        held += [each.schedule for day in days for each in day.scenarios]
        return any(schedule is other for other in held)

    outdated = not schedule.stale and held_by(earlier) and not held_by(unchanged)
    return replace(schedule, stale=True) if outdated else schedule
