"""A project that uses every part of the model, and a strategy for any project."""

import datetime

from hypothesis import strategies as st

from engine.model.places import Place, Places
from engine.model.project import CURRENT, Day, FeedSource, Letterhead, Project, Scenario
from engine.model.rules import KeepBand, Rules
from engine.model.schedule import Block, Locks, Schedule
from engine.model.timetable import Line, OccupancyBand
from engine.model.trips import TimingPoint, Trip
from tests.builders import schedule, trip


def full_project():
    """What version-1.arcgenx holds. No field has its default everywhere."""
    points = (TimingPoint("Praça", 600), TimingPoint("Mercado", 900))
    details = {"occupancy": 0.85, "keep": True, "layover": 7.5, "direction": "ida", "km": 12.4}
    trips = [
        trip("a", "6:00", "6:40", "Centro", "Praia", timing_points=points, **details),
        trip("b", "7:00:30", "7:40", "Praia", "Centro", notes='School days\n"only"'),
        trip("c", "24:50", "25:30", "Centro", "Praia", "2", timing_points=points),
        trip("d", "8:00", "8:30", "Centro", "Centro", "2"),
    ]
    blocks = (Block("1", ("a", "b"), "Early", "4021", "Refuel"), Block("2", ("c",)))
    flags = {"proven_optimal": True, "edited": True, "stale": True}
    rules = Rules(
        layover=5,
        layover_percent=10,
        min_depot_stay=45,
        k1=1.25,
        k2=0.5,
        vehicle_cost=5000,
        interlining="none",
        line_change_cost=3,
        omit="occupancy",
        max_vehicles=2,
        keep_first_last=True,
        max_consecutive=1,
        keep_bands=(KeepBand("1", 21600, 32400),),
        change_cost=4,
        time_limit=10,
    )
    weekday = Day(
        "Dia útil",
        trips,
        Schedule(blocks, ("d",), changed=frozenset("b"), **flags),
        Locks(frozenset({("a", "b")}), frozenset({("b", "d")}), frozenset("a"), frozenset("c")),
        (Scenario(CURRENT, Rules(omit_cost=900), schedule("a b d", "c", imported=True)),),
        FeedSource("feed.zip", datetime.date(2025, 3, 31), "1a2b3c4d", frozenset({"7", "7A"})),
    )
    places = Places(
        {"Centro": Place(-23.93, -46.33, 8), "Praia": Place()},
        {("Garagem", "Centro"): 600, ("Centro", "Praia"): 750, ("Praia", "Centro"): None},
        ("Garagem",),
        1.4,
        22,
    )
    lines = {"1": Line("Centro – Praia", "#1a7f37", (OccupancyBand(21600, 32400, 0.9),))}
    letterhead = Letterhead("Viação Exemplo", b"\x89PNG\x00", datetime.date(2025, 4, 1))
    return Project((weekday, Day("Domingo")), places, lines, rules, letterhead)


def _tuples(item, most=3, least=0):
    return st.lists(item, min_size=least, max_size=most).map(tuple)


def _maybe(lowest, highest):
    return st.none() | st.floats(lowest, highest)


_text = st.text(max_size=4) | st.sampled_from(["\ud83d", "\\", "\u2028", "<b>", "null"])
_clock = st.integers(-3600, 80 * 3600)
_pair = st.tuples(_text, _text)
_ids = st.frozensets(_text, max_size=3)
_pairs = st.frozensets(_pair, max_size=2)
_trips = st.builds(
    Trip,
    *(_text, _text, _text, _clock, _text, _clock),
    *(_maybe(0, 10), st.booleans(), _maybe(0, 10_000), _text, _maybe(0, 999), _text),
    _tuples(st.builds(TimingPoint, st.sampled_from("AB"), st.integers(0, 2))),
)
_schedules = st.builds(
    Schedule,
    _tuples(st.builds(Block, _text, _tuples(_text), _text, _text, _text)),
    _tuples(_text),
    *[st.booleans()] * 4,
    _ids,
)
_rules = st.builds(
    Rules,
    layover=st.floats(0, 10_000),
    vehicle_cost=st.floats(0, 1e9),
    max_vehicles=st.none() | st.integers(0, 99),
    keep_bands=_tuples(st.builds(KeepBand, _text, _clock, _clock)),
)
_days = st.builds(
    Day,
    _text,
    _tuples(_trips, 5),
    st.none() | _schedules,
    st.builds(Locks, _pairs, _pairs, _ids, _ids),
    _tuples(st.builds(Scenario, _text, _rules, _schedules), 1),
    st.none() | st.builds(FeedSource, _text, st.dates(), _text, st.frozensets(_text)),
)
_place = st.builds(Place, _maybe(-90, 90), _maybe(-180, 180), _maybe(0, 10_000))
_places = st.builds(
    Places,
    st.dictionaries(_text, _place, max_size=3),
    st.dictionaries(_pair, st.none() | st.integers(0, 600_000), max_size=4),
    _tuples(_text, least=1),
)
_bands = _tuples(st.builds(OccupancyBand, _clock, _clock, st.floats(0, 10)))
projects = st.builds(
    Project,
    _tuples(_days, 2, least=1),
    _places,
    st.dictionaries(_text, st.builds(Line, _text, st.just("#0a0B0c"), _bands), max_size=2),
    _rules,
    st.builds(Letterhead, _text, st.binary(max_size=9), st.none() | st.dates()),
)
