import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.model.clock import format_clock
from tests.engine.formats.sheets.files import HEADER, read, runs, told


def departures(tmp_path, listed, header="Viagem,Linha,De,Partida,Para,Chegada", **choices):
    """`listed` holds departures, each with its line before a slash unless that is line 1."""
    trips = (f"1/{each}".split("/")[-2:] for each in listed.split())
    rows = [f"{n},{line},A,{time},A,{time}" for n, (line, time) in enumerate(trips)]
    loaded = read(tmp_path, "\n".join([header, *rows]), **choices)
    return " ".join(run.split()[1] for run in runs(loaded)), told(loaded)


def test_a_trip_crosses_midnight(tmp_path):
    loaded = read(tmp_path, f"{HEADER}\n1,1,A,23:50,B,00:20")
    assert runs(loaded) == ["A 23:50 B 24:20"]
    assert "row 2: The trip crosses midnight" in told(loaded)


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        ("06:00 23:30 00:15 00:45", "06:00 23:30 24:15 24:45"),
        ("06:00 23:30 00:15 2/00:10 2/07:00", "06:00 23:30 24:15 00:10 07:00"),
        ("06:00 2/07:00 08:00 2/22:00 23:00 N/00:30", "06:00 07:00 08:00 22:00 23:00 24:30"),
        ("22:00 23:30 01:00 05:00", "22:00 23:30 25:00 29:00"),
    ],
)
def test_an_early_departure_that_ends_its_list_runs_that_night(tmp_path, listed, expected):
    found, warnings = departures(tmp_path, listed)
    assert found == expected
    assert "runs that night" in warnings


@pytest.mark.parametrize(
    "listed",
    [
        "00:15 06:00 23:30",
        "12:00 06:00 23:30 00:15",
        "23:30 00:15 2/09:00 2/07:00",
        "06:00 23:30 00:15 2/24:10",
        "06:00 23:30 00:15 12:00",
        "06:00 23:30 04:30",
        "06:00 12:00 01:00",
        "23:00 2/00:15",
    ],
)
def test_any_other_order_is_taken_as_written(tmp_path, listed):
    assert departures(tmp_path, listed)[0] == listed.replace("2/", "")


def test_an_early_departure_left_in_doubt_is_told(tmp_path):
    assert "row 4: Read as the early morning" in departures(tmp_path, "06:00 12:00 01:00")[1]
    assert not departures(tmp_path, "00:15 06:00 23:30")[1]
    assert not departures(tmp_path, "23:30 00:15 24:10")[1]


def test_canonical_headings_follow_the_same_rule(tmp_path):
    found, warnings = departures(tmp_path, "06:00 23:30 00:15", HEADER)
    assert found == "06:00 23:30 24:15" and "runs that night" in warnings
    found, warnings = departures(tmp_path, "23:30 00:15 12:00 06:00", HEADER)
    assert found == "23:30 00:15 12:00 06:00" and "Read as the early morning" in warnings


def test_a_crossing_shows_that_canonical_headings_hold_clock_times(tmp_path):
    loaded = read(tmp_path, f"{HEADER}\n1,1,A,23:50,B,00:10\n2,1,B,00:15,A,00:45")
    assert runs(loaded) == ["A 23:50 B 24:10", "B 24:15 A 24:45"]


def test_an_arrival_past_24_shows_that_the_sheet_means_what_it_says(tmp_path):
    loaded = read(tmp_path, f"{HEADER}\n1,1,A,23:50,A,24:20\n2,1,A,00:15,A,00:45")
    assert runs(loaded)[1] == "A 00:15 A 00:45"


def test_a_chosen_start_of_the_day_replaces_the_guess(tmp_path):
    assert departures(tmp_path, "23:30 00:15", day_starts=0)[0] == "23:30 00:15"
    assert departures(tmp_path, "00:15 03:00", day_starts=3 * 3600)[0] == "24:15 03:00"


@given(
    st.lists(
        st.tuples(
            st.sampled_from([0, 15, 200, 360, 1380, 1430, 1455]), st.sampled_from([0, 5, 40])
        ),
        min_size=1,
        max_size=6,
    )
)
def test_a_table_with_a_time_past_24_is_read_as_written(listed):
    listed = [(1430, 40), *listed]
    times = [(format_clock(60 * at), format_clock(60 * (at + length))) for at, length in listed]
    rows = [f"{n},1,605,{start},730,{end}" for n, (start, end) in enumerate(times)]
    with tempfile.TemporaryDirectory() as folder:
        loaded = read(Path(folder), "\n".join([HEADER, *rows]))
    assert runs(loaded) == [f"605 {start} 730 {end}" for start, end in times]
