"""Progress out of, and cancellation into, work that runs on another thread."""

from collections.abc import Callable

from engine.errors import CancelledError
from engine.i18n import _


class Monitor:
    """`on_progress` gets a sentence and the fraction done, or None when that is unknown."""

    def __init__(self, on_progress: Callable[[str, float | None], None] | None = None) -> None:
        self._on_progress = on_progress
        self.cancelled = False

    def cancel(self) -> None:
        self.cancelled = True

    def check(self) -> None:
        if self.cancelled:
            raise CancelledError(_("Cancelled."))

    def report(self, text: str, fraction: float | None = None) -> None:
        self.check()
        if self._on_progress is not None:
            self._on_progress(text, fraction)

    def silent(self) -> "Monitor":
        """For an inner step: it stops with this monitor and reports nothing."""
        return Monitor(lambda text, fraction: self.check())
