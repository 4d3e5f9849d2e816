"""What each request does to the load on board."""

from typing import NamedTuple

import numpy as np

from rvrp_model.problem.columns import Floats
from rvrp_model.problem.day import Day
from rvrp_model.problem.requests import ALONE, picks_up


class Goods(NamedTuple):
    """Amounts by request, with a column for each kind of load. The plain kind has no name."""

    names: list[str]
    loaded: Floats  # by request: what it has on board from the start of the trip
    change: Floats  # by request: what its stop adds, or takes off if negative
    capacities: Floats  # by courier


def goods_of(day: Day) -> Goods:
    """Work out what each request loads and unloads.

    The second of a pair gets its demand out of the first's pick-up, and the rest from the depot.
    With no demand it gets the whole pick-up.
    """
    requests, fleet = day.requests, day.fleet
    names = list(dict.fromkeys([*requests.demands, *requests.pickups]))

    def table(plain: Floats, named: dict[str, Floats], missing: float) -> Floats:
        return np.column_stack(
            [plain, *(named.get(n, np.full(len(plain), missing)) for n in names)]
        )

    demand = table(requests.demand, requests.demands, 0.0)
    pickup = table(requests.pickup, requests.pickups, 0.0)
    seconds = np.flatnonzero((day.partners != ALONE) & ~picks_up(requests))
    brought, loaded = pickup[day.partners[seconds]], demand.copy()
    demand[seconds] = np.where(demand[seconds] > 0, demand[seconds], brought)
    loaded[seconds] = np.maximum(demand[seconds] - brought, 0.0)
    capacities = table(fleet.capacity, fleet.capacities, np.inf)
    return Goods(["", *names], loaded, pickup - demand, capacities)


def binding_goods(day: Day) -> Goods:
    """The goods of those kinds that some request has and some vehicle limits."""
    names, loaded, change, capacities = goods_of(day)
    binds = (loaded.any(axis=0) | change.any(axis=0)) & np.isfinite(capacities).any(axis=0)
    kept = [names[kind] for kind in np.flatnonzero(binds)]
    return Goods(kept, loaded[:, binds], change[:, binds], capacities[:, binds])
