import pytest

from engine.model.rules import Rules
from engine.model.timetable import Timetable
from engine.studies.shortage import plan_shortage
from tests.builders import schedule, trip

TIMETABLE = Timetable(
    [
        trip("a", "7:00", "8:00", occupancy=0.9),
        trip("b", "7:30", "8:00", occupancy=0.2),
        trip("c", "8:20", "9:00", occupancy=0.9),
    ]
)


@pytest.mark.parametrize("bus_cost", [0, 100_000])
def test_one_bus_short_counts_from_the_minimum_fleet(bus_cost):
    shortage = plan_shortage(TIMETABLE, Rules(omit="occupancy", vehicle_cost=bus_cost), None)
    assert (shortage.needed, shortage.available, shortage.result.schedule.omitted) == (2, 1, ("b",))


def test_with_buses_enough_nothing_is_cancelled_and_the_blocks_stay():
    previous = schedule("a", "b c")
    shortage = plan_shortage(TIMETABLE, Rules(), 5, previous=previous)
    assert shortage.headline() == "With 5 buses every trip runs."
    assert shortage.result.schedule.blocks == previous.blocks
