"""Which hard rules a route breaks, and by how much."""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from rvrp_model.problem import Day, Goods, trips_of
from rvrp_model.routes import Route, peak_of, with_other_half

Rule = Literal[
    "fixed", "behind", "on board", "fetch", "finished", "pair", "half a pair", "pin", "skill",
    "road", "capacity", "max_stops", "max_trips", "shift_end", "max_duty_minutes", "deadline",
]  # fmt: skip
_ROUNDING = 1e-6


class Breach(NamedTuple):
    """`name` is that of a skill or of a kind of load."""

    rule: Rule
    courier: int
    request: int | None = None
    value: float = math.nan
    limit: float = math.nan
    name: str = ""


class BreachError(Exception):
    def __init__(self, *breaches: Breach) -> None:
        super().__init__(*breaches)
        self.breaches = breaches


def bars(day: Day, courier: int, request: int) -> Iterator[Breach]:
    """The rules that keep a request from a courier, whatever its place."""
    requests = day.requests
    if requests.pair[request] and day.partners[request] < 0:
        yield Breach("half a pair", courier, request)
    if requests.pinned_to[request] not in ("", day.fleet.couriers[courier]):
        yield Breach("pin", courier, request)
    for skill in sorted(requests.skills[request] - day.fleet.skills[courier]):
        yield Breach("skill", courier, request, name=skill)


def breaches(day: Day, goods: Goods, courier: int, order: list[int], route: Route) -> list[Breach]:
    fleet, trips = day.fleet, trips_of(order)
    found = [b for trip in trips for stop in trip for b in bars(day, courier, stop)]
    for trip in trips if (day.partners >= 0).any() else ():
        pairs = (with_other_half(day, stop) for stop in trip)
        split = (pair for pair in pairs if [stop for stop in trip if stop in pair] != pair)
        found += [Breach("pair", courier, pair[0]) for pair in split]
    if not math.isfinite(route.drive):
        cut_off = (visit.request for visit in route.visits if not math.isfinite(visit.drive))
        return [*found, Breach("road", courier, next(cut_off, trips[-1][-1]))]
    for kind, name in enumerate(goods.names):
        peak = max((peak_of(goods, trip)[kind] for trip in trips), default=0.0)
        found.append(Breach("capacity", courier, None, peak, goods.capacities[courier, kind], name))
    duty = route.finish - route.start
    found += [
        Breach("max_stops", courier, None, len(route.visits), fleet.max_stops[courier]),
        Breach("max_trips", courier, None, len(trips), fleet.max_trips[courier]),
        Breach("shift_end", courier, None, route.finish, fleet.shift_end[courier]),
        Breach("max_duty_minutes", courier, None, duty, fleet.max_duty_minutes[courier]),
    ]
    if day.requests.hard_deadlines:
        late = (visit for visit in route.visits if visit.late > _ROUNDING)
        found += [Breach("deadline", courier, v.request, v.start, v.start - v.late) for v in late]
    return [breach for breach in found if not breach.value <= breach.limit + _ROUNDING]
