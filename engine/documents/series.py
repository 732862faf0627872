"""A day's departures, grouped and ordered the way the sheets list them."""

from engine.documents.source import Source
from engine.editing.spelling import natural_key


def departures_by_line(
    source: Source, *, by_direction: bool = False
) -> list[tuple[str, list[list[int]]]]:
    """Each chosen line with its trips (indices, in time order) from each place, busiest first."""
    lines: dict[str, dict[tuple[str, str], list[int]]] = {}
    for index in source.trips.columns.order.tolist():
        trip = source.trips[index]
        if source.wants_line(trip.line):
            key = (trip.direction if by_direction else "", trip.origin)
            lines.setdefault(trip.line, {}).setdefault(key, []).append(index)
    return [(line, _in_order(lines[line])) for line in sorted(lines, key=natural_key)]


def _in_order(series: dict[tuple[str, str], list[int]]) -> list[list[int]]:
    busiest = sorted(series, key=lambda key: -len(series[key]))
    directions = list(dict.fromkeys(direction for direction, _place in busiest))
    return [series[key] for key in sorted(busiest, key=lambda key: directions.index(key[0]))]
