"""The timetable editor: day types, trips, lines, places and their problems."""

from gui.timetable.pane import TimetablePane

__all__ = ["TimetablePane"]
