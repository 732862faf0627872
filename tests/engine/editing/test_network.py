"""Day types, lines, places and deadheads."""

import pytest

from engine.editing import days, deadheads, lines, places
from engine.editing.clipboard import parse_block
from engine.errors import InputError
from engine.model.places import Place
from engine.model.project import Project
from engine.model.rules import KeepBand
from engine.model.timetable import Line, OccupancyBand, Timetable
from engine.model.trips import TimingPoint
from tests import builders
from tests.builders import project_of, schedule, trip


@pytest.fixture
def project():
    trips = [
        trip("a", "7:00", "7:40", "A", "B", timing_points=(TimingPoint("C", 60),)),
        trip("b", "8:00", "8:30", "C", "A", line="2"),
    ]
    times = builders.places(Depot_A=10, Depot_B=12, C_Depot=99, A_C=7, B_C=1)
    weekday = project_of(
        Timetable(trips, times), schedule("a b"), keep_bands=(KeepBand("1", 0, 9),)
    )
    return days.copy_day(weekday, 0, "Saturday")


def any_stale(edited, before):
    return any(day.schedule.stale for day in edited.after(before).days)


def test_day_types(project):
    edited = days.rename_day(days.add_day(project, " Sunday "), 0, "weekday")
    assert [(day.name, len(day.trips)) for day in days.remove_day(edited, 1).days] == [
        ("weekday", 2),
        ("Sunday", 0),
    ]
    assert days.suggested_day_name(project) == "Sunday"
    for name in ("saturday", " "):
        with pytest.raises(InputError):
            days.add_day(project, name)
    with pytest.raises(InputError, match="at least one"):
        days.remove_day(Project(), 0)


def test_a_renamed_line_keeps_its_details_in_every_day(project):
    renamed = lines.rename_line(lines.describe_line(project, "1", colour="#102030"), "1", "X")
    assert [day.trips[0].line for day in renamed.days] == ["X", "X"]
    assert renamed.lines == {"X": Line(colour="#102030")}
    assert renamed.rules.keep_bands[0].line == "X"
    assert not any_stale(renamed, project)
    with pytest.raises(InputError, match="already a line 2"):
        lines.rename_line(project, "1", "2")


def test_only_a_line_without_trips_is_removed(project):
    described = lines.describe_line(project, "Old", description="Gone")
    assert lines.remove_lines(described, ["Old"]) == project
    with pytest.raises(InputError, match="still has trips"):
        lines.remove_lines(project, ["1"])


def test_occupancy_bands(project):
    bands = [OccupancyBand(8 * 3600, 9 * 3600, 0.4), OccupancyBand(0, 8 * 3600, 0.9)]
    banded = lines.set_occupancy_bands(project, ["1", "2"], bands)
    assert banded.timetable().occupancy.tolist() == [0.9, 0.4]
    assert any_stale(banded, project)
    for bad in (OccupancyBand(7 * 3600, 10 * 3600, 1), OccupancyBand(23 * 3600, 3600, 1)):
        with pytest.raises(InputError, match=r"overlap|not later"):
            lines.set_occupancy_bands(project, ["1"], [*bands, bad])


def test_renaming_a_place_changes_nothing_else(project):
    for old in ("C", "Depot"):
        renamed = places.rename_place(project, old, "New")
        assert old not in places.place_names(renamed)
        assert not any_stale(renamed, project)
        assert places.rename_place(renamed, "New", old) == project
    with pytest.raises(InputError, match="merge"):
        places.rename_place(project, "C", "B")


def test_merging_keeps_what_is_known_and_inherits_the_rest(project):
    details = {"B": {"layover": 5}, "C": {"latitude": 1, "longitude": 2, "layover": 9}}
    merged = places.merge_places(places.set_place_details(project, details), ["B", "C"], "B")
    assert merged.places.deadheads == builders.places(Depot_A=10, Depot_B=12, A_B=7).deadheads
    assert merged.places.details == {"B": Place(1, 2, 5)}
    assert merged.days[1].trips[1].origin == merged.days[1].trips[0].timing_points[0].place == "B"
    assert any_stale(merged, project)


def test_adding_and_removing_a_place(project):
    added = places.add_places(project, ["Yard"])
    assert places.place_names(places.set_depot(added, "Yard")) == ["Yard", "A", "B", "C", "Depot"]
    assert places.remove_places(added, ["Yard"]) == project
    for used in ("A", "Depot"):
        with pytest.raises(InputError, match="Merge it"):
            places.remove_places(project, [used])


def test_typing_deadheads(project):
    entries = [("A", "B", "7,5"), ("B", "A", "No"), ("A", "C", ""), ("A", "A", "3")]
    typed = deadheads.set_deadheads(project, entries).places.deadheads
    assert (typed["A", "B"], typed["B", "A"]) == (450, None)
    assert not typed.keys() & {("A", "C"), ("A", "A")}
    with pytest.raises(InputError, match="from A to B"):
        deadheads.set_deadheads(project, [("A", "B", "far")])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\tA\tB\nA\t0\t5\nB\tno\t0", {"A_B": 5, "B_A": None}),
        ("From\tA\tB\nA\t\t5\nB\t6\t", {"A_B": 5, "B_A": 6}),
        ("from\tto\tminutes\ndepot\tA\t5", {"Depot_A": 5}),
        ("A\tB\t5\nB\tC\t6", {"A_B": 5, "B_C": 6}),
        ("\t101\t102\n101\t\t5\n102\t6\t", {"101_102": 5, "102_101": 6}),
    ],
)
def test_pasting_deadheads_with_their_places(text, expected):
    block = parse_block(text)
    assert deadheads.is_labelled(block, {"101", "102"})
    assert deadheads.paste_labelled(Project(), block).places == builders.places(**expected)


@pytest.mark.parametrize(
    "text", ["5\t6\n7\tno", "\t5\n5\t", "\t5\t6\n5\t\t7\n6\t7\t", "0:12\t1h10"]
)
def test_bare_times_are_not_taken_for_places(text):
    assert not deadheads.is_labelled(parse_block(text), {"A", "B"})


@pytest.mark.parametrize("text", ["12\tabc\t5", "A\t5\t6\nB\t7\t8", "\tA\n\t5"])
def test_a_muddled_paste_is_refused(text):
    with pytest.raises(InputError, match="Copy the times alone"):
        deadheads.paste_labelled(Project(), parse_block(text))
