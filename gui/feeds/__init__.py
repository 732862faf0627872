"""Choosing what to import from a GTFS feed."""

from gui.feeds.dialog import FeedDialog

__all__ = ["FeedDialog"]
