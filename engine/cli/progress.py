"""Progress on standard error, for work that takes more than a moment."""

import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from engine.progress import Monitor

_QUIET_SECONDS = 1.0
# One long pause, as when the solver's kernels load, is no sign that much work remains.
_LONGEST_STEP = 0.2
_SECONDS_BETWEEN_REDRAWS, _SECONDS_BETWEEN_LINES = 0.1, 2.0


@contextmanager
def progress() -> Iterator[Monitor]:
    """A terminal gets one line that is redrawn and then wiped; a log gets a line now and then."""
    is_terminal = sys.stderr.isatty()
    width = shutil.get_terminal_size().columns - 1
    wait, last, drawn = _QUIET_SECONDS, time.monotonic(), False

    def show(text: str, fraction: float | None) -> None:
        nonlocal wait, last, drawn
        now = time.monotonic()
        wait, last = wait - min(now - last, _LONGEST_STEP), now
        if wait <= 0:
            line = text if fraction is None else f"{text} {fraction:.0%}"
            sys.stderr.write(f"\r{line:<{width}.{width}}" if is_terminal else f"{line}\n")
            sys.stderr.flush()
            wait = _SECONDS_BETWEEN_REDRAWS if is_terminal else _SECONDS_BETWEEN_LINES
            drawn = is_terminal

    try:
        yield Monitor(show)
    finally:
        if drawn:
            sys.stderr.write(f"\r{'':<{width}}\r")
