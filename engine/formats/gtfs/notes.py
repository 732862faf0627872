"""What a user is told about a feed: every trip left out, and everything read with a guess."""

from collections.abc import Iterable
from enum import Enum

from engine.i18n import N_, _, format_number, format_some

_MOST_NAMED_TRIPS = 1000
_MOST_EXAMPLES = 10


class Reason(Enum):
    """Why trips are left out."""

    NO_STOP_TIMES = N_("Trips left out because they have no stop times ({count}): {names}.")
    NO_LAST_TIME = N_("Trips left out because their last stop has no time ({count}): {names}.")
    NO_FIRST_TIME = N_("Trips left out because their first stop has no time ({count}): {names}.")
    NO_END_STOP = N_("Trips left out because they start or end at no stop ({count}): {names}.")
    BACKWARDS = N_("Trips left out because they arrive before they depart ({count}): {names}.")
    TOO_LATE = N_(
        "Trips left out because they end after the longest service day ({count}): {names}."
    )
    NO_DEPARTURES = N_(
        "Trips left out because their periods in frequencies.txt are empty ({count}): {names}."
    )
    NO_ROUTE = N_("Trips left out because routes.txt lacks their route ({count}): {names}.")
    NO_SERVICE = N_("Trips left out because no calendar names their service ({count}): {names}.")
    REPEATED = N_("Trips listed more than once in trips.txt and read once ({count}): {names}.")


class Remark(Enum):
    OTHER_MODES = N_("Routes left out because they are not bus routes ({count}): {names}.")
    TROLLEYBUSES = N_(
        "Trolleybus lines, which will share vehicles with the bus lines ({count}): {names}. "
        "To keep the two fleets apart, import each on its own."
    )
    ORPHAN_FREQUENCIES = N_(
        "Trips that frequencies.txt names but trips.txt lacks, passed over ({count}): {names}."
    )
    ORPHAN_STOP_TIMES = N_(
        "Trips that stop_times.txt names but trips.txt lacks, passed over ({count}): {names}."
    )
    BAD_TIMES = N_("Values in stop_times.txt that are not times, read as blank ({count}): {names}.")
    PAST_MIDNIGHT = N_(
        "Trips whose clock starts again at midnight, read as running past 24:00 ({count}): {names}."
    )
    NO_POSITION = N_(
        "Terminals without coordinates, whose deadheads cannot be estimated ({count}): {names}."
    )
    STRAY_BYTES = N_(
        "Files that are not UTF-8, whose encoding was guessed ({count}): {names}. "
        "If names look wrong, save those files as UTF-8."
    )


class Edit(Enum):
    """How an export departs from its source, besides the blocks."""

    OMITTED = N_("Omitted trips, removed from this date ({count}): {names}.")
    DELETED = N_("Trips deleted since the import, removed from this date ({count}): {names}.")
    RETIMED = N_("Trips retimed since the import, with their stop times moved ({count}): {names}.")
    BORROWED = N_(
        "New or rerouted trips, given the stops of a like trip of their line ({count}): {names}."
    )
    BARE = N_(
        "New or rerouted trips, written with only their terminals and timing points "
        "({count}): {names}."
    )
    MISTIMED = N_("Trips copied without their stop times that are out of order ({count}): {names}.")
    MISMEASURED = N_(
        "Trips copied without their distances that are out of order or past the end of their "
        "shape ({count}): {names}."
    )
    NO_BLOCK = N_("Trips without a bus, written with no block ({count}): {names}.")
    BLOCK_RENAMED = N_("Blocks renamed because other trips use their ids ({count}): {names}.")


class Notes:
    """Names gathered under the enumerated sentence that will list them."""

    def __init__(self) -> None:
        self._names: dict[Enum, dict[str, None]] = {}

    def add(self, sentence: Enum, names: Iterable[str]) -> None:
        for name in names:
            self._names.setdefault(sentence, {})[name] = None

    def sentences(self) -> list[str]:
        """Trips left out come first, and are named in full."""
        found = []
        for sentence in sorted(self._names, key=lambda sentence: not isinstance(sentence, Reason)):
            names = list(self._names[sentence])
            most = _MOST_NAMED_TRIPS if isinstance(sentence, Reason) else _MOST_EXAMPLES
            count = format_number(len(names))
            found.append(_(sentence.value).format(count=count, names=format_some(names, most)))
        return found
