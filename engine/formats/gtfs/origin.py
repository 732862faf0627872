"""Finding again the very feed that a day came from."""

import os
from pathlib import Path

from engine.errors import InputError
from engine.formats.gtfs.feed import Feed
from engine.i18n import _
from engine.model.project import FeedSource
from engine.progress import Monitor


def reopen(source: FeedSource, output: Path, monitor: Monitor) -> Feed:
    """Look where it was, then beside `output`, which serves a project on another computer."""
    name = source.path.replace("\\", "/").rpartition("/")[2]
    present = [path for path in (Path(source.path), output.parent / name) if os.path.exists(path)]  # noqa: PTH110
    if not present:
        raise InputError(
            _("The feed that this day was imported from is no longer there."),
            _("Put it back, or copy it into the folder you are exporting to."),
            file=source.path,
        )
    for path in dict.fromkeys(present):
        feed = Feed(path, monitor)
        if source.fingerprint in ("", feed.fingerprint):
            return feed
    raise InputError(
        _("The feed has changed since this day was imported from it."),
        _("Put the earlier version back, or import the new one and solve again."),
        file=present[0],
    )
