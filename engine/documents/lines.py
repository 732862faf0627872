"""Line sheets: a line's departures and their buses, for the terminal."""

from collections.abc import Iterator

from engine.documents.content import Column, Look, Part, Row, Section, Table
from engine.documents.series import departures_by_line
from engine.documents.source import Source, block_label, line_title
from engine.i18n import _, pgettext
from engine.model.clock import format_minutes
from engine.model.trips import Trip


def line_sheets(source: Source) -> list[Section]:
    buses = _Buses(source)
    sections = []
    for line, all_series in source.each(departures_by_line(source, by_direction=True)):
        tables: list[Part] = [
            Table(_columns(), list(_rows(source, buses, series)), _heading(source.trips[series[0]]))
            for series in all_series
        ]
        sections.append(Section(line_title(line), source.description(line), tables))
    return sections


def _heading(trip: Trip) -> str:
    if not trip.direction:
        return _("From {place}").format(place=trip.origin)
    text = _("From {place} · Direction: {direction}")
    return text.format(place=trip.origin, direction=trip.direction)


def _columns() -> tuple[Column, ...]:
    return (
        Column(pgettext("time", "Depart"), bold=True),
        Column(_("Headway"), "right"),
        Column(_("Block"), "centre", bold=True),
        Column(_("Bus comes from"), wraps=True),
        Column(_("To"), wraps=True),
        Column(pgettext("time", "Arrive")),
        Column(_("Bus goes next"), wraps=True),
        Column(_("Trip"), "right", small=True),
    )


def _rows(source: Source, buses: "_Buses", series: list[int]) -> Iterator[Row]:
    clock, last_run = source.clock, None
    for index in series:
        trip = source.trips[index]
        departure, arrival = clock.aligned(trip.departure), clock.aligned(trip.arrival)
        if index in source.omitted:
            cells = (departure, "", "–", _("Cancelled"), trip.destination, arrival, "", trip.id)
            yield Row(cells, Look.STRUCK)
            continue
        headway = "" if last_run is None else format_minutes(trip.departure - last_run)
        last_run = trip.departure
        block, comes_from, goes_next = buses.of_trip(index)
        cells = (
            departure,
            headway,
            block,
            comes_from,
            trip.destination,
            arrival,
            goes_next,
            trip.id,
        )
        yield Row(cells, note=trip.notes)


class _Buses:
    """What the bus of each trip does just before and after it."""

    def __init__(self, source: Source) -> None:
        self._source, evaluation = source, source.evaluation
        direct = ~evaluation.links.via_depot
        before, after = evaluation.before[direct].tolist(), evaluation.after[direct].tolist()
        self._previous = dict(zip(after, before, strict=True))
        self._next = dict(zip(before, after, strict=True))

    def of_trip(self, index: int) -> tuple[str, str, str]:
        source = self._source
        row, trip = source.evaluation.block_of[index], source.trips[index]
        if row < 0:
            return "?", _("No bus yet"), ""
        comes_from = goes_next = source.project.places.depot
        if index in self._previous:
            other = source.trips[self._previous[index]]
            comes_from = self._describe(other.line, other.arrival, other.destination, trip.origin)
        if index in self._next:
            other = source.trips[self._next[index]]
            goes_next = self._describe(other.line, other.departure, other.origin, trip.destination)
        return block_label(source.schedule.blocks[row]), comes_from, goes_next

    def _describe(self, line: str, time: int, place: str, here: str) -> str:
        """The place is named only when the bus must deadhead."""
        text = _("{line} at {time}") if place == here else _("{line} at {time}, {place}")
        return text.format(line=line or _("Trip"), time=self._source.clock.time(time), place=place)
