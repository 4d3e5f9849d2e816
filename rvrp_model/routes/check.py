"""The plan checker. It shares no code with the planners, so that it can catch their mistakes."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from rvrp_model.problem import Day
from rvrp_model.routes.check_loads import trip_faults
from rvrp_model.routes.schedule import Route, Schedule, Visit

_ROUNDING, _TIE = 1e-5, 1e-9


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
    trips = [
        [v.request for v in route.visits if v.trip == n] for n in range(1, len(route.reloads) + 2)
    ]
    numbers = [reload.trip for reload in route.reloads]
    if [i for trip in trips for i in trip] != [visit.request for visit in route.visits] or (
        numbers and (numbers != list(range(2, len(trips) + 1)) or not all(trips))
    ):
        yield "has its trips out of order, or an empty one"
        return
    ready = [max((requests.ready_at[i] for i in trip), default=0.0) for trip in trips]
    yield from _departure_faults(day, courier, route, ready[0])
    yield from _break_faults(day, courier, route)
    yield from _time_faults(day, courier, route, ready)
    for trip in trips:
        yield from trip_faults(day, courier, trip)
    for visit in route.visits:
        i = visit.request
        if visit.customer != requests.customers[i]:
            yield f"names the wrong customer at request {i}"
        if requests.pinned_to[i] not in ("", route.courier):
            yield f"serves request {i}, which is pinned to another"
        if requests.skills[i] - fleet.skills[courier]:
            yield f"lacks a skill for request {i}"
    if len(trips) > fleet.max_trips[courier]:
        yield "makes too many trips"
    if len(route.visits) > fleet.max_stops[courier]:
        yield "makes too many stops"


def _departure_faults(day: Day, courier: int, route: Route, ready: float) -> Iterator[str]:
    fleet = day.fleet
    first, rest = max(fleet.shift_start[courier], ready), fleet.break_minutes[courier]
    if rest and first > fleet.break_latest[courier] - rest:  # the break comes first
        first = max(first, fleet.break_earliest[courier] + rest)
    if route.start < fleet.shift_start[courier] - _ROUNDING:
        yield "leaves before the shift's start"
    elif route.start < ready - _ROUNDING:
        yield "leaves before the goods are ready"
    if route.start > first + _ROUNDING and not fleet.flexible_departure:
        yield "does not leave at the shift's start"


def _time_faults(day: Day, courier: int, route: Route, ready: list[float]) -> Iterator[str]:
    requests, fleet = day.requests, day.fleet
    here = depot = len(requests) + courier
    now = route.start
    for call in route.calls:
        there = call.request if isinstance(call, Visit) else depot
        leg, arrival = _driven(day, courier, route, now, day.minutes[here, there])
        rest = _rest_within(route, arrival, call.departure)
        rested = (route.break_start or 0.0) + rest if rest else arrival
        if isinstance(call, Visit):
            start, where = _first_start(day, there, rested), f"request {there}"
            now, latest = start + requests.service[there], requests.latest[there]
            late = start - latest if start > latest else 0.0
            if requests.hard_deadlines and late > _ROUNDING:
                yield f"misses the hard deadline of request {there}"
        else:
            start, where = max(rested, ready[call.trip - 1]), f"the reload for trip {call.trip}"
            now, late = start + fleet.reload_minutes[courier], 0.0
        stated = (call.drive, call.arrival, call.rest, call.start, call.departure)
        if _differ((*stated, getattr(call, "late", 0.0)), (leg, arrival, rest, start, now, late)):
            yield f"has wrong times at {where}"
        here = there
    goes_on = route.visits and fleet.returns[courier]
    leg, back = _driven(
        day, courier, route, now, day.minutes[here, day.ends[courier]] if goes_on else 0.0
    )
    load = sum(requests.demand[visit.request] for visit in route.visits)
    if _differ((route.drive_home, route.finish, route.load), (leg, back, load)):
        yield "has wrong totals"
    if back > fleet.shift_end[courier] + _ROUNDING:
        yield "returns after the shift's end"
    if back - route.start > fleet.max_duty_minutes[courier] + _ROUNDING:
        yield "is on duty for too long"


def _first_start(day: Day, request: int, wanted: float) -> float:
    start: float = max(wanted, day.requests.earliest[request])
    for closes, opens in day.requests.gaps[request].tolist():
        start = opens if closes + _TIE < start < opens else start
    return start


def _driven(day: Day, courier: int, route: Route, left: float, way: float) -> tuple[float, float]:
    """The minutes of driving and the arrival, with any break that falls on the way."""
    way /= day.fleet.speed_factor[courier]
    minutes = _in_traffic(day, left, way)
    if not (rest := _rest_within(route, left, left + minutes)):
        return minutes, left + minutes
    if day.fleet.rush and route.break_start is not None and way < math.inf:
        way -= _covered(day, left, route.break_start)
        minutes = route.break_start - left + _in_traffic(day, route.break_start + rest, way)
    return minutes, left + minutes + rest


def _covered(day: Day, first: float, last: float) -> float:
    """How many minutes of free-flowing driving fit between two times."""
    rush = day.fleet.rush
    return (
        last - first - sum(max(min(last, b) - max(first, a), 0) * (1 - 1 / f) for a, b, f in rush)
    )


def _in_traffic(day: Day, left: float, way: float) -> float:
    if not (day.fleet.rush and way < math.inf):
        return way
    changes = sorted({left, *(at for period in day.fleet.rush for at in period[:2] if at > left)})
    changes.append(changes[-1] + way + 1)
    return float(np.interp(way, [_covered(day, left, at) for at in changes], changes)) - left


def _break_faults(day: Day, courier: int, route: Route) -> Iterator[str]:
    fleet = day.fleet
    if not (route.visits and fleet.break_minutes[courier]):
        return
    if route.break_start is None or route.break_minutes != fleet.break_minutes[courier]:
        yield "does not get the whole break"
        return
    begins, ends = (
        route.break_start + _ROUNDING,
        route.break_start + route.break_minutes - _ROUNDING,
    )
    if begins < fleet.break_earliest[courier] or ends > fleet.break_latest[courier]:
        yield "has the break outside its window"
    if any(visit.start < ends and visit.departure > begins for visit in route.calls):
        yield "serves during the break"
    if begins < route.start < ends:
        yield "leaves during the break"


def _rest_within(route: Route, first: float, last: float) -> float:
    """The break's length if it starts at or after `first`, and before `last`."""
    starts = route.break_start is not None and first <= route.break_start + _TIE < last
    return route.break_minutes if starts else 0.0


def _differ(stated: tuple[float, ...], true: tuple[float, ...]) -> bool:
    return any(a != b and not abs(a - b) <= _ROUNDING for a, b in zip(stated, true, strict=True))
