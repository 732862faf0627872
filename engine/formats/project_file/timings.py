"""Timing points, stored once however many trips share them."""

from typing import Any, NamedTuple

from engine.formats.project_file.codecs import TEXT, Codec, DamageError, number, record, sequence
from engine.formats.project_file.json_text import Rows
from engine.i18n import _
from engine.limits import MAX_CLOCK_SECONDS
from engine.model.trips import TimingPoint

Points = tuple[TimingPoint, ...]


class _Path(NamedTuple):
    places: tuple[str, ...]


class _Timing(NamedTuple):
    path: int
    seconds: tuple[int, ...]


_ENTRY = number(1, 10**7, whole=True)
_OFFSET = number(-MAX_CLOCK_SECONDS, MAX_CLOCK_SECONDS, whole=True)
_PATHS = sequence(record(_Path, {"places": sequence(TEXT)}), layout=Rows)
_TIMINGS = sequence(record(_Timing, {"path": _ENTRY, "seconds": sequence(_OFFSET)}), layout=Rows)


class Timings:
    """A trip gives the number of its timing, and a timing that of its path. Both count from 1."""

    def __init__(self) -> None:
        self._numbers: dict[Points, int] = {}
        self._read: list[Points] = []
        self.reference = Codec(self._number_of, self._points_at)

    def tables(self) -> dict[str, Any]:
        """The tables behind every reference written so far."""
        paths: dict[_Path, int] = {}
        timings = []
        for points in self._numbers:
            places, seconds = zip(*points, strict=True)
            timings.append(_Timing(paths.setdefault(_Path(places), len(paths) + 1), seconds))
        return {"paths": _PATHS.write(paths), "timings": _TIMINGS.write(timings)}

    def take_tables(self, data: dict[str, Any]) -> None:
        """Read the tables out of a file's top level, ahead of the trips that refer to them."""
        tables = {key: data.pop(key, []) for key in ("paths", "timings")}
        found = record(dict, {"paths": _PATHS, "timings": _TIMINGS}).read(tables)
        paths = found["paths"]
        for entry, (path, seconds) in enumerate(found["timings"], 1):
            if path > len(paths) or len(paths[path - 1].places) != len(seconds):
                damage = DamageError(_("The times do not match the places of a path."))
                raise damage.within(entry).within("timings")
            self._read.append(tuple(map(TimingPoint, paths[path - 1].places, seconds)))

    def _number_of(self, points: Points) -> int:
        return self._numbers.setdefault(points, len(self._numbers) + 1)

    def _points_at(self, value: Any) -> Points:
        if _ENTRY.read(value) > len(self._read):
            raise DamageError(_("There is no timing of this number."))
        return self._read[value - 1]
