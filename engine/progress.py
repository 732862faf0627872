"""Progress out of, and cancellation into, work that runs on another thread."""

import threading
from collections.abc import Callable

from engine.errors import CancelledError
from engine.i18n import _


class Monitor:
    """`on_progress` gets a sentence and the fraction done, or None when that is unknown."""

    def __init__(self, on_progress: Callable[[str, float | None], None] | None = None) -> None:
        self._on_progress = on_progress
        self._stop = threading.Event()

    @property
    def cancelled(self) -> bool:
        return self._stop.is_set()

    def cancel(self) -> None:
        self._stop.set()

    def check(self) -> None:
        if self.cancelled:
            raise CancelledError(_("Cancelled."))

    def report(self, text: str, fraction: float | None = None) -> None:
        self.check()
        if self._on_progress is not None:
            self._on_progress(text, fraction)

    def silent(self) -> "Monitor":
        """For an inner step: it stops with this monitor and reports nothing."""
        inner = Monitor()
        inner._stop = self._stop
        return inner
