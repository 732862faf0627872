from dataclasses import fields

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from engine.editing.patching import patched
from engine.model.trips import Trip, TripColumns, Trips

NAMES, TIMES = st.sampled_from("AB"), st.integers(0, 9)
TRIPS = st.builds(Trip, NAMES, NAMES, NAMES, TIMES, st.sampled_from("ABC"), TIMES)


@given(st.lists(TRIPS, min_size=4, max_size=6), st.dictionaries(st.integers(0, 3), TRIPS))
def test_patched_columns_equal_rebuilt_ones(before, changes):
    trips = patched(Trips(before), changes)
    assert list(trips) == [changes.get(row, trip) for row, trip in enumerate(before)]
    rebuilt = Trips(trips).columns
    for name in (*(field.name for field in fields(TripColumns)), "order"):
        assert np.array_equal(getattr(trips.columns, name), getattr(rebuilt, name))
    assert trips.columns.index == rebuilt.index
