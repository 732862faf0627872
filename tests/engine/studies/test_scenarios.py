from dataclasses import replace

import pytest

from engine.errors import InputError
from engine.model.project import Scenario
from engine.model.rules import Rules
from engine.model.schedule import Locks
from engine.model.timetable import Timetable
from engine.studies.scenarios import checked_name, reopened, solve_cases, with_scenarios
from tests.builders import schedule, trip

OVERLAPPING = Timetable([trip("a", "7:00", "8:00"), trip("b", "7:30", "8:30")])
PLAN = Scenario("Plan", Rules(), schedule("a", "b"))


def test_a_scenario_stays_optimal_only_while_it_is():
    (kept,) = solve_cases(OVERLAPPING, [("Kept", Rules())])
    assert reopened(OVERLAPPING, kept, Locks()) == kept.schedule
    # Two buses still run it without a fault, but one would now do.
    apart = Timetable([OVERLAPPING.trips[0], OVERLAPPING.trips[1].shifted(3600)])
    assert reopened(apart, kept, Locks()) == replace(kept.schedule, stale=True)


def test_adding_scenarios_replaces_none_and_repeats_none():
    other = PLAN._replace(rules=Rules(layover=5))
    added = with_scenarios([PLAN], [PLAN, other])
    assert added == (PLAN, other._replace(name="Plan (2)"))


@pytest.mark.parametrize("name", [" ", "plan "])
def test_a_blank_or_taken_name_is_refused(name):
    with pytest.raises(InputError):
        checked_name(name, [PLAN])
