"""Writing a file so that a failure never leaves half of one."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.errors import InputError
from engine.i18n import _


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place once it is written whole."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.is_file():
            with suppress(OSError):  # FAT on a USB stick has no modes
                shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(
            _("The file could not be written: {reason}.").format(reason=error.strerror or error),
            _("Any earlier version is unchanged. Free some space or choose another folder."),
            file=path,
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)
