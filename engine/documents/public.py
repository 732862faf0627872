"""The public timetable: departures by hour, for passengers. Omitted trips are left out."""

from collections import Counter
from collections.abc import Iterator
from itertools import count, product
from string import ascii_lowercase

from engine.documents.content import Column, Look, Paragraph, Part, Row, Section, Table
from engine.documents.source import Source, line_title
from engine.editing.spelling import natural_key
from engine.i18n import _
from engine.model.project import Day
from engine.model.trips import Trip

_DAYS_ACROSS = 4
_BETWEEN_MINUTES = "   "

# The trips that leave one place, for each day type in turn.
Departures = list[list[Trip]]


def public_timetable(source: Source) -> list[Section]:
    days = source.days
    lines: dict[str, dict[str, Departures]] = {}
    for number, day in enumerate(source.each(days)):
        omitted = set(day.schedule.omitted if day.schedule else ())
        for trip in map(day.trips.__getitem__, day.trips.columns.order.tolist()):
            if trip.id not in omitted and source.wants_line(trip.line):
                places = lines.setdefault(trip.line, {})
                if trip.origin not in places:
                    places[trip.origin] = [[] for _day in days]
                places[trip.origin][number].append(trip)
    sections = []
    for line in source.each(sorted(lines, key=natural_key)):
        busiest = sorted(lines[line].items(), key=lambda place: -sum(map(len, place[1])))
        parts = [part for place in busiest for part in _from_place(source, days, *place)]
        sections.append(Section(line_title(line), source.description(line), parts))
    return sections


def _from_place(source: Source, days: list[Day], place: str, trips: Departures) -> Iterator[Part]:
    ends = Counter(trip.destination for day in trips for trip in day)
    usual, *others = (end for end, _count in ends.most_common())
    letters = dict(zip(others, _letters(), strict=False))
    text = _("From {place}, circular") if usual == place else _("From {place} to {destination}")
    heading = text.format(place=place, destination=usual)
    for first in range(0, len(days), _DAYS_ACROSS):
        shown = slice(first, first + _DAYS_ACROSS)
        columns = [Column(day.name, wraps=True) for day in days[shown]]
        hour = Column(_("Hour"), bold=True, least=3)
        rows = list(_rows(source, trips[shown], letters))
        if rows:
            yield Table((hour, *columns), rows, heading, whole=True)
            used = {trip.destination for day in trips[shown] for trip in day}
            for end in filter(used.__contains__, others):
                yield Paragraph(
                    _("{letter}: goes to {place}").format(letter=letters[end], place=end)
                )


def _letters() -> Iterator[str]:
    """Letters that cannot be mistaken for digits, am or pm: b, c, … then bb, bc, …"""
    clear = [letter for letter in ascii_lowercase if letter not in "ailop"]
    for length in count(1):
        yield from map("".join, product(clear, repeat=length))


def _rows(source: Source, trips: Departures, letters: dict[str, str]) -> Iterator[Row]:
    hours: dict[int, list[list[str]]] = {}
    for number, day in enumerate(trips):
        for trip in day:
            # Seconds are dropped, never rounded up: nobody may be told too late a time.
            hour, minute = divmod(trip.departure // 60, 60)
            cells = hours.setdefault(hour, [[] for _day in trips])
            cells[number].append(f"{minute:02d}{letters.get(trip.destination, '')}")
    for position, hour in enumerate(sorted(hours)):
        minutes = (_BETWEEN_MINUTES.join(cell) or "–" for cell in hours[hour])
        yield Row((source.clock.hour(hour), *minutes), Look.SHADED if position % 2 else Look.PLAIN)
