import datetime
from dataclasses import replace

import pytest

from engine.errors import InputError
from engine.formats.gtfs import write_tods
from tests.engine.formats.gtfs.exports import Imported
from tests.engine.formats.gtfs.feeds import (
    MONDAY,
    as_text,
    errors,
    rows_of,
    service,
    supplemented,
    town,
    zipped,
)

YARD = {"depot_position": (49.99, 10.0)}  # 4 minutes from Alder, 11 from Cedar, 13 from Damson


def movements(day, date=MONDAY):
    tables = supplemented(day.source, day.output)
    assert errors(zipped(day.output.parent, as_text(tables), "merged.zip")) == {}
    trips = sorted(service(tables, date).values(), key=lambda found: found["calls"].split()[1])
    return [(found["block"], found["type"], found["calls"]) for found in trips]


def test_depot_runs_and_deadheads_join_the_block(tmp_path):
    trips = {"a": "A 05:58/06:00, C 06:30/06:32", "b": "D 06:45, A 07:05", "c": "A 12:00, C 12:30"}
    day = Imported(tmp_path, town(trips), **YARD)
    assert day.export(write_tods, "a b c") == ()
    assert movements(day) == [
        ("1", "pull-out", "Depot 05:56, A 06:00"),
        ("1", "", "A 06:00, C 06:30"),
        ("1", "deadhead", "C 06:30, D 06:37"),
        ("1", "", "D 06:45, A 07:05"),
        ("1", "pull-back", "A 07:05, Depot 07:09"),
        ("1", "pull-out", "Depot 11:56, A 12:00"),
        ("1", "", "A 12:00, C 12:30"),
        ("1", "pull-back", "C 12:30, Depot 12:41"),
    ]
    (depot,) = rows_of(day.output)["stops_supplement"]
    assert (depot["stop_lat"], depot["TODS_location_type"]) == ("49.990000", "garage")


def test_a_pull_out_before_midnight_runs_on_the_eve_in_a_block_of_its_own(tmp_path):
    trips = {"early": "C 00:05, A 00:35", "late r1 weekend 1": "A 23:30, C 24:00"}
    day = Imported(tmp_path, town(trips), **YARD)
    day.export(write_tods, "early")
    assert movements(day, MONDAY - datetime.timedelta(1)) == [
        ("1", "", "A 23:30, C 24:00"),
        ("1_20240108", "pull-out", "Depot 23:54, C 24:05"),
    ]
    assert [block for block, _kind, _calls in movements(day)] == ["1_20240108"] * 2


def test_a_depot_at_a_terminal_needs_no_run_to_it(tmp_path):
    day = Imported(tmp_path, town({"t": "A 06:00, C 06:30"}), depot="Alder")
    day.export(write_tods, "t")
    assert movements(day) == [
        ("1", "", "A 06:00, C 06:30"),
        ("1", "pull-back", "C 06:30, Alder 06:37"),
    ]


def test_an_unknown_depot_gives_deadheads_alone_and_says_so(tmp_path):
    day = Imported(tmp_path, town({"a": "A 06:00, C 06:30", "b": "D 06:45, A 07:05"}))
    assert day.export(write_tods, "a b") == (
        "The depot has no position, so no depot runs are written.",
    )
    assert [kind for _block, kind, _calls in movements(day)] == ["", "deadhead", ""]


def test_a_depot_with_times_but_no_position_is_refused(tmp_path):
    day = Imported(tmp_path, town({"t": "A 06:00, A 06:30"}))
    places = replace(day.project.places, deadheads={("Depot", "Alder"): 300})
    day.project = replace(day.project, places=places)
    with pytest.raises(InputError, match="Depot is not in the feed and has no coordinates"):
        day.export(write_tods, "t")
