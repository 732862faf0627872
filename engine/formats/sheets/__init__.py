"""Timetables and deadheads read from spreadsheets.

workbook    a file as sheets of text
selection   a plan for each sheet, from `guessing` and the user's `choices`
trip_list, grid, departures, deadheads   the readers of the layouts
reading     all the sheets together as a project
preview     the same for the dialog, with the `memory` of earlier choices
"""
