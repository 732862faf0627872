"""Times of the service day, in whole seconds, as people type and read them."""

import re

from engine.errors import InputError
from engine.i18n import _, format_number
from engine.limits import MAX_CLOCK_SECONDS

DAY = 24 * 3600

_SEPARATED = re.compile(r"(\d{1,2})\s*[:h.]\s*(\d\d)(?:\s*[:m.]\s*(\d\d)s?)?\s*(?:min|m|hs|h)?")
_HOUR_ALONE = re.compile(r"(\d{1,2})\s*(?:hs|h)?")
_BARE_DIGITS = re.compile(r"(\d{1,2})(\d\d)")
_HALF_DAY = re.compile(r"(.*?)\s*([ap])\.?\s*m\.?")


def parse_clock(text: str) -> int:
    """Read `730`, `7:30`, `7h30`, `7.30`, `7h`, `7:30:15`, `7:30 PM` or `25:10`."""
    clock = text.strip().lower()
    half_day = _HALF_DAY.fullmatch(clock)
    if half_day:
        clock = half_day[1]
    match = (
        _SEPARATED.fullmatch(clock) or _HOUR_ALONE.fullmatch(clock) or _BARE_DIGITS.fullmatch(clock)
    )
    parts = [int(part or 0) for part in match.groups()] if match else []
    hours, minutes, seconds = [*parts, 0, 0, 0][:3]
    if not match or minutes > 59 or seconds > 59 or (half_day and not 0 <= hours <= 12):
        raise InputError(
            _("“{text}” is not a time.").format(text=text),
            _("Write it like 7:30, 730, 7h30 or 25:10."),
        )
    if half_day:
        hours = hours % 12 + (12 if half_day[2] == "p" else 0)
    total = hours * 3600 + minutes * 60 + seconds
    if total > MAX_CLOCK_SECONDS:
        raise InputError(
            _("“{text}” is later than {limit}, the end of the longest service day.").format(
                text=text, limit=format_clock(MAX_CLOCK_SECONDS)
            ),
            _("Check the hour."),
        )
    return total


def format_clock(seconds: int) -> str:
    """`07:30` or `25:10`, with seconds only when there are some."""
    minutes, rest = divmod(abs(int(seconds)), 60)
    text = f"{'-' if seconds < 0 else ''}{minutes // 60:02d}:{minutes % 60:02d}"
    return f"{text}:{rest:02d}" if rest else text


def format_minutes(seconds: float) -> str:
    """A short duration: `12 min`, `7.5 min`."""
    return _("{minutes} min").format(minutes=format_number(seconds / 60, 2))


def format_duration(seconds: float) -> str:
    """A total: `45 min`, `31 h 05`."""
    hours, minutes = divmod(round(abs(seconds) / 60), 60)
    sign = "-" if seconds < 0 and (hours or minutes) else ""
    if not hours:
        return sign + format_minutes(minutes * 60)
    return f"{sign}{format_number(hours)} h {minutes:02d}"
