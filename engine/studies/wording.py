"""The names that every study gives to rules and results."""

from engine.i18n import N_, format_number, ngettext
from engine.model.rules import Interlining, Omission

OMISSION_NAMES: dict[Omission, str] = {
    "constant": N_("Fewest trips lost"),
    "occupancy": N_("Fewest passengers lost"),
    "occupancy-headway": N_("Least passenger waiting"),
}
LOSS_NAMES: dict[Omission, str] = {
    "constant": N_("Loss (trips)"),
    "occupancy": N_("Loss (full busloads)"),
    "occupancy-headway": N_("Loss (busloads × minutes)"),
}
INTERLINING_NAMES: dict[Interlining, str] = {
    "none": N_("Captive lines"),
    "free": N_("Free lines"),
}


def count_buses(count: int) -> str:
    return ngettext("{count} bus", "{count} buses", count).format(count=format_number(count))


def count_trips(count: int) -> str:
    return ngettext("{count} trip", "{count} trips", count).format(count=format_number(count))
