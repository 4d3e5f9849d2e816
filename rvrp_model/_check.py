"""The plan checker. It shares no code with the planners, so that it can catch their mistakes."""

from collections import Counter
from collections.abc import Iterator

from rvrp_model._day import Day
from rvrp_model._schedule import Route, Schedule

_ROUNDING = 1e-5


def find_faults(day: Day, schedule: Schedule) -> list[str]:
    """Every broken hard rule and every misstated figure; empty for a sound schedule."""
    if tuple(route.courier for route in schedule.routes) != day.fleet.couriers:
        return ["the routes are not one for each courier"]
    count = Counter(visit.request for route in schedule.routes for visit in route.visits)
    count.update(schedule.unserved.keys())
    known = range(len(day.requests))
    if unknown := [i for i in count if i not in known]:
        return [f"request {i} is unknown" for i in unknown]
    faults = [
        f"request {i} is placed or explained {count[i]} times" for i in known if count[i] != 1
    ]
    for courier, route in enumerate(schedule.routes):
        faults += [f"{route.courier} {fault}" for fault in _route_faults(day, courier, route)]
    return faults


def _route_faults(day: Day, courier: int, route: Route) -> Iterator[str]:
    requests, fleet = day.requests, day.fleet
    here = depot = len(requests) + courier
    now, load = fleet.shift_start[courier], 0.0
    for visit in route.visits:
        i = visit.request
        leg = day.minutes[here, i]
        start = max(now + leg, requests.earliest[i])
        late = start - requests.latest[i] if start > requests.latest[i] else 0.0
        stated = (visit.drive, visit.arrival, visit.start, visit.departure, visit.late)
        if _differ(stated, (leg, now + leg, start, start + requests.service[i], late)):
            yield f"has wrong times at request {i}"
        if visit.customer != requests.customers[i]:
            yield f"names the wrong customer at request {i}"
        here, now, load = i, start + requests.service[i], load + requests.demand[i]
    leg = day.minutes[here, depot]
    stated_totals = (route.start, route.drive_home, route.finish, route.load)
    if _differ(stated_totals, (fleet.shift_start[courier], leg, now + leg, load)):
        yield "has wrong totals"
    if now + leg > fleet.shift_end[courier] + _ROUNDING:
        yield "returns after the shift's end"
    if load > fleet.capacity[courier] + _ROUNDING:
        yield "is over capacity"


def _differ(stated: tuple[float, ...], true: tuple[float, ...]) -> bool:
    return any(a != b and not abs(a - b) <= _ROUNDING for a, b in zip(stated, true, strict=True))
