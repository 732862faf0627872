from engine.model.clock import format_clock
from engine.model.timetable import Timetable
from engine.studies.passengers import (
    lines_table,
    passenger_impact,
    peak_trips,
    trips_table,
    worst_effect,
)
from tests.builders import trip


def every_ten_minutes(count, prefix="t", start=7 * 3600, **details):
    times = [format_clock(start + 600 * number) for number in range(count + 1)]
    return [trip(f"{prefix}{n}", times[n], times[n + 1], **details) for n in range(count)]


def test_omitted_departures_in_a_row_leave_one_long_gap():
    timetable = Timetable(every_ten_minutes(8) + every_ten_minutes(3, "u", line="2"))
    impacts = passenger_impact(timetable, ["t5", "t2", "t1"])
    assert lines_table(impacts).rows == [
        ["1", "3 of 8", "07:10–07:50", "3", "2", "10 min", "30 min"]
    ]
    assert [(lost.trip.id, lost.gap) for lost in impacts[0].omitted] == [
        ("t1", 1800),
        ("t2", 1800),
        ("t5", 1200),
    ]
    assert worst_effect(impacts) == "The longest gap left is 30 min, on line 1 around 07:10."


def test_a_departure_from_the_other_end_does_not_shorten_a_wait():
    back = every_ten_minutes(4, "b", start=7 * 3600 + 300, origin="B")
    (impact,) = passenger_impact(Timetable(every_ten_minutes(4) + back), ["t1"])
    assert (impact.longest_wait_before, impact.longest_wait_after) == (600, 1200)


def test_a_lost_first_or_last_departure_is_told_apart_from_a_gap():
    impacts = passenger_impact(Timetable(every_ten_minutes(3)), ["t0", "t2", "gone"])
    assert impacts[0].longest_wait_after is None
    assert [row[-1] for row in trips_table(impacts[0].omitted).rows] == ["first or last"] * 2
    assert worst_effect(impacts) == "1 line loses a first or last departure."


def test_the_peak_is_each_lines_own_or_else_by_the_clock():
    trips = [
        trip("quiet morning", "7:30", "8:00", occupancy=0.2),
        trip("busy noon", "12:00", "12:30", occupancy=0.5),
        trip("morning", "7:30", "8:00", line="2"),
        trip("noon", "12:00", "12:30", line="2"),
        trip("next morning", "31:00", "31:30", line="3", occupancy=0.4),
    ]
    assert peak_trips(Timetable(trips)).tolist() == [False, True, True, False, True]
