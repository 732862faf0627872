"""Which bus runs which trips, and the connections a scheduler has fixed."""

from dataclasses import dataclass
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from engine.i18n import N_

Connection = tuple[str, str]


class Standing(Enum):
    """How far a schedule can be trusted. Each value is translated where it is shown."""

    OPTIMAL = N_("Proven optimal")
    UNPROVEN = N_("Not proven optimal")
    EDITED = N_("Edited by hand")
    STALE = N_("Out of date")
    IMPORTED = N_("Imported plan")


class Block(NamedTuple):
    """One bus's whole day: trip ids in running order."""

    id: str
    trips: tuple[str, ...]
    name: str = ""
    bus: str = ""
    note: str = ""


@dataclass(frozen=True)
class Schedule:
    """A trip of the timetable that is in no block and not omitted is waiting for a bus.

    `imported` marks an operator's own plan, whose fleet is the most blocks open at once.
    `stale` means the timetable, rules or locks changed after it was made.
    `changed` holds the trips that follow another trip than in the schedule it replaced.
    """

    blocks: tuple[Block, ...] = ()
    omitted: tuple[str, ...] = ()
    proven_optimal: bool = False
    imported: bool = False
    edited: bool = False
    stale: bool = False
    changed: frozenset[str] = frozenset()

    @property
    def standing(self) -> Standing:
        if self.imported and not self.edited:  # it was not made for any rules of ours
            return Standing.IMPORTED
        if self.stale:
            return Standing.STALE
        if self.edited:
            return Standing.EDITED
        return Standing.OPTIMAL if self.proven_optimal else Standing.UNPROVEN

    def connections(self) -> set[Connection]:
        return {pair for block in self.blocks for pair in pairwise(block.trips)}


def to_resemble(schedule: Schedule | None, change_cost: float) -> Schedule | None:
    """An operator's untouched plan is there to beat, not to resemble, unless changes cost."""
    untouched = schedule is not None and schedule.standing is Standing.IMPORTED
    return None if untouched and not change_cost else schedule


@dataclass(frozen=True)
class Locks:
    """What the solver must and must not do, by trip id. A locked trip is never omitted.

    A whole block is locked by its connections, its first trip in `first` and its last in `last`.
    """

    locked: frozenset[Connection] = frozenset()
    forbidden: frozenset[Connection] = frozenset()
    first: frozenset[str] = frozenset()
    last: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.locked or self.forbidden or self.first or self.last)
