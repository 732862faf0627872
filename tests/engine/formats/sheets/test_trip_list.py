import pytest

from engine.errors import InputError
from engine.formats import load
from engine.formats.sheets import trip_list
from engine.formats.sheets.choices import Layout, SheetChoice, TextFormat
from engine.model.project import CURRENT
from engine.model.trips import Trip
from tests.engine.formats.sheets.files import HEADER, read, runs, told, trips, write

ROW = "1,1,A,6:00,B,6:30"


def test_every_canonical_column(tmp_path):
    loaded = read(
        tmp_path,
        f"""{HEADER},occupancy,block,keep,layover,direction,km,notes
        007,1E2,NA,6:00,null,6:30:15,1.25,b,yes,7.5,out,12.345,"a, b"
        """,
    )
    expected = Trip(
        "007", "1E2", "NA", 21600, "null", 23415, 1.25, True, 7.5, "out", 12.345, "a, b"
    )
    assert (trips(loaded), loaded.warnings) == ((expected,), ())


@pytest.mark.parametrize(
    "header",
    [
        "Linha;Origem;Partida;Destino;Chegada",
        "LÍNEA;ORIGEN;SALIDA;DESTINO;LLEGADA",
        "linea;Desde;Hora de salida;Hasta;Hora de llegada",
        "Nº da linha;Local de partida;Horário de partida;Local de chegada;Horário de chegada",
        "route_id;StartStop;start_time;EndStop;end_time",
        "Route;Start;Departs (hh:mm);End;Arrives",
        "Linha;Saída;Hora;Chegada;Hora",
        ";Departure;;Arrival;\nLine;Place;Time;Place;Time",
        "Linie;Von;Abfahrt;Nach;Ankunft",
        "",
    ],
)
def test_headers(tmp_path, header):
    loaded = read(tmp_path, f"{header}\n5;A;6:00;B;6:30\n5;B;6:40;A;7:10")
    assert runs(loaded) == ["A 06:00 B 06:30", "B 06:40 A 07:10"]
    assert [trip[:2] for trip in trips(loaded)] == [("5-001", "5"), ("5-002", "5")]


def test_columns_can_be_chosen_by_heading_letter_or_number(tmp_path):
    columns = (("from", "y"), ("to", "A"), ("departure", "4"), ("arrival", "#3"))
    choice = SheetChoice(Layout.TRIPS, 1, columns, line="9", day="Feast")
    loaded = read(tmp_path, "x,y,z,w\nB,A,630,600", every_sheet=choice)
    assert runs(loaded) == ["A 06:00 B 06:30"]
    assert (loaded.project.days[0].name, trips(loaded)[0].line) == ("Feast", "9")


def test_titles_units_and_footnotes_are_listed_and_stop_nothing(tmp_path):
    loaded = read(
        tmp_path,
        f"""Winter timetable

        {HEADER},km
        ,,,hh:mm,,hh:mm,km
        {ROW},5

        {HEADER},km
        2,1,B,7:00,A,7:30,5
        Total,,,,,,10
        * Subject to change, without notice
        """,
    )
    assert len(trips(loaded)) == 2
    assert [warning.split(":")[0] for warning in loaded.warnings] == [
        f"trips.csv, row {row}" for row in (1, 4, 7, 9, 10)
    ]


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("2,1,A,6:61,B,7:30", "departure", "not a time"),
        ("2,1,A,soon,B,later", "departure", "not a time"),
        ("2,1,A,8:00,B,7:30", "arrival", "before it leaves"),
        ("2,1,A,14:00,B,2:30", "arrival", "before it leaves"),
        ("2,1,,7:00,B,7:30", "from", "blank"),
        ("2,1,#REF!,7:00,B,7:30", "from", "formula"),
        ("2,1,A,7:00,B,", "arrival", "blank"),
        ("2,1,A", "departure", "blank"),
        ("2;1;Term A;7:00;B;7:30", "departure", "blank"),
        ('"2,1,Term A,7:00,B,7:30"', "departure", "blank"),
        ("1,2,B,7:00,A,7:30", "trip", "already used in row 2"),
        ("2,1,A,7:00,B,7:30,5", "G", "more cells"),
    ],
)
def test_a_bad_row_stops_the_import_or_is_listed(tmp_path, row, column, cause):
    text = f"{HEADER}\n{ROW}\n{row}"
    with pytest.raises(InputError, match=cause) as refusal:
        read(tmp_path, text)
    assert (refusal.value.row, refusal.value.column) == (3, column)
    skipped = read(tmp_path, text, skip_bad_rows=True)
    assert len(trips(skipped)) == 1
    assert "row 3" in told(skipped)


@pytest.mark.parametrize("missing", ["from", "departure", "to", "arrival"])
def test_a_missing_column_is_named(tmp_path, missing):
    cells = dict(zip(HEADER.split(","), ROW.split(","), strict=True))
    del cells[missing]
    with pytest.raises(InputError, match=f"“{missing}”|no {missing} column"):
        read(tmp_path, f"{','.join(cells)}\n{','.join(cells.values())}")


def test_tables_side_by_side_are_not_half_read(tmp_path):
    with pytest.raises(InputError, match="Two columns"):
        read(tmp_path, f"{HEADER},{HEADER}\n{ROW},2,1,B,7:00,A,7:30")


def test_unknown_columns_are_named(tmp_path):
    assert "not read: ocupancy" in told(read(tmp_path, f"{HEADER},ocupancy\n{ROW},0.5"))


def test_one_place_under_its_commonest_spelling(tmp_path):
    loaded = read(tmp_path, f'{HEADER}\n1,1,centro,6:00,Centro,7:00\n2,1,"Centro ",7:00,B,8:00')
    assert trips(loaded).columns.place_names == ["B", "Centro"]
    assert "centro = Centro" in told(loaded)


@pytest.mark.parametrize(
    ("heading", "text", "field", "value"),
    [
        ("ocupação", "0,85", "occupancy", 0.85),
        ("occupancy", "85%", "occupancy", 0.85),
        ("occupancy (%)", "85", "occupancy", 0.85),
        ("km", "1.234,5", "km", 1234.5),
        ("distance (m)", "10250", "km", 10.25),
        ("layover", "0:07", "layover", 7),
        ("manter", "Sí", "keep", True),
    ],
)
def test_numbers(tmp_path, heading, text, field, value):
    loaded = read(tmp_path, f"{HEADER},@\n{ROW},".replace(",", ";").replace("@", heading) + text)
    assert getattr(trips(loaded)[0], field) == value


def test_an_ambiguous_comma_needs_a_choice(tmp_path):
    text = f'{HEADER},km\n{ROW},"1,234"'
    with pytest.raises(InputError, match="--decimal"):
        read(tmp_path, text)
    for mark, km in ((",", 1.234), (".", 1234)):
        assert trips(read(tmp_path, text, text=TextFormat(decimal=mark)))[0].km == km


def test_a_duration_column_gives_the_arrival(tmp_path):
    loaded = read(tmp_path, "line,from,to,departure,duration\n1,A,B,23:50,0:30")
    assert runs(loaded) == ["A 23:50 B 24:20"]


def test_blocks_are_the_current_plan(tmp_path):
    rows = "b,1,B,7:00,A,7:30,10\na,1,A,6:00,B,6:30,10\nc,1,A,9:00,B,9:30,9\nd,1,A,9:00,B,9:30,"
    day = read(tmp_path, f"{HEADER},Carro\n{rows}").project.days[0]
    assert [block[:2] for block in day.schedule.blocks] == [("9", ("c",)), ("10", ("a", "b"))]
    assert day.schedule.imported
    assert [(each.name, each.schedule) for each in day.scenarios] == [(CURRENT, day.schedule)]


def test_day_types_come_from_a_column_or_the_sheets_names(tmp_path):
    by_column = read(tmp_path, f"{HEADER},dia\n{ROW},Útil\n{ROW},Sábado")
    assert [day.name for day in by_column.project.days] == ["Útil", "Sábado"]
    by_sheet = read(tmp_path, dict.fromkeys(("Sábado", "Domingos"), f"{HEADER}\n{ROW}"))
    assert [day.name for day in by_sheet.project.days] == ["Saturday", "Sunday"]


def test_titles_between_the_rows_give_the_line_and_day(tmp_path):
    row = "A,6:00,B,6:30"
    text = f"from,departure,to,arrival\nLine 1\n{row}\n* not Sunday\n{row}\nLine 2 Saturday\n{row}"
    days = read(tmp_path, text).project.days
    assert [(day.name, day.trips.field("line")) for day in days] == [
        ("Weekday", ["1", "1"]),
        ("Saturday", ["2"]),
    ]


def test_a_list_without_places_runs_in_loops(tmp_path):
    loaded = read(tmp_path, "Linha;Partida;Chegada\n1;6:00;6:30")
    assert runs(loaded) == ["1 terminal 06:00 1 terminal 06:30"]


def test_sheets_that_each_count_from_one(tmp_path):
    head = "Viagem,Origem,Partida,Destino,Chegada"
    loaded = read(tmp_path, {f"Linha {n}": f"{head}\n1,A,6:00,B,6:30" for n in (7, 8)})
    assert [trip[:2] for trip in trips(loaded)] == [("1", "7"), ("8-001", "8")]


def test_named_sheets_alone_give_trips(tmp_path):
    sheets = {"Old": f"{HEADER}\n{ROW}", "New": f"{HEADER}\n2,1,A,7:00,B,7:30"}
    loaded = read(tmp_path, sheets, sheets={"new": SheetChoice()}, only_named=True)
    assert runs(loaded) == ["A 07:00 B 07:30"]
    with pytest.raises(InputError, match="Old, New"):
        read(tmp_path, sheets, sheets={"Newer": SheetChoice()})


def test_too_many_trips(tmp_path, monkeypatch):
    monkeypatch.setattr(trip_list, "MAX_TRIPS", 1)
    with pytest.raises(InputError, match="at most"):
        load(write(tmp_path, f"{HEADER}\n{ROW}\n2,1,A,7:00,B,7:30"))
