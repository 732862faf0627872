"""Remembering which feed a day came from, and finding that very feed again."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qs, urlencode

from engine.errors import InputError
from engine.formats.gtfs.feed import Feed
from engine.i18n import _
from engine.progress import Monitor

_DETAILS = "#feed="


class Origin(NamedTuple):
    """`routes` are those imported: of any other, a trip missing from the day was never in it."""

    path: Path
    fingerprint: str
    routes: frozenset[str]

    @classmethod
    def of(cls, feed: Feed, routes: Collection[str]) -> "Origin":
        return cls(feed.path.absolute(), feed.fingerprint, frozenset(routes))

    @classmethod
    def parse(cls, address: str) -> "Origin":
        """A bare path is taken on trust."""
        path, mark, details = address.rpartition(_DETAILS)
        if not mark:
            return cls(Path(address), "", frozenset())
        fingerprint, _and, query = details.partition("&")
        routes = parse_qs(query, keep_blank_values=True).get("route", ())
        return cls(Path(path), fingerprint, frozenset(routes))

    def address(self) -> str:
        """The text of a `FeedSource`: the path, and the rest as the fragment of a URL."""
        routes = urlencode([("route", route) for route in sorted(self.routes)])
        return f"{self.path}{_DETAILS}{self.fingerprint}&{routes}"

    def reopen(self, output: Path, monitor: Monitor) -> Feed:
        """Look where it was, then beside `output`, which serves a project on another computer."""
        name = str(self.path).replace("\\", "/").rpartition("/")[2]
        present = [path for path in (self.path, output.parent / name) if os.path.exists(path)]  # noqa: PTH110
        if not present:
            raise InputError(
                _("The feed that this day was imported from is no longer there."),
                _("Put it back, or copy it into the folder you are exporting to."),
                file=self.path,
            )
        for path in dict.fromkeys(present):
            feed = Feed(path, monitor)
            if self.fingerprint in ("", feed.fingerprint):
                return feed
        raise InputError(
            _("The feed has changed since this day was imported from it."),
            _("Put the earlier version back, or import the new one and solve again."),
            file=present[0],
        )
