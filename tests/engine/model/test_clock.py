import pytest

from engine.errors import InputError
from engine.model.clock import format_clock, format_duration, parse_clock


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        *[(text, "07:30") for text in ("730", "0730", "7:30", "7h30", " 7.30 ", "7:30 am")],
        ("7", "07:00"),
        ("6h", "06:00"),
        ("25:10", "25:10"),
        ("7:30:15", "07:30:15"),
        ("12:05 AM", "00:05"),
        ("12:05 p.m.", "12:05"),
        ("6:05PM", "18:05"),
    ],
)
def test_times_as_people_type_them(typed, shown):
    assert format_clock(parse_clock(typed)) == shown


@pytest.mark.parametrize("typed", ["", "7:5", "7:60", "775", "13:00 pm", "-1:00", "73:00", "soon"])
def test_what_is_no_time_is_refused(typed):
    with pytest.raises(InputError):
        parse_clock(typed)


def test_durations_and_times_before_midnight():
    assert [format_duration(s) for s in (2700, 111_900, -60)] == ["45 min", "31 h 05", "-1 min"]
    assert format_clock(-600) == "-00:10"
