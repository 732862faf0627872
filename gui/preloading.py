"""Importing what the window's start can do without, before the user asks for it."""

import threading
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

_AFTER_START_MS = 2500


def preload(owner: QObject, load: Callable[[], object]) -> None:
    """`load` only imports. On the window's thread, that would be a stall at the first click."""
    thread = threading.Thread(target=load, name="preload", daemon=True)
    QTimer.singleShot(_AFTER_START_MS, owner, lambda: thread.start())
