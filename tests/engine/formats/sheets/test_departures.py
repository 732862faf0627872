import pytest

from engine.errors import InputError
from tests.engine.formats.sheets.files import read, runs, told, trips


@pytest.mark.parametrize(
    "header",
    [
        "IDA Saída do Centro para a Praia,VOLTA Saída da Praia para o Centro",
        "Centro → Praia,Praia → Centro",
        "From Centro,From Praia",
        "Salida de Centro,Salida de Praia",
        "Centro - Praia,Praia - Centro",
    ],
)
def test_headings_name_the_ends(tmp_path, header):
    loaded = read(tmp_path, f"{header}\n6h,6h30\n(A) 7h10,", running_times={"": 20})
    assert runs(loaded) == [
        "Centro 06:00 Praia 06:20",
        "Centro 07:10 Praia 07:30",
        "Praia 06:30 Centro 06:50",
    ]
    assert trips(loaded)[1].notes == "(A)"


def test_the_running_time_is_asked_for(tmp_path):
    with pytest.raises(InputError, match=r"“9 Volta”.*--running-time"):
        read(tmp_path, {"9": "Ida,Volta\n6:00,6:30"}, running_times={"ida": 20})


@pytest.mark.parametrize("text", ["Ida,Volta\n6:00,6:30", "Ida,6:00,,\nVolta,6:30,,"])
def test_times_and_ends_by_direction(tmp_path, text):
    loaded = read(
        tmp_path,
        text,
        running_times={"": 20, "volta": 25},
        ends={"Ida": ("A", "B"), "Volta": ("B", "A")},
    )
    assert runs(loaded) == ["A 06:00 B 06:20", "B 06:30 A 06:55"]


def test_unnamed_ends_are_made_up_and_told(tmp_path):
    loaded = read(tmp_path, {"9": "Ida,Volta\n6:00,6:30"}, running_times={"": 20})
    assert runs(loaded)[1] == "9 terminal B 06:30 9 terminal A 06:50"
    assert "is taken to run from" in told(loaded)


def test_columns_headed_by_day_or_line(tmp_path):
    by_day = read(tmp_path, "Dias úteis,Sábado\n6:00,7:00\n6:30,", running_times={"": 20})
    assert [(d.name, len(d.trips)) for d in by_day.project.days] == [
        ("Weekday", 2),
        ("Saturday", 1),
    ]
    by_line = read(tmp_path, "Line 1,Line 2\n6:00,7:00", running_times={"1": 20, "2": 40})
    assert runs(by_line)[1] == "2 terminal 07:00 2 terminal 07:40"


def test_a_list_that_goes_on_in_the_next_column_and_past_midnight(tmp_path):
    loaded = read(tmp_path, "A > B,\n21:00,23:00\n22:00,0:15", running_times={"": 20})
    assert runs(loaded)[2:] == ["A 23:00 B 23:20", "A 24:15 B 24:35"]


def test_running_times_are_looked_up_by_line_and_the_longest_is_taken(tmp_path):
    loaded = read(
        tmp_path,
        {
            "Trips": "from,time,to,line\nA,06:00,B,1\nA,06:00,B,2",
            "Times": "from,to,min duration,max duration,line\nA,B,20,22,1\nA,B,30,33,2\nA,B,9,9,",
        },
    )
    assert runs(loaded) == ["A 06:00 B 06:22", "A 06:00 B 06:33"]
    assert loaded.project.places.deadheads == {("A", "B"): 540}


def test_a_table_of_running_times_by_line(tmp_path):
    sheets = {"Trips": "Linha,Partida\n1,6:00", "Tempos": "Linha,Tempo de viagem\n1,45"}
    assert runs(read(tmp_path, sheets)) == ["1 terminal 06:00 1 terminal 06:45"]


def test_a_deadhead_is_never_taken_for_a_running_time(tmp_path):
    with pytest.raises(InputError, match="no running time"):
        read(tmp_path, "line,from,departure,to\n1,A,6:00,B", "from,to,minutes\nA,B,9")


@pytest.mark.parametrize("slip", ["6h7O", "6:99", "cancelled"])
def test_a_slip_is_a_bad_row(tmp_path, slip):
    with pytest.raises(InputError, match="row 3, column A"):
        read(tmp_path, f"Ida,Volta\n6h,6h30\n{slip},7h\n8h,8h30", running_times={"": 20})
