"""A feed reads the same however it was packed or saved, or is refused with the cause."""

import gc
import re
import zipfile

import pytest

from engine.errors import InputError
from engine.formats.gtfs import archive, is_feed, read_feed, reading, service_day, table
from engine.formats.gtfs.feed import Feed
from tests.engine.formats.gtfs.feeds import FREQUENCIES, TOWN, town, unpacked, zipped

ACCENTED = town(stops=TOWN["stops"].replace("Alder", "Praça São João"))


@pytest.fixture(autouse=True, params=["row by row", "as a large table"])
def parser(request, monkeypatch):
    if request.param == "as a large table":
        monkeypatch.setattr(table, "_WORTH_PANDAS_BYTES", 0)
        monkeypatch.setattr(table, "_PIECES_PER_BATCH", 2)


def timetable(path):
    return read_feed(path).project.timetable()


@pytest.fixture
def clean(tmp_path):
    return timetable(zipped(tmp_path, ACCENTED, "clean.zip"))


def test_a_folder_or_one_of_its_tables(tmp_path, clean):
    folder = unpacked(tmp_path / "outer" / "feed", ACCENTED)
    for path in (folder, folder.parent, folder / "trips.txt"):
        assert is_feed(path) and timetable(path) == clean


def test_a_lone_table_is_no_feed(tmp_path):
    assert not is_feed(unpacked(tmp_path, {"trips": "trip,line"}) / "trips.txt")


@pytest.mark.parametrize("inside", ["gtfs/", "a/b/", "gtfs\\"])
def test_a_folder_and_mac_litter_in_the_zip(tmp_path, clean, inside):
    path = zipped(tmp_path, ACCENTED, inside=inside)
    with zipfile.ZipFile(path, "a") as packed:
        for litter in ("__MACOSX/trips.txt", f"{inside}._stops.txt", f"{inside}old/trips.txt"):
            packed.writestr(litter, b"\0\5\26\7")
    assert timetable(path) == clean


def lines(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "blank lines": lambda text: "\n" + text.replace("\n", "\n\n ,,\n"),
    "semicolons": lambda text: "sep=;\n" + text.replace(",", ";").replace(".0", ",0"),
    "tabs": lambda text: text.replace(",", "\t"),
    "title": lambda text: "Exported today\n\n" + text,
    "spaces": lambda text: text.replace(",", " , "),
    "quoted": lines(lambda line: ",".join(f'"{cell}"' for cell in line.split(","))),
    "short rows": lines(lambda line: line.rstrip(",")),
    "trailing commas": lines(lambda line: line + ",,"),
    "reversed columns": lines(lambda line: ",".join(line.split(",")[::-1])),
    "upper-case header": header(str.upper),
    "times without seconds": lambda text: text.replace(":00,", ",").replace(",06:", ",6:"),
    "whole numbers as floats": lambda text: re.sub(
        r"(?<=,)(\d|2024\d+)(?=,|\n)(?<!city,\d)", r"\1.0", text
    ),
    "dashed dates": lambda text: text.replace("202401", "2024-01-"),
}


@pytest.mark.parametrize("piece", [40, 2**16])
@pytest.mark.parametrize("way", SAVED)
def test_ways_of_saving(tmp_path, monkeypatch, clean, way, piece):
    monkeypatch.setattr(table, "_PIECE", piece)
    saved = {name: SAVED[way](text) for name, text in ACCENTED.items()}
    assert timetable(zipped(tmp_path, saved)) == clean


def test_stray_bytes_among_utf8_are_read_and_told(tmp_path):
    stops = ACCENTED["stops"].encode().replace(b"Cedar", b"Ols\xf8ya")
    loaded = read_feed(zipped(tmp_path, town(stops=stops)))
    assert loaded.project.days[0].trips[0][2:5:2] == ("Praça São João", "Olsøya")
    assert "guessed (1): stops.txt." in loaded.warnings[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Центральный автовокзал и площадь Победы", "cp1251"),
        ("東室蘭駅前のバスターミナル", "cp932"),
    ],
)
def test_names_in_other_code_pages(read, name, encoding):
    stops = TOWN["stops"].replace("Alder", name).encode(encoding)
    assert read(stops=stops).project.days[0].trips[0].origin == name


def test_invisible_characters_leave_a_name(read):
    stops = TOWN["stops"].replace("Alder", "Old\xa0 Mi\u200bll\0")
    assert read(stops=stops).project.days[0].trips[0].origin == "Old Mill"


def test_a_quoted_value_may_hold_commas_quotes_and_lines(read):
    stops = TOWN["stops"].replace("Alder", '"Alder, ""Old""\nMill"')
    assert read(stops=stops).project.days[0].trips[0].origin == 'Alder, "Old" Mill'


def test_one_short_and_one_long_row_do_not_pass_for_two_whole_ones(read):
    calls = town()["stop_times"].replace("A,1,,\n", "A,1,\n", 1).replace("B,2,,\n", "B,2,,,\n", 1)
    assert read(stop_times=calls).project.days[0].trips == read().project.days[0].trips


@pytest.mark.parametrize("piece", [40, 2**16])
@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,1,,", "A,1,,,9", "row 2: The row has more"),
        ("07:00:00,B,2,,", "07:00:00,B,2,,,9", "row 6: The row has more"),
        ("07:00:00,B,2", "07:00:00,B,second", "row 6, column stop_sequence: “second”"),
        ("07:00:00,B,2", '07:00:00,"B,2', "row 6: A quotation mark"),
    ],
)
def test_a_bad_stop_time_is_found_by_its_row(read, monkeypatch, piece, old, new, message):
    monkeypatch.setattr(table, "_PIECE", piece)
    with pytest.raises(InputError, match=message):
        read(stop_times=town()["stop_times"].replace(old, new, 1))


@pytest.mark.parametrize("stop", [b"NA", b"007", b"1E2", b"A\0B", b"\xf8", b'"A,1"', b'"A\n1"'])
def test_ids_match_between_tables_as_the_text_they_are(read, stop):
    stops = TOWN["stops"].encode().replace(b"A,Alder", stop + b",Alder")
    calls = town()["stop_times"].encode().replace(b",A,", b"," + stop + b",")
    assert read(stops=stops, stop_times=calls).project.days[0].trips == read().project.days[0].trips


def test_reading_leaves_no_feed_for_the_garbage_collector(read):
    gc.collect()
    gc.disable()
    try:
        before = sum(type(each) is Feed for each in gc.get_objects())
        read()
        assert sum(type(each) is Feed for each in gc.get_objects()) == before
    finally:
        gc.enable()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"stops": TOWN["stops"].replace("Birch", '"Birch')},
            r"stops.txt, row 3: A quotation mark",
        ),
        (
            {"stops": TOWN["stops"].replace("Birch,50.01,10.0,,", "Birch, 2,50.01,10,0,S")},
            "row 3: The row has more",
        ),
        ({"routes": "route_id\nr1\n"}, "routes.txt, row 1: The column route_type is missing"),
        ({"stops": None, "calendar": None}, "lacks stops.txt, calendar.txt"),
        ({"stop_times": "x" * 2**19}, "not a table of text"),
        ({"stop_times": ""}, "no stop times"),
    ],
)
def test_broken_tables(read, change, message):
    with pytest.raises(InputError, match=message):
        read(**change)


def test_a_missing_a_cut_and_a_corrupt_zip(tmp_path):
    with pytest.raises(InputError, match="could not be read"):
        read_feed(tmp_path / "absent.zip")
    path = zipped(tmp_path, town())
    whole = path.read_bytes()
    inside = whole.index(b"stop_times.txt") + 40
    for damaged in (whole[:500], whole[:inside] + b"????" + whole[inside + 4 :]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            read_feed(path)


def test_two_feeds_are_not_chosen_between(tmp_path):
    for name in ("summer", "winter"):
        unpacked(tmp_path / name, town())
    with pytest.raises(InputError, match="several feeds here: summer, winter"):
        read_feed(tmp_path)


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (archive, "MAX_FILE_BYTES", "The file holds"),
        (archive, "MAX_UNPACKED_BYTES", "unpacks to"),
        (service_day, "MAX_TRIPS", "run 3 trips"),
        (reading, "MAX_PLACES", "have 3 terminals"),
    ],
)
def test_limits(read, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match=message):
        read()


def test_too_many_trips_are_refused_before_any_stop_time_is_read(read):
    frequencies = FREQUENCIES + "out,00:00:00,999:00:00,1\n"
    with pytest.raises(InputError, match="3,596,402 trips"):
        read(frequencies=frequencies, stop_times="unreadable")
