"""Copies of unsaved work, kept in the user's own folder until it is saved or discarded."""

import datetime
import json
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError
from engine.files import replacing
from engine.formats.project_file import SUFFIX, write_project
from engine.i18n import _
from engine.model.project import Project
from engine.progress import Monitor
from gui.session.disk_file import Stamp, lock_at, stamp_of
from gui.session.settings import home


class Origin(NamedTuple):
    """What the work is called, and the file it came from as that was then."""

    title: str
    path: Path | None = None
    stamp: Stamp | None = None


class RecoveryCopy:
    """Its window holds a lock on it, so a copy that can be locked was left by a crash."""

    def __init__(self, name: str | None = None) -> None:
        self.path = _folder() / f"{name or uuid.uuid4().hex}{SUFFIX}"
        self._note = self.path.with_suffix(".json")
        self._lock = lock_at(self.path.with_suffix(".lock"))

    def claim(self) -> bool:
        with suppress(OSError):  # writing the copy reports it
            self.path.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, origin: Origin, monitor: Monitor | None = None) -> None:
        note = {**origin._asdict(), "path": origin.path and str(origin.path)}
        with replacing(self._note) as scratch:
            scratch.write_text(json.dumps(note), encoding="utf-8")
        write_project(project, self.path, monitor, keep_previous=False)

    def origin(self) -> Origin:
        try:
            note = json.loads(self._note.read_text(encoding="utf-8"))
            stamp = note["stamp"] and tuple(note["stamp"])
            return Origin(str(note["title"]), note["path"] and Path(note["path"]), stamp)
        except (OSError, ValueError, KeyError, TypeError):
            return Origin(_("Untitled"))

    def written_at(self) -> datetime.datetime:
        nanoseconds, _size = stamp_of(self.path) or (0, 0)
        return datetime.datetime.fromtimestamp(nanoseconds / 1e9)

    def set_aside(self, error: InputError) -> str:
        """Stop offering a copy that cannot be read, and say why and where it now is."""
        kept = self.path.with_suffix(".unreadable")
        with suppress(OSError):
            self.path.replace(kept)
        self.discard()
        return str(InputError(error.cause, file=kept))

    def discard(self) -> None:
        for path in (self.path, self._note):
            with suppress(OSError):
                path.unlink()
        self.release()


def abandoned_copies() -> Iterator[RecoveryCopy]:
    """The latest first. Each is claimed as it is yielded."""
    copies = [RecoveryCopy(path.stem) for path in _folder().glob(f"*{SUFFIX}")]
    latest_first = sorted(copies, key=RecoveryCopy.written_at, reverse=True)
    return (copy for copy in latest_first if copy.claim())


def _folder() -> Path:
    return home() / "recovery"
