"""The operating rules and costs under which a timetable is scheduled."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from engine.errors import InputError
from engine.i18n import _, format_number
from engine.limits import MAX_COST, MAX_COST_PER_MINUTE, MAX_MINUTES, MAX_TRIPS

Interlining = Literal["free", "none"]
Omission = Literal["constant", "occupancy", "occupancy-headway"]

# The lowest and highest value of each number in the rules.
RANGES: dict[str, tuple[float, float]] = {
    "layover": (0, MAX_MINUTES),
    "layover_percent": (0, 100),
    "min_depot_stay": (0, MAX_MINUTES),
    "k1": (0, MAX_COST_PER_MINUTE),
    "k2": (0, MAX_COST_PER_MINUTE),
    "vehicle_cost": (0, MAX_COST),
    "line_change_cost": (0, MAX_COST),
    "omit_cost": (0, MAX_COST),
    "max_vehicles": (0, MAX_TRIPS),
    "max_consecutive": (0, MAX_TRIPS),
    "change_cost": (0, MAX_COST),
    "time_limit": (0, 86_400),
}
_OPTIONAL = ("omit_cost", "max_vehicles", "max_consecutive")
_WHOLE = ("max_vehicles", "max_consecutive")


class KeepBand(NamedTuple):
    """Never omit departures from `start` to `end`, both included. A blank line means all."""

    line: str
    start: int
    end: int


@dataclass(frozen=True, kw_only=True)
class Rules:
    """Durations are minutes. `k1` prices a minute of empty running and `k2` one of waiting.

    The layover is the greater of `layover` and `layover_percent` of the running time.
    `change_cost` prices each connection of an earlier schedule that a new solve breaks.
    `time_limit` is the seconds allowed for the search that `max_consecutive` needs.
    """

    layover: float = 0
    layover_percent: float = 0
    min_depot_stay: float = 30
    k1: float = 2
    k2: float = 1
    vehicle_cost: float = 100_000
    interlining: Interlining = "free"
    line_change_cost: float = 0
    omit: Omission = "constant"
    omit_cost: float | None = None
    max_vehicles: int | None = None
    keep_first_last: bool = False
    max_consecutive: int | None = None
    keep_bands: tuple[KeepBand, ...] = ()
    change_cost: float = 0
    time_limit: float = 30

    def __post_init__(self) -> None:
        for name, (lowest, highest) in RANGES.items():
            value = getattr(self, name)
            if value is None and name in _OPTIONAL:
                continue
            is_number = value is not None and not isinstance(value, str)
            if not (is_number and lowest <= value <= highest) or (name in _WHOLE and value % 1):
                remedy = (
                    _("Give a whole number from {lowest} to {highest}.")
                    if name in _WHOLE
                    else _("Give a number from {lowest} to {highest}.")
                )
                bounds = {"lowest": format_number(lowest), "highest": format_number(highest)}
                raise _refusal(name, value, remedy.format(**bounds))
        for name, choices in (("interlining", Interlining), ("omit", Omission)):
            if getattr(self, name) not in get_args(choices):
                remedy = _("Choose one of: {choices}.").format(choices=", ".join(get_args(choices)))
                raise _refusal(name, getattr(self, name), remedy)
        if self.omit_cost is not None and self.max_vehicles is not None:
            raise InputError(
                _("An omission price and a fleet limit exclude each other."),
                _("Give only one of them."),
            )

    @property
    def omits(self) -> bool:
        return self.omit_cost is not None or self.max_vehicles is not None


def _refusal(name: str, value: object, remedy: str) -> InputError:
    cause = _("{name} cannot be {value}.").format(name=name.replace("_", "-"), value=value)
    return InputError(cause, remedy)
