import pytest

from engine.documents.times import WallClock
from engine.model.clock import parse_clock


@pytest.mark.parametrize(
    ("time", "on_24", "on_12"),
    [
        ("0:05", "00:05", "12:05 am"),
        ("7:30:15", "07:30:15", "7:30:15 am"),
        ("12:00", "12:00", "12:00 pm"),
        ("23:59", "23:59", "11:59 pm"),
        ("24:00", "00:00⁺¹", "12:00 am⁺¹"),
        ("49:10", "01:10⁺²", "1:10 am⁺²"),
    ],
)
def test_times_are_read_off_a_wall_clock(time, on_24, on_12):
    assert WallClock().time(parse_clock(time)) == on_24
    assert WallClock(True).time(parse_clock(time)) == on_12.replace(" ", "\N{NO-BREAK SPACE}")


def test_only_the_marks_used_are_explained():
    clock = WallClock()
    clock.time(3600)
    assert clock.footnotes() == []
    assert (clock.time(-600), clock.hour(25)) == ("23:50⁻¹", "01⁺¹")
    assert [note for _mark, note in clock.footnotes()] == [
        "⁻¹ the evening before",
        "⁺¹ after midnight, the next day",
    ]
