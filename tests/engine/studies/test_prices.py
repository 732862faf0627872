import math

from hypothesis import given
from hypothesis import strategies as st

from engine.studies.prices import Offer, exact_price_ranges, price_ranges


def test_ranges_meet_where_neighbours_tie():
    offers = [Offer(300, 0), Offer(200, 2), Offer(100, 7)]
    assert price_ranges(offers, [Offer(0, 17)]) == [(50, math.inf), (20, 50), (10, 20)]


def test_no_price_chooses_an_offer_above_the_hull():
    offers = [Offer(300, 0), Offer(200, 5), Offer(100, 6)]
    assert price_ranges(offers, [])[1] is None


def test_an_offer_in_line_with_its_neighbours_has_a_single_price():
    assert price_ranges([Offer(300, 0), Offer(200, 2), Offer(100, 4)], [])[1] == (50, 50)


@given(st.lists(st.builds(Offer, st.integers(0, 99), st.integers(1, 20)), min_size=1, max_size=12))
def test_asking_for_optima_finds_the_ranges_against_every_offer(others):
    everything = [Offer(100, 0), *others]

    def best_at(price):
        return min(everything, key=lambda offer: offer.total(price))

    shown = everything[:3]
    assert exact_price_ranges(shown, [], best_at) == price_ranges(shown, everything)
