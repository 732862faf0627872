"""Which bus runs which trips, and the connections a scheduler has fixed."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

Connection = tuple[str, str]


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

    def connections(self) -> set[Connection]:
        return {pair for block in self.blocks for pair in pairwise(block.trips)}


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
