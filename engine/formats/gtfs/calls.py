"""stop_times.txt, which may hold millions of rows, read into numbers for the chosen trips."""

from array import array
from collections.abc import Callable, Collection, Sequence
from itertools import compress, pairwise

import numpy as np

from engine.formats.gtfs.feed import Feed
from engine.formats.gtfs.notes import Notes, Remark
from engine.formats.gtfs.table import Table, clean
from engine.formats.gtfs.values import (
    NO_TIME,
    Memo,
    read_number,
    read_time,
    read_whole,
    whole_or_nan,
)
from engine.i18n import _
from engine.model.trips import Floats
from engine.progress import Monitor

_NUMBERS = (
    "stop_sequence",
    "stop_id",
    "arrival_time",
    "departure_time",
    "timepoint",
    "shape_dist_traveled",
)
NUMBERS_PER_CALL = len(_NUMBERS)
_UNWANTED, _BAD_TIME = -1, -2


class CallReader:
    """A call is a row's `_NUMBERS`, with the stop as an index into `stop_ids`."""

    def __init__(self, feed: Feed, trips: Collection[str], notes: Notes, monitor: Monitor) -> None:
        self.stop_ids: list[str] = []
        self._feed, self._notes = feed, notes
        self._trips = {trip: index for index, trip in enumerate(trips)}
        self._bad_times: dict[str, int] = {}
        self._table = Table(feed.archive, "stop_times.txt", monitor)
        if "arrival_time" not in self._table.header:
            self._table.require(["departure_time"])
        times = Memo(_time_or_bad)
        memos = (Memo(whole_or_nan), Memo(self._stop_index), times, times, Memo(read_number))
        self._readers = (*(memo.__getitem__ for memo in memos), read_number)

    def read(self) -> dict[str, array]:
        """Each trip's calls, one after another in a flat array."""
        calls, trip_indices = [array("d") for _trip in self._trips], Memo(self._trip_index)
        for rows, (trips, *columns) in self._table.batches("trip_id", *_NUMBERS):
            owners = np.fromiter(map(trip_indices.__getitem__, trips), np.int64, len(trips))
            wanted = owners != _UNWANTED
            if not wanted.any():
                continue
            if not wanted.all():
                keep, owners = wanted.tolist(), owners[wanted]
                rows = list(compress(rows, keep))
                columns = [list(compress(column, keep)) for column in columns]
            numbers = self._numbers(rows, columns)
            changes = np.flatnonzero(np.diff(owners, prepend=_UNWANTED, append=_UNWANTED))
            for start, end in pairwise(changes.tolist()):
                calls[owners[start]].frombytes(numbers[start:end].tobytes())
        where = _("“{text}” in row {row}")
        bad = (where.format(text=text, row=row) for text, row in self._bad_times.items())
        self._notes.add(Remark.BAD_TIMES, bad)
        return dict(zip(self._trips, calls, strict=True))

    def _numbers(self, rows: Sequence[int], columns: list[Sequence[str]]) -> Floats:
        numbers = np.column_stack(list(map(_read_column, self._readers, columns)))
        for index in np.flatnonzero(np.isnan(numbers[:, 0])).tolist():
            self._table.row = rows[index]
            read_whole(self._table, _NUMBERS[0], clean(columns[0][index]))
        times = numbers[:, 2:4]
        for index, column in np.argwhere(times == _BAD_TIME).tolist():
            self._bad_times.setdefault(clean(columns[2 + column][index]), rows[index])
        times[times == _BAD_TIME] = NO_TIME
        return numbers

    def _trip_index(self, trip: str) -> int:
        if trip and not self._feed.has_trip(trip):
            self._notes.add(Remark.ORPHAN_STOP_TIMES, [trip])
        return self._trips.get(trip, _UNWANTED)

    def _stop_index(self, stop: str) -> int:
        self.stop_ids.append(stop)
        return len(self.stop_ids) - 1


def _read_column(read: Callable[[str], float], cells: Sequence[str]) -> Floats:
    if not any(cells):
        return np.full(len(cells), read(""), dtype=np.float64)
    return np.fromiter(map(read, cells), np.float64, len(cells))


def _time_or_bad(text: str) -> int:
    time = read_time(text)
    return _BAD_TIME if text and time == NO_TIME else time
