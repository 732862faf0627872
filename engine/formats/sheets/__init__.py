"""Timetables and deadheads read from spreadsheets.

workbook    a file as sheets of text
guessing    what each sheet holds, corrected by the user's `choices`
trip_list, grid, departures, deadheads, place_list    one reader for each layout
reading     all the sheets together as a project
"""
