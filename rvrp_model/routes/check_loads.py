"""The checker's part for pairs and loads. Like the rest, it shares no code with the planners."""

import math
from collections.abc import Iterator

from rvrp_model.problem import Day, Floats
from rvrp_model.routes.breaches import Breach

_ROUNDING = 1e-5


def trip_breaches(day: Day, courier: int, trip: list[int]) -> Iterator[Breach]:
    requests, fleet, nothing = day.requests, day.fleet, 0 * day.requests.demand
    kinds = {"": (requests.demand, requests.pickup, fleet.capacity[courier])} | {
        name: (
            requests.demands.get(name, nothing),
            requests.pickups.get(name, nothing),
            own[courier],
        )
        for name, own in fleet.capacities.items()
    }
    source = {}  # by the second of each pair, its first
    for name in sorted({requests.pair[i] for i in trip} - {""}):
        here = [i for i in trip if requests.pair[i] == name]
        picks_up = [any(p[i] for p in (requests.pickup, *requests.pickups.values())) for i in here]
        if picks_up != [True, False] or (requests.pair == name).sum() != 2:
            yield Breach("pair", courier, here[0])
        else:
            source[here[1]] = here[0]
    for name, (demand, pickup, capacity) in kinds.items():
        peak = _highest(trip, demand, pickup, source) if capacity < math.inf else 0.0
        if peak > capacity + _ROUNDING:
            yield Breach("capacity", courier, None, peak, float(capacity), name)


def _highest(trip: list[int], demand: Floats, pickup: Floats, source: dict[int, int]) -> float:
    brought = {i: pickup[source[i]] if i in source else 0.0 for i in trip}
    highest = load = sum(max(demand[i] - brought[i], 0.0) for i in trip)
    for i in trip:
        load += pickup[i] - (demand[i] or brought[i])
        highest = max(highest, load)
    return float(highest)
