import pytest

from engine.errors import InputError
from engine.formats import load
from engine.model.places import Place
from tests.engine.formats.sheets.files import HEADER, minutes, read, told, write

TRIPS = f"{HEADER}\n1,1,A,6:00,B,6:30"


@pytest.mark.parametrize(
    "text",
    [
        "from,to,minutes\nDepot,A,10\nA,B,67.5",
        "De;Para;Minutos\nDepot;a;10\nA;B;67,5",
        "Origen;Destino;Tiempo\ndepot ;A;0:10\nA;B;1:07:30",
        "origin,destination,time\nDepot,A,10 min\nA,B,67.5",
        "from,to,seconds\nDepot,A,600\nA,B,4050",
        "Depot,A,10\nA,B,67.5",
        "B,A,Depot,from\n,10,0,Depot\n67.5,0,,A\n0,,,B",
        "Von,Nach,Dauer\nDepot,A,10\nA,B,67.5",
        ",Depot,A,B\nDepot,0,10,\nA,-,0,67.5\nB,,,0",
        ",A,B,Total,Remark\nDepot,10,,10,ok\nＡ,0,67.5,67.5,ok\nB,,0,0,\nTotal,10,67.5,77.5,",
        "Empty running\n\nfrom/to,A,B\nDepot,0:10,\nA,x,1:07:30\nB,,x",
    ],
)
def test_lists_and_matrices(tmp_path, text):
    loaded = read(tmp_path, TRIPS, text)
    assert {k.lower(): v for k, v in minutes(loaded).items()} == {"depot>a": 10, "a>b": 67.5}
    assert loaded.project.places.depot.lower() == "depot"


def test_a_matrix_in_the_same_workbook_with_numbers_for_names(tmp_path):
    matrix = [["", 1, 2], [1, 0, (12 / 1440, "h:mm")], [2, "no", 0]]
    loaded = read(tmp_path, {"Trips": f"{HEADER}\n1,1,1,6:00,2,6:30", "Empty": matrix})
    assert minutes(loaded) == {"1>2": 12, "2>1": None}


@pytest.mark.parametrize("cell", ["", "-5", "soon", "nan", "1e9", "7,5"])
def test_a_bad_time_is_never_zero(tmp_path, cell):
    with pytest.raises(InputError, match=r"deadheads\.csv, row 3, column"):
        read(tmp_path, TRIPS, f"from,to,minutes\nDepot,A,5\nA,B,{cell}")


def test_a_bad_cell_of_a_matrix(tmp_path):
    with pytest.raises(InputError, match="row 3, column B"):
        read(tmp_path, TRIPS, ",A,B\nA,0,5\nB,soon,0")


@pytest.mark.parametrize(
    ("repeated", "time"), [("last", 7), ("first", 8), ("longest", 9), ("shortest", 6)]
)
def test_repeats_are_settled_and_told(tmp_path, repeated, time):
    loaded = read(tmp_path, TRIPS, "from,to,minutes\nA,B,8\nA,B,9\nA,B,6\nA,B,7", repeated=repeated)
    assert minutes(loaded) == {"A>B": time}
    assert f"more than once: {time} min in row" in told(loaded)


def test_one_way(tmp_path):
    loaded = read(tmp_path, TRIPS, "from,to,minutes\nA,B,8", one_way=True)
    assert minutes(loaded) == {"A>B": 8, "B>A": None}


def test_the_depot_is_guessed_but_not_in_a_canonical_file(tmp_path):
    guessed = read(tmp_path, TRIPS, "Origem,Destino,Minutos\nGaragem,A,8")
    assert guessed.project.places.depot == "Garagem"
    assert "taken to be the depot" in told(guessed)
    canonical = "from,to,minutes\nGarage,A,8"
    assert read(tmp_path, TRIPS, canonical).project.places.depot == "Depot"
    assert read(tmp_path, TRIPS, canonical, depot="garage").project.places.depot == "Garage"


def test_pull_outs_and_pull_ins_on_sheets_of_their_own(tmp_path):
    sheets = {
        "Trips": TRIPS,
        "Out": "Depot Code,Start Station,Duration\n23,A,5",
        "In": "Stop,Depot Code,Duration\nB,23,6",
    }
    loaded = read(tmp_path, sheets)
    assert loaded.project.places.depot == "23"
    assert minutes(loaded) == {"23>A": 5, "B>23": 6, "A>23": None, "23>B": None}
    assert minutes(read(tmp_path, sheets, one_way=False)) == {"23>A": 5, "B>23": 6}


@pytest.mark.parametrize("depot", [None, "Depot", "A"])
def test_a_depot_code_that_trips_use_is_also_a_stop(tmp_path, depot):
    loaded = read(tmp_path, TRIPS, "Stop,Depot Code,Duration\nB,A,6", depot=depot)
    assert minutes(loaded) == {"B>Depot": 6, "Depot>A": 0, "A>Depot": 0}


def test_places_with_coordinates(tmp_path):
    loaded = read(tmp_path, TRIPS, "Parada;Latitude;Longitude\nA;-23,961;-46,333")
    assert loaded.project.places.details == {"A": Place(-23.961, -46.333)}


def test_deadheads_for_other_places_are_told(tmp_path):
    assert "No deadhead names a place" in told(read(tmp_path, TRIPS, "from,to,minutes\nX,Y,8"))


@pytest.mark.parametrize(("name", "count"), [("Empty running times", 1), ("Running times", 0)])
def test_a_sheets_name_tells_running_times_from_deadheads(tmp_path, name, count):
    assert len(minutes(read(tmp_path, {"Trips": TRIPS, name: "from,to,minutes\nA,B,8"}))) == count


def test_the_wrong_file_in_either_place(tmp_path):
    with pytest.raises(InputError, match="It holds trips, not deadheads"):
        read(tmp_path, TRIPS, TRIPS)
    with pytest.raises(InputError, match="but no trips"):
        load(write(tmp_path, "from,to,minutes\nA,B,8"))
