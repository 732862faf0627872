from dataclasses import replace

import pytest

from engine.model.project import Scenario
from engine.model.rules import Rules
from engine.model.schedule import Locks, Standing
from tests.builders import paper_table, places, project_of, schedule

SOLVED = schedule("1 3", "2 4", proven_optimal=True)
PROJECT = project_of(paper_table(), SOLVED).with_day(
    0, scenarios=(Scenario("Kept", Rules(), SOLVED),)
)


@pytest.mark.parametrize(
    ("edited", "schedule_stale", "scenario_stale"),
    [
        (PROJECT.with_day(0, name="Sunday"), False, False),
        (replace(PROJECT, rules=Rules(layover=5)), True, False),
        (PROJECT.with_day(0, locks=Locks(first=frozenset("3"))), True, False),
        (PROJECT.with_day(0, trips=PROJECT.days[0].trips[1:]), True, True),
        (replace(PROJECT, places=places(Depot_A=1)), True, True),
        (replace(PROJECT, rules=Rules(k1=3)).with_day(0, schedule=replace(SOLVED)), False, False),
    ],
)
def test_an_edit_outdates_the_schedules_whose_inputs_it_changes(
    edited, schedule_stale, scenario_stale
):
    (day,) = edited.after(PROJECT).days
    assert (day.schedule.stale, day.scenarios[0].schedule.stale) == (schedule_stale, scenario_stale)
    assert day.schedule.standing is (Standing.STALE if schedule_stale else Standing.OPTIMAL)
