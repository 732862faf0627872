"""The dialog's words for the engine's layouts, fields and messages."""

import re

from engine.formats.sheets.choices import IGNORE, Layout
from engine.i18n import _

_FLAG_HINT = re.compile(r" \(--[a-z][^()]*\)")


def without_flags(message: str) -> str:
    """The engine names the command line's option in brackets; here a control does that job."""
    return _FLAG_HINT.sub("", message)


def layout_names() -> dict[Layout, str]:
    return {
        Layout.TRIPS: _("List of trips"),
        Layout.STOPS_IN_ROWS: _("Grid, stops as rows"),
        Layout.STOPS_IN_COLUMNS: _("Grid, stops as columns"),
        Layout.DEPARTURES: _("Departures only"),
        Layout.DEADHEADS: _("List of deadheads"),
        Layout.MATRIX: _("Matrix of deadheads"),
        Layout.RUNNING_TIMES: _("Running times"),
        Layout.PLACES: _("Places"),
        Layout.SKIP: _("Not read"),
    }


def field_names() -> dict[str, str]:
    return {
        "trip": _("Trip"),
        "line": _("Line"),
        "from": _("From"),
        "departure": _("Departure"),
        "to": _("To"),
        "arrival": _("Arrival"),
        "minutes": _("Minutes"),
        "occupancy": _("Occupancy"),
        "keep": _("Keep"),
        "layover": _("Layover"),
        "direction": _("Direction"),
        "km": _("km"),
        "notes": _("Notes"),
        "via": _("Timing points"),
        "day": _("Day type"),
        "block": _("Block"),
        "omitted": _("Omitted"),
        "block_name": _("Block name"),
        "bus": _("Bus"),
        "block_note": _("Block note"),
        "place": _("Place"),
        "latitude": _("Latitude"),
        "longitude": _("Longitude"),
        "depot": _("Depot"),
        IGNORE: _("Not read"),
    }
