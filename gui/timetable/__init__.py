"""The timetable editor: day types, trips, lines, places and their problems."""
