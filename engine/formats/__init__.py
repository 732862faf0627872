"""Reading and writing files: spreadsheets, GTFS feeds and projects."""

from engine.formats.loading import load

__all__ = ["load"]
