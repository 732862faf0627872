import pytest

from engine.formats.sheets.choices import Choices, Layout, SheetChoice
from engine.formats.sheets.memory import recall, remember
from engine.formats.sheets.preview import Request, opened
from engine.progress import Monitor
from tests.engine.formats.sheets.files import write

COLUMNS = SheetChoice(Layout.TRIPS, 1, (("from", "#2"),))


@pytest.fixture
def kept(tmp_path):
    path = write(tmp_path, "x,y\nA,6:00", "may.csv")
    choices = Choices(
        sheets={"may.csv": COLUMNS.with_field("day", "Feast")},
        running_times={"": 20},
        ends={"Ida": ("A", "B")},
    )
    request = Request(path, tmp_path / "empty.csv", "Yard", choices)
    return request, remember("", request, opened(path, choices.text, {}, Monitor()))


def recalled(memory, path):
    return recall(memory, Request(path), Monitor())[0]


def test_the_same_file_gets_every_choice_back(kept):
    request, memory = kept
    assert recalled(memory, request.path) == request


def test_a_file_with_the_same_headings_gets_only_the_columns(kept, tmp_path):
    path = write(tmp_path, "x,y\nB,7:00", "june.csv")
    assert recalled(kept[1], path) == Request(path, choices=Choices(sheets={"june.csv": COLUMNS}))


def test_a_file_whose_headings_changed_gets_none(kept, tmp_path):
    path = write(tmp_path, "y,x\n6:00,A", "may.csv")
    assert recalled(kept[1], path) == Request(path)


@pytest.mark.parametrize("memory", ["", "{", "7", '[{"path": 1}, 2]'])
def test_a_damaged_memory_is_no_memory(kept, memory):
    assert recalled(memory, kept[0].path) == Request(kept[0].path)
