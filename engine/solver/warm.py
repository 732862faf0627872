"""Carrying a flow and its potentials over to an edited timetable."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np

from engine.model.places import UNREACHABLE
from engine.model.trips import Flags, Ints, TripColumns
from engine.progress import Monitor
from engine.solver.arcs import Arcs, joined, link_arcs
from engine.solver.circulation import UNSET
from engine.solver.generation import FIRST_ARCS_A_TRIP, Optimum, Start
from engine.solver.network import NO_LIMIT, NOBODY, Network
from engine.solver.plans import first_in
from engine.solver.pricing import ANY_COST, Pricer

# Each new or moved trip is tried against all others, so past this many a cold start is quicker.
_MOST_EDITED_TRIPS = 500
_MOST_ARCS_A_TRIP = 24


@dataclass(frozen=True, eq=False)
class WarmStart:
    columns: TripColumns
    optimum: Optimum

    def start_for(self, columns: TripColumns, pricer: Pricer, monitor: Monitor) -> Start | None:
        """None when so much has changed that the earlier solution is no help."""
        old, network = self.optimum, pricer.network
        trips, old_trips = len(network.line), len(old.plan)
        if not _same_scale(old.network, network):
            return None
        # The spare last entry lets NOBODY stand for itself.
        now = np.append(self._new_numbers(columns, network), NOBODY)
        kept = np.flatnonzero(now[:-1] != NOBODY)
        edited = np.ones(trips, dtype=bool)
        edited[now[kept]] = False
        if edited.sum() > _MOST_EDITED_TRIPS or not len(kept):
            return None
        potential = np.full(2 * trips + 2, UNSET)
        potential[now[kept]] = old.potential[kept]
        potential[now[kept] + trips] = old.potential[kept + old_trips]
        potential[-2:] = old.potential[2 * old_trips : 2 * old_trips + 2]
        successor = np.full(trips, NOBODY)
        first, last = np.zeros(trips, dtype=bool), np.zeros(trips, dtype=bool)
        successor[now[kept]] = now[old.plan[kept]]
        first[now[kept]], last[now[kept]] = first_in(old.plan)[kept], old.plan[kept] == NOBODY
        links = [self._surviving_links(now, network)]
        if edited.any():
            new = np.flatnonzero(edited)
            links += [_price_start(network, potential, edited, trip) for trip in new]
            potential[new] = 0
            links.append(pricer.cheapest(potential, ANY_COST, FIRST_ARCS_A_TRIP, monitor, new))
        return Start(joined(*links), potential, successor, first, last)

    def _new_numbers(self, columns: TripColumns, network: Network) -> Ints:
        """Each earlier trip's number now; NOBODY where it has gone or its times have changed."""
        old = self.optimum.network
        if columns.ids == self.columns.ids:
            index = self.columns.order
        else:
            found = map(columns.index.get, self.columns.ids, repeat(NOBODY))
            index = np.fromiter(found, np.int64)[self.columns.order]
        now = np.append(columns.rank, NOBODY)[index]
        known = np.flatnonzero(now != NOBODY)
        moved = (old.departure[known] != network.departure[now[known]]) | (
            old.arrival[known] != network.arrival[now[known]]
        )
        now[known[moved]] = NOBODY
        return now

    def _surviving_links(self, now: Ints, network: Network) -> Arcs:
        links, trips = self.optimum.links, len(self.optimum.plan)
        if len(links.tail) > _MOST_ARCS_A_TRIP * trips:
            slack = links.reduced_cost(self.optimum.potential)
            links = links.where(slack < np.quantile(slack, 0.6))
        before, after = now[links.tail], now[links.head - trips]
        # A pair that lost a trip becomes (0, 0), which is no arc.
        lost = (before == NOBODY) | (after == NOBODY)
        before[lost] = after[lost] = 0
        return link_arcs(network, before, after)


def _same_scale(old: Network, new: Network) -> bool:
    """Potentials found under a fleet limit are of the size of its omission costs."""
    limit_lifted = old.fleet != NO_LIMIT and new.fleet == NO_LIMIT
    return (old.driving, old.waiting) == (new.driving, new.waiting) and not limit_lifted


def _price_start(network: Network, potential: Ints, edited: Flags, trip: int) -> Arcs:
    """Give a new trip's start the highest potential that leaves every arc into it in kilter."""
    trips = len(edited)
    before = np.flatnonzero(~edited[:trip])
    into = link_arcs(network, before, np.full(len(before), trip))
    offers = potential[into.tail] + into.cost
    from_depot = network.driving * (network.pull_out[trip] % UNREACHABLE)
    potential[trips + trip] = offers.min(initial=potential[2 * trips] + from_depot)
    best = np.argsort(offers, kind="stable")[:FIRST_ARCS_A_TRIP]
    return Arcs(*(column[best] for column in into))
