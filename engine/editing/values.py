"""Cells as people type them, and as the editor shows them. A blank cell reads as None."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from engine.editing.spelling import fold
from engine.errors import InputError
from engine.i18n import _, format_number
from engine.limits import MAX_MINUTES, MAX_OCCUPANCY
from engine.model.clock import parse_clock

T = TypeVar("T")
# The text put into a grid: for each row, the text of each column or field.
Cells = dict[int, dict[int, str]]

MAX_KM = 10_000
_NUMBER = re.compile(r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)")
_MINUTES_UNIT = re.compile(r"\s*(?:min|m|')$", re.IGNORECASE)
_DURATION = re.compile(r"\d+h\d\d|\d+:\d\d:\d\d|0\d?:\d\d", re.IGNORECASE)
_YES = ("yes", "y", "x", "1", "true", "sim", "s", "verdadeiro", "✓")
_NO = ("", "no", "n", "0", "false", "nao", "falso", "-")
_FORBIDDEN = ("no", "n", "nao", "x", "-")


def parse_name(text: str) -> str:
    return " ".join(text.split())


def required(value: T | None, what: str) -> T:
    """`what` is the title of the cell's column."""
    if value is None or value == "":
        raise InputError(_("“{what}” cannot be blank.").format(what=what), _("Type a value."))
    return value


def parse_time(text: str) -> int | None:
    return parse_clock(text) if text.strip() else None


def parse_number(text: str, lowest: float, highest: float) -> float | None:
    """A point or a comma marks the decimals."""
    number = text.strip().replace("−", "-")
    if not number:
        return None
    if not _NUMBER.fullmatch(number):
        cause = _("“{text}” is not a number.")
    elif lowest <= (value := float(number.replace(",", "."))) <= highest:
        return value
    else:
        cause = _("“{text}” is out of range.")
    raise InputError(
        cause.format(text=text),
        _("Give a number from {lowest} to {highest}.").format(
            lowest=format_number(lowest, grouped=False),
            highest=format_number(highest, grouped=False),
        ),
    )


def parse_minutes(text: str) -> float | None:
    """`12`, `7,5`, `12 min`, `1h10`, `0:12` or `00:12:30`. `7:30` could be either, so is not."""
    minutes = text.strip()
    if _DURATION.fullmatch(minutes):
        return parse_clock(minutes.lower()) / 60
    return parse_number(_MINUTES_UNIT.sub("", minutes) or text, 0, MAX_MINUTES)


def parse_seconds(text: str) -> int | None:
    """Typed in minutes."""
    minutes = parse_minutes(text)
    return None if minutes is None else round(minutes * 60)


def parse_occupancy(text: str) -> float | None:
    """`0.85`, `0,85` or `85%`."""
    rate = text.strip()
    scale = 100 if rate.endswith("%") else 1
    try:
        value = parse_number(rate.removesuffix("%") or rate, 0, MAX_OCCUPANCY * scale)
    except InputError as error:
        raise InputError(
            _("“{text}” is not an occupancy.").format(text=text),
            _("Write it like 0.85, 0,85 or 85%, where 100% is a full bus."),
        ) from error
    return None if value is None else round(value / scale, 6)


def parse_flag(text: str) -> bool:
    word = fold(text.strip())
    if word in _YES or word == fold(_("yes")):
        return True
    if word in _NO or word == fold(_("no")):
        return False
    raise InputError(_("“{text}” is neither yes nor no.").format(text=text), _("Type yes or no."))


def means_forbidden(text: str) -> bool:
    return fold(text.strip()) in (*_FORBIDDEN, fold(_("no")))


def number_text(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else format_number(value, decimals, grouped=False)


def minutes_text(seconds: int | None) -> str:
    return "" if seconds is None else number_text(seconds / 60)


def occupancy_text(rate: float | None) -> str:
    return "" if rate is None else f"{number_text(rate * 100)}%"


def speller(known: Iterable[str]) -> Callable[[str], str]:
    """Reads `praca` as the known name `Praça`; any other name stays as typed."""
    exact = set(known)
    folded = {fold(name): name for name in sorted(exact)}

    def spell(text: str) -> str:
        if text in exact:
            return text
        name = parse_name(text)
        return name if name in exact else folded.setdefault(fold(name), name)

    return spell


def located(error: InputError, row: int, column: str) -> InputError:
    """The same error, at a row counted from 0."""
    return InputError(error.cause, error.remedy, row=row + 1, column=column)
