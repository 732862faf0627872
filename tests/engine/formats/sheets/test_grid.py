import inspect
from itertools import zip_longest

import pytest

from engine.errors import InputError
from engine.formats.sheets.choices import Layout, SheetChoice
from tests.engine.formats.sheets.files import read, runs, told, trips


@pytest.fixture(params=["stops in rows", "stops in columns"])
def grid(request, tmp_path):
    """Reads a grid written with stops in rows, as it is or turned."""

    def reading(text, **choices):
        rows = [line.split(",") for line in inspect.cleandoc(text).splitlines()]
        if request.param == "stops in columns":
            rows = list(zip_longest(*rows, fillvalue=""))
        return read(tmp_path, {"12": rows}, **choices)

    return reading


def test_skipped_stops_and_short_workings(grid):
    loaded = grid(
        """Market,6:00,7:00,-
        School,6:10,|,8:10
        Bridge,6:20,7:15,8:20
        Harbour,6:30,7:25,"""
    )
    assert runs(loaded) == [
        "Market 06:00 Harbour 06:30",
        "Market 07:00 Harbour 07:25",
        "School 08:10 Bridge 08:20",
    ]
    assert trips(loaded)[0].timing_points == (("School", 600), ("Bridge", 1200))
    assert (trips(loaded)[0].line, loaded.warnings) == ("12", ())


def test_a_stop_visited_twice_and_a_stand_on_the_way(grid):
    loaded = grid(
        """Market,6:00,7:00
        School,6:10,7:10
        Bridge arr,6:20,7:20
        Bridge dep,6:22,7:22
        School,6:30,7:30
        Market,6:40,7:40"""
    )
    assert runs(loaded)[0] == "Market 06:00 Market 06:40"
    assert trips(loaded)[0].timing_points == (("School", 600), ("Bridge", 1320), ("School", 1800))


@pytest.mark.parametrize("between", ["\n", "\nInbound\n", "Volta\n", "Stop,1,2\n"])
def test_directions_stacked(grid, between):
    loaded = grid(
        f"Market,6:00,7:00\nHarbour,6:30,7:30\n{between}Harbour,6:35,7:35\nMarket,7:05,8:05"
    )
    assert runs(loaded) == [
        "Market 06:00 Harbour 06:30",
        "Market 07:00 Harbour 07:30",
        "Harbour 06:35 Market 07:05",
        "Harbour 07:35 Market 08:05",
    ]


def test_directions_stacked_with_nothing_between(grid):
    loaded = grid("Market,6:00,7:00\nHarbour,6:30,7:30\nHarbour,5:35,6:35\nMarket,6:05,7:05")
    assert runs(loaded)[1:3] == ["Market 07:00 Harbour 07:30", "Harbour 05:35 Market 06:05"]


def test_directions_side_by_side(grid):
    loaded = grid("Market,6:00,7:00,,Harbour,6:35,7:35\nHarbour,6:30,7:30,,Market,7:05,8:05")
    assert runs(loaded)[1:3] == ["Market 07:00 Harbour 07:30", "Harbour 06:35 Market 07:05"]


def test_a_stop_that_no_trip_serves_splits_nothing(grid):
    loaded = grid("Market,6:00,7:00\nSchool,,\nBridge,-,-\nHarbour,6:30,7:30")
    assert runs(loaded) == ["Market 06:00 Harbour 06:30", "Market 07:00 Harbour 07:30"]


def test_ids_blocks_and_marks(grid):
    loaded = grid("Trip,101,102\nBlock,7,7\nNotes,school,\nMarket,6:00,7:00*\nHarbour,6:30,7:30")
    assert [(trip.id, trip.notes) for trip in trips(loaded)] == [("101", "school"), ("102", "*")]
    assert loaded.project.days[0].schedule.blocks[0][:2] == ("7", ("101", "102"))


def test_titles_name_the_line_direction_and_day(tmp_path):
    loaded = read(
        tmp_path,
        """Linha 101 - Circular
        Ida
        Parada,1,2
        Market,6:00,7:00
        Harbour,6:30,7:30

        Linha 202 - Sábado
        Market,9:00,10:00
        Bridge,9:30,10:30""",
    )
    assert [(day.name, len(day.trips), day.trips[0].line) for day in loaded.project.days] == [
        ("Weekday", 2, "101"),
        ("Saturday", 2, "202"),
    ]
    assert [day.trips[0].direction for day in loaded.project.days] == ["Ida", ""]


def test_titles_above_stops_in_columns(tmp_path):
    loaded = read(
        tmp_path,
        """Route 7
        Outbound
        Market,School,Harbour
        6:00,6:10,6:30
        7:00,7:10,7:30

        Inbound
        Harbour,School,Market
        6:35,6:55,7:05
        Runs on school days only""",
    )
    assert [(t.line, t.direction, t.origin) for t in trips(loaded)] == [
        ("7", "Outbound", "Market"),
        ("7", "Outbound", "Market"),
        ("7", "Inbound", "Harbour"),
    ]
    assert loaded.warnings == ("trips.csv, row 10: Not read. Text that belongs to no trip.",)


def test_a_stop_may_be_named_like_a_label(grid):
    assert (
        runs(grid("Market,6:00,7:00\nSchool,6:10,7:10\nBus,6:30,7:30"))[0]
        == "Market 06:00 Bus 06:30"
    )


def test_other_numbers_are_no_timetable(tmp_path):
    with pytest.raises(InputError, match="No timetable"):
        read(tmp_path, "\n".join(f"part {n},{n * 7},{n * 13}" for n in range(20, 60)))


def test_midnight(grid):
    loaded = grid("Market,22:00,23:50,0:15\nHarbour,22:30,0:20,0:45")
    assert runs(loaded)[1:] == ["Market 23:50 Harbour 24:20", "Market 24:15 Harbour 24:45"]


def test_bare_digits(grid):
    loaded = grid("Stop,1,2\nMarket,605,1705\nSchool,615,1715\nHarbour,635,1735")
    assert runs(loaded) == ["Market 06:05 Harbour 06:35", "Market 17:05 Harbour 17:35"]


def test_stops_with_codes_and_distances(tmp_path):
    loaded = read(
        tmp_path, "Code,Stop,km,,\n1001,Market,0.00,6:00,7:00\n1002,Harbour,5.25,6:30,7:30"
    )
    assert runs(loaded) == ["Market 06:00 Harbour 06:30", "Market 07:00 Harbour 07:30"]


@pytest.mark.parametrize("times", ["7:00|7:1O|7:30", "7:00|6:10|7:30", "|7:10|", "every 10 min||"])
def test_a_bad_trip_is_never_dropped_in_silence(grid, times):
    text = "Market,6:00,{},8:00\nSchool,6:10,{},8:10\nHarbour,6:30,{},8:30".format(
        *times.split("|")
    )
    with pytest.raises(InputError) as refusal:
        grid(text)
    assert refusal.value.row
    assert refusal.value.column
    skipped = grid(text, skip_bad_rows=True)
    assert runs(skipped) == ["Market 06:00 Harbour 06:30", "Market 08:00 Harbour 08:30"]
    assert "Left out" in told(skipped)


def test_a_layout_and_stop_column_can_be_chosen(tmp_path):
    choice = SheetChoice(Layout.STOPS_IN_ROWS, columns=(("place", "A"), ("ignore", "D")))
    loaded = read(tmp_path, "m,Market,6:00,7:00\nh,Harbour,6:30,7:30", every_sheet=choice)
    assert runs(loaded) == ["m 06:00 h 06:30"]
