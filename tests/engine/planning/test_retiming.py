from hypothesis import given
from hypothesis import strategies as st

from engine.limits import MAX_CLOCK_SECONDS
from engine.model.evaluation import evaluate
from engine.model.schedule import Locks
from engine.model.timetable import Timetable
from engine.planning.retiming import consequences, within_the_day
from tests.engine.planning.depot import RULES, TIMETABLE, A, B, F, evaluated


@given(st.sets(st.integers(0, 5), min_size=1), st.integers(-300, 300))
def test_the_warning_is_a_fault_of_the_retimed_timetable(trips, minutes):
    now = evaluated()
    rows = [row.shifted(minutes * 60 * (n in trips)) for n, row in enumerate(TIMETABLE.trips)]
    faults = evaluate(Timetable(rows, TIMETABLE.places), RULES, now.schedule).faults
    warning = consequences(now, Locks(), sorted(trips), minutes * 60).warning
    assert warning == (faults[0].message if faults else "")


def test_a_lock_is_released_only_when_it_can_no_longer_be_run():
    locks = Locks(locked=frozenset({("a", "b")}))
    assert not consequences(evaluated(), locks, [B], -20 * 60).released
    assert consequences(evaluated(), locks, [B], -21 * 60).released == locks


def test_a_shift_stops_at_the_ends_of_the_service_day():
    assert within_the_day(evaluated(), [A, F], -10 * 3600) == -6 * 3600
    assert within_the_day(evaluated(), [A, F], 10**6) == MAX_CLOCK_SECONDS - 13 * 3600
