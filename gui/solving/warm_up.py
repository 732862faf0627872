"""Compiles or loads the solver behind the window."""

import gc
import threading

from engine.i18n import _
from engine.progress import Monitor

_SECONDS_BETWEEN_CHECKS = 0.03


class WarmUp:
    """Compiling cannot be interrupted, so it has a thread that nothing has to wait for."""

    def __init__(self) -> None:
        self._thread = threading.Thread(target=_load_solver, name="warm-up", daemon=True)

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def start(self) -> None:
        self._thread.start()

    def wait(self, monitor: Monitor) -> None:
        """For a job: return once the solver is ready, and stay open to Cancel until then."""
        while self.running:
            monitor.report(_("Preparing the solver. This is slow only the first time…"))
            self._thread.join(_SECONDS_BETWEEN_CHECKS)


def _load_solver() -> None:
    from engine.solver import warm_up

    warm_up()
    gc.freeze()  # else every full collection would walk the compiler's objects for 0.2 s
