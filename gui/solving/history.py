"""What earlier states of a project say about its present schedule."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from engine.model.project import Project
from engine.model.schedule import Locks, Schedule

# A project, and the number of the day in question within it.
State = tuple[Project, int]


def _same_plan(one: Schedule, other: Schedule) -> bool:
    """Names and notes aside."""
    return one is other or (
        one.omitted == other.omitted
        and [block.trips for block in one.blocks] == [block.trips for block in other.blocks]
    )


def _earlier_schedules(history: Iterable[Project], name: str) -> Iterator[tuple[Schedule, State]]:
    for project in history:
        for index, day in enumerate(project.days):
            if day.name == name and day.schedule is not None:
                yield day.schedule, (project, index)


def plan_before(schedule: Schedule, name: str, history: Iterable[Project]) -> State | None:
    """Where the plan to compare with was last up to date, under its own trips and rules.

    Hand edits are compared, all together, with the plan they started from.
    """
    same_so_far = True
    for earlier, state in _earlier_schedules(history, name):
        same_so_far = same_so_far and not earlier.stale and _same_plan(earlier, schedule)
        if not (same_so_far or earlier.stale or (schedule.edited and earlier.edited)):
            return state
    return None


def before_hand_edits(name: str, history: Iterable[Project]) -> Schedule | None:
    untouched = (found for found, _state in _earlier_schedules(history, name) if not found.edited)
    return next(untouched, None)


def with_hand_edits_locked(locks: Locks, edited: Schedule, original: Schedule) -> Locks:
    """Lock the connections made by hand, and forbid those of a block that was split."""
    made = edited.connections() - original.connections()
    firsts = {block.trips[0] for block in edited.blocks if block.trips}
    lasts = {block.trips[-1] for block in edited.blocks if block.trips}
    splits = {(a, b) for a, b in original.connections() if a in lasts and b in firsts}
    return replace(locks, locked=locks.locked | made, forbidden=locks.forbidden | splits)


def has_unlocked_hand_edits(schedule: Schedule, locks: Locks, original: Schedule | None) -> bool:
    """With no `original`, as after reopening a project, anything may be a hand edit."""
    if not schedule.edited or original is None:
        return schedule.edited
    held = with_hand_edits_locked(Locks(), schedule, original)
    loose_splits = [
        (a, b)
        for a, b in held.forbidden - locks.forbidden
        if a not in locks.last and b not in locks.first
    ]
    return bool(
        held.locked - locks.locked or loose_splits or set(schedule.omitted) != set(original.omitted)
    )
