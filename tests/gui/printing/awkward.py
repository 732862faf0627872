"""A small project with everything that could break a layout."""

import datetime

from engine.model.places import Places
from engine.model.project import Day, Letterhead, Project
from engine.model.rules import Rules
from engine.model.schedule import Block, Schedule
from engine.model.timetable import Line
from engine.model.trips import TimingPoint
from tests.builders import trip

MARKUP = "<b>Praça</b> &amp; <img src=x> {0} %s"
JAPANESE = "東室蘭駅東口バスターミナル"
LONG = "Terminal Rodoviário Metropolitano Governador São João da Boa Esperança, plataforma 12"
LONG_LINE = "Expresso Noturno Aeroporto"
UNBROKEN = "W" * 70


def awkward_project(logo=b"", note="Call the gate\nbefore leaving"):
    points = (TimingPoint(LONG, 300), TimingPoint("Žirmūnai", 600), TimingPoint(MARKUP, 900))
    trips = [
        trip("early", "0:05", "0:50", MARKUP, LONG, "<i>1", timing_points=points),
        trip(UNBROKEN, "1:10:30", "2:00", LONG, JAPANESE, LONG_LINE, notes=note),
        trip("zero", "2:20", "2:20", MARKUP, MARKUP, "<i>1"),
        trip("dropped", "12:00", "12:40", MARKUP, JAPANESE, "<i>1"),
        trip("noon", "12:10", "13:00", MARKUP, UNBROKEN, "<i>1", direction="Ida"),
        trip("late", "23:40", "25:10", UNBROKEN, "Αθήνα محطة", "室1"),
    ]
    names = [MARKUP, LONG, JAPANESE, UNBROKEN, "Αθήνα محطة", "Depot"]
    places = Places(deadheads={(a, b): 600 for a in names for b in names if a != b})
    blocks = (
        Block("1", ("early", UNBROKEN, "zero", "noon"), LONG, MARKUP, note),
        Block("2", ("late",)),
    )
    days = (
        Day("Dia útil <u>escolar</u>", trips, Schedule(blocks, ("dropped",), stale=True)),
        Day("Sábado", trips[:2]),
    )
    letterhead = Letterhead(f"{MARKUP} {LONG}", logo, datetime.date(2027, 1, 4))
    return Project(days, places, {LONG_LINE: Line(LONG)}, Rules(), letterhead)
