import pytest

from engine.formats import load
from engine.formats.sheets.choices import Choices
from tests.builders import read_case
from tests.engine.formats.sheets.files import minutes, runs, told, trips


@pytest.mark.parametrize("case", ["pvta", "romania", "vilnius", "sao-paulo", "fortaleza"])
def test_canonical_cases_read_exactly_and_without_remark(shared, case):
    folder = shared / "cases" / case
    loaded = load(folder / "trips.csv", deadheads=folder / "deadheads.csv")
    assert loaded.project.timetable() == read_case(folder)
    assert loaded.warnings == ()


def test_romania_equals_its_canonical_case(shared):
    loaded = load(shared / "sheets" / "romania_timetable_deadheads.xls")
    case = read_case(shared / "cases" / "romania")
    assert [trip[1:] for trip in trips(loaded)] == [trip[1:] for trip in case.trips]
    assert loaded.project.places == case.places
    assert told(loaded).count("given more than once") == 4


def test_connexxion(shared):
    loaded = load(shared / "sheets" / "connexxion_dienstregeling_afstandsmatrix.xlsx")
    assert len(trips(loaded)) == 327
    assert (runs(loaded)[0], runs(loaded)[-1]) == (
        "ehvapt 07:19 ehvbst 07:42",
        "ehvbst 24:09 ehvapt 24:33",
    )
    assert (loaded.project.places.depot, minutes(loaded)["ehvapt>ehvbst"]) == ("ehvgar", 20)


def test_unicamp(shared):
    path = shared / "sheets" / "unicamp_moradia_horarios.xlsx"
    loaded = load(path, choices=Choices(running_times={"": 15}))
    directions = [day.trips.field("direction") for day in loaded.project.days]
    assert [(each.count("Ida"), each.count("Volta")) for each in directions] == [(74, 72), (35, 35)]
    assert (runs(loaded)[0], trips(loaded)[0].notes) == ("Moradia 06:30 Campus 06:45", "(A) (P)")


def test_donan(shared):
    loaded = load(shared / "sheets" / "donan_bus_weekday_grid.xlsx")
    assert (len(trips(loaded)), len(loaded.project.lines), loaded.warnings) == (573, 128, ())
    assert runs(loaded)[0] == "工大 06:45 室蘭港 07:42"
    assert len(trips(loaded)[0].timing_points) == 41
