"""The dialogs that act on the selected trips: shifting them, and their timing points."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.editing import values
from engine.editing.fields import parse_point_time
from engine.i18n import _, ngettext
from engine.limits import MAX_CLOCK_SECONDS
from engine.model.clock import format_clock
from engine.model.trips import TimingPoint, Trip
from gui.text import plain_label
from gui.timetable.draft_model import DraftColumn, DraftModel
from gui.timetable.grid import Grid
from gui.timetable.grid_model import Column
from gui.timetable.prompt import Prompt


def ask_shift(parent: QWidget, count: int, shift: Callable[[int], object]) -> None:
    """`shift` takes seconds."""
    minutes = QLineEdit(placeholderText=_("+5 for later, -5 for earlier"))

    def apply() -> None:
        most = MAX_CLOCK_SECONDS // 60
        typed = values.parse_number(minutes.text(), -most, most)
        shift(round(values.required(typed, _("Minutes")) * 60))

    title = ngettext("Shift {count} trip", "Shift {count} trips", count).format(count=count)
    prompt = Prompt(parent, title, _("Shift"), apply)
    prompt.form.addRow(_("&Minutes:"), minutes)
    prompt.ask(minutes)


def ask_timing_points(
    parent: QWidget,
    trips: list[Trip],
    places: list[str],
    give: Callable[[tuple[TimingPoint, ...]], object],
) -> None:
    """Typed for one trip, and given to all of them at the same minutes after the departure."""
    trip = next((each for each in trips if each.timing_points), trips[0])
    hint = _("A time such as 7:45, or +12 for minutes after the departure.")
    columns = [
        DraftColumn(
            "place", Column(_("Place"), width=24), values.speller(places), str, choices=places
        ),
        DraftColumn(
            "offset",
            Column(_("Time"), hint, number=True),
            lambda text: parse_point_time(text, trip.departure),
            lambda offset: format_clock(trip.departure + offset),
        ),
    ]
    model = DraftModel(columns, [point._asdict() for point in trip.timing_points])

    def apply() -> None:
        points = (TimingPoint(**row) for row in model.completed_rows())
        give(tuple(sorted(points, key=lambda point: point.offset)))

    prompt = Prompt(parent, _("Timing points"), _("Set timing points"), apply)
    about = _("{trip} leaves {origin} at {departure} and reaches {destination} at {arrival}.")
    times = {"departure": format_clock(trip.departure), "arrival": format_clock(trip.arrival)}
    sentences = [
        about.format(trip=trip.id, origin=trip.origin, destination=trip.destination, **times),
        hint,
    ]
    if len(trips) > 1:
        sentences.append(
            _("All {count} selected trips get these points, each after its own departure.").format(
                count=len(trips)
            )
        )
    grid = Grid(model, _("Timing points"))
    grid.horizontalHeader().setStretchLastSection(True)
    prompt.body.addWidget(plain_label(" ".join(sentences), wrap=True))
    prompt.body.addWidget(grid, 1)
    grid.go_to(model.count, 0)
    prompt.ask(grid)
