"""The files of a feed, whether they lie in a zip or in a folder."""

import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from engine.errors import InputError
from engine.i18n import _, format_number, format_some
from engine.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from engine.progress import Monitor

_REQUIRED = ("routes.txt", "trips.txt", "stops.txt", "stop_times.txt")
_CALENDARS = ("calendar.txt", "calendar_dates.txt")
_TIMETABLE = (*_REQUIRED, *_CALENDARS, "frequencies.txt")
_FEED_SUFFIXES = (".txt", ".geojson")
_PIECE_BYTES = 2**19
# zipfile raises RuntimeError for a password, and its subclass for an unknown compression.
_UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


class Member(NamedTuple):
    """`crc` is known at once only in a zip."""

    location: str
    size: int
    crc: int | None = None


def is_feed(path: str | os.PathLike[str]) -> bool:
    """A zip, a folder, or one of the tables of an unpacked feed, which stands for its folder."""
    path = Path(path)
    return path.suffix.lower() == ".zip" or os.path.isdir(path) or _is_table_of_feed(path)  # noqa: PTH112


def _is_table_of_feed(path: Path) -> bool:
    is_table = path.name.lower() in (*_TIMETABLE, "agency.txt")
    return is_table and path.with_name("stop_times.txt").is_file()


class Archive:
    """`members` goes by lower-case file name. No file stays open, so threads may share it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        path = Path(path)
        self.path = path.parent if _is_table_of_feed(path) else path
        with self._explained(self.path):
            self._zipped = not self.path.is_dir()
            listed = self._list_zip() if self._zipped else self._list_folder()
        self.members = self._feed_among(listed)
        size = sum(member.size for member in self.members.values())
        if size > MAX_UNPACKED_BYTES:
            cause = _("The feed unpacks to {size} MB; the limit is {limit} MB.")
            raise self._too_large(cause, size, MAX_UNPACKED_BYTES)
        missing = [name for name in _REQUIRED if name not in self.members]
        if not any(name in self.members for name in _CALENDARS):
            missing.append(_CALENDARS[0])
        if missing:
            raise InputError(
                _("This is not a whole GTFS feed: it lacks {files}.").format(
                    files=", ".join(missing)
                ),
                _("Choose the zip or folder that holds all of the feed's .txt files."),
                file=self.path,
            )

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        location = self.members[name].location
        with self._explained(self.path / location):
            if self._zipped:
                with zipfile.ZipFile(self.path) as archive, archive.open(location) as file:
                    yield file
            else:
                with (self.path / location).open("rb") as file:
                    yield file

    def pieces(self, name: str, monitor: Monitor) -> Iterator[bytes]:
        with self.open(name) as file:
            while piece := file.read(_PIECE_BYTES):
                monitor.check()
                yield piece

    def fingerprint(self, monitor: Monitor) -> str:
        """Changes with the timetable's tables, but not when they are unpacked or zipped again."""
        sums = [self._crc(name, monitor) if name in self.members else 0 for name in _TIMETABLE]
        return f"{zlib.crc32(repr(sums).encode()):08x}"

    def _crc(self, name: str, monitor: Monitor) -> int:
        crc = self.members[name].crc
        if crc is None:
            crc = 0
            for piece in self.pieces(name, monitor):
                crc = zlib.crc32(piece, crc)
        return crc

    def _list_zip(self) -> list[Member]:
        size = self.path.stat().st_size
        if size > MAX_FILE_BYTES:
            cause = _("The file holds {size} MB; the limit is {limit} MB.")
            raise self._too_large(cause, size, MAX_FILE_BYTES)
        with zipfile.ZipFile(self.path) as archive:
            return [Member(item.filename, item.file_size, item.CRC) for item in archive.infolist()]

    def _list_folder(self) -> list[Member]:
        files = list(self.path.iterdir())
        if not any(file.name.lower() == "trips.txt" for file in files):
            files += [
                file for table in self.path.glob("*/trips.txt") for file in table.parent.iterdir()
            ]
        return [
            Member(file.relative_to(self.path).as_posix(), file.stat().st_size)
            for file in sorted(files)
            if file.is_file()
        ]

    def _feed_among(self, listed: list[Member]) -> dict[str, Member]:
        """The files beside the least deeply nested trips.txt."""
        folders: dict[PurePosixPath, dict[str, Member]] = {PurePosixPath(): {}}
        for member in listed:
            location = PurePosixPath(member.location.replace("\\", "/"))
            name = location.name.lower()
            is_litter = "__MACOSX" in location.parts or name.startswith(".")
            if name.endswith(_FEED_SUFFIXES) and not is_litter:
                folders.setdefault(location.parent, {})[name] = member
        feeds = [folder for folder, files in folders.items() if "trips.txt" in files]
        depth = min((len(folder.parts) for folder in feeds), default=0)
        outermost = [folder for folder in feeds if len(folder.parts) == depth]
        if len(outermost) > 1:
            raise InputError(
                _("There are several feeds here: {folders}.").format(
                    folders=format_some([str(folder) for folder in outermost])
                ),
                _("Unpack them if they are zipped, and choose one folder."),
                file=self.path,
            )
        return folders[outermost[0] if outermost else PurePosixPath()]

    def _too_large(self, cause: str, size: int, limit: int) -> InputError:
        return InputError(
            cause.format(size=format_number(size / 2**20), limit=format_number(limit / 2**20)),
            _("Ask the publisher for a feed of one region or agency."),
            file=self.path,
        )

    @contextmanager
    def _explained(self, path: Path) -> Iterator[None]:
        try:
            yield
        except (*_UNREADABLE, UnicodeDecodeError) as error:
            if isinstance(error, OSError) and error.strerror:
                cause = _("The file could not be read: {reason}.").format(reason=error.strerror)
                raise InputError(cause, _("Check its name and folder."), file=path) from error
            raise InputError(
                _("The zip is damaged, has a password or is packed in an unusual way."),
                _("Download it again, or unpack it and choose the folder."),
                file=path,
            ) from error
