"""The plan checker. It shares no code with the planners, so that it can catch their mistakes."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from rvrp_model.problem import Day
from rvrp_model.routes.breaches import Breach
from rvrp_model.routes.check_loads import trip_breaches
from rvrp_model.routes.schedule import Route, Schedule, Visit

_ROUNDING, _TIE = 1e-5, 1e-9


def find_faults(day: Day, schedule: Schedule) -> list[str]:
    """Every broken hard rule and every misstated figure, in words; empty for a sound schedule."""
    names = day.fleet.couriers
    return [
        found.in_words() if found.courier is None else f"{names[found.courier]} {found.in_words()}"
        for found in find_breaches(day, schedule)
    ]


def find_breaches(day: Day, schedule: Schedule) -> list[Breach]:
    if tuple(route.courier for route in schedule.routes) != day.fleet.couriers:
        return [Breach("routes")]
    count = Counter(visit.request for route in schedule.routes for visit in route.visits)
    count.update(schedule.unserved.keys())
    known = range(len(day.requests))
    if unknown := [i for i in count if i not in known]:
        return [Breach("unknown", None, i) for i in unknown]
    found = [Breach("count", None, i, count[i]) for i in known if count[i] != 1]
    for courier, route in enumerate(schedule.routes):
        found += route_breaches(day, courier, route)
    return found


def route_breaches(day: Day, courier: int, route: Route) -> Iterator[Breach]:
    requests, fleet = day.requests, day.fleet
    trips = [
        [v.request for v in route.visits if v.trip == n] for n in range(1, len(route.reloads) + 2)
    ]
    numbers = [reload.trip for reload in route.reloads]
    if [i for trip in trips for i in trip] != [visit.request for visit in route.visits] or (
        numbers and (numbers != list(range(2, len(trips) + 1)) or not all(trips))
    ):
        yield Breach("trips", courier)
        return
    ready = [max((requests.ready_at[i] for i in trip), default=0.0) for trip in trips]
    yield from _departure_breaches(day, courier, route, ready[0])
    yield from _break_breaches(day, courier, route)
    yield from _time_breaches(day, courier, route, ready)
    for trip in trips:
        yield from trip_breaches(day, courier, trip)
    for visit in route.visits:
        if visit.customer != requests.customers[visit.request]:
            yield Breach("customer", courier, visit.request)
        yield from bars(day, courier, visit.request)
    yield from _over("max_trips", courier, len(trips), fleet.max_trips[courier])
    yield from _over("max_stops", courier, len(route.visits), fleet.max_stops[courier])
    if day.kilometres is not None and route.visits:
        depot = len(requests) + courier
        path = [depot, *(getattr(call, "request", depot) for call in route.calls)]
        kilometres = day.kilometres[path, [*path[1:], day.ends[courier]]].sum()
        yield from _over("max_km", courier, kilometres, fleet.max_km[courier])


def bars(day: Day, courier: int, request: int) -> Iterator[Breach]:
    """The rules that keep a request from a courier, whatever its place."""
    requests = day.requests
    if requests.pair[request] and day.partners[request] < 0:
        yield Breach("half a pair", courier, request)
    if requests.pinned_to[request] not in ("", day.fleet.couriers[courier]):
        yield Breach("pin", courier, request)
    for skill in sorted(requests.skills[request] - day.fleet.skills[courier]):
        yield Breach("skill", courier, request, name=skill)


def _over(rule: str, courier: int, value: float, limit: float) -> Iterator[Breach]:
    if value > limit + _ROUNDING:
        yield Breach(rule, courier, None, float(value), float(limit))


def _departure_breaches(day: Day, courier: int, route: Route, ready: float) -> Iterator[Breach]:
    fleet = day.fleet
    first, rest = max(fleet.shift_start[courier], ready), fleet.break_minutes[courier]
    if rest and fleet.has_break_window[courier] and first > fleet.break_latest[courier] - rest:
        first = max(first, fleet.break_earliest[courier] + rest)  # the break comes first
    if route.start < fleet.shift_start[courier] - _ROUNDING:
        yield Breach("before the shift", courier)
    elif route.start < ready - _ROUNDING:
        yield Breach("before the goods", courier)
    if route.start > first + _ROUNDING and not fleet.flexible_departure:
        yield Breach("put off", courier)


def _time_breaches(day: Day, courier: int, route: Route, ready: list[float]) -> Iterator[Breach]:
    requests, fleet = day.requests, day.fleet
    here = depot = len(requests) + courier
    now = route.start
    for call in route.calls:
        there = call.request if isinstance(call, Visit) else depot
        leg, arrival = _driven(day, courier, route, now, day.minutes[here, there])
        rest = _rest_within(route, arrival, call.departure)
        rested = (route.break_start or 0.0) + rest if rest else arrival
        if isinstance(call, Visit):
            if call.is_put_off and requests.pair[there]:
                rested = max(rested, call.start)
            start, where = _first_start(day, there, rested), f"request {there}"
            now, latest = start + requests.service[there], requests.latest[there]
            late = start - latest if start > latest else 0.0
            if requests.hard_deadlines and late > _ROUNDING:
                yield Breach("deadline", courier, there, start, latest)
        else:
            start, where = max(rested, ready[call.trip - 1]), f"the reload for trip {call.trip}"
            now, late = start + fleet.reload_minutes[courier], 0.0
        stated = (call.drive, call.arrival, call.rest, call.start, call.departure)
        if _differ((*stated, getattr(call, "late", 0.0)), (leg, arrival, rest, start, now, late)):
            yield Breach("times", courier, name=where)
        here = there
    goes_on = route.visits and fleet.returns[courier]
    leg, back = _driven(
        day, courier, route, now, day.minutes[here, day.ends[courier]] if goes_on else 0.0
    )
    load = sum(requests.demand[visit.request] for visit in route.visits)
    if _differ((route.drive_home, route.finish, route.load), (leg, back, load)):
        yield Breach("totals", courier)
    if back == math.inf:
        cut_off = (visit for visit in route.visits if visit.start == math.inf)
        yield Breach("road", courier, next(cut_off, route.visits[-1]).request)
    yield from _over("shift_end", courier, back, fleet.shift_end[courier])
    yield from _over(
        "max_duty_minutes", courier, back - route.start, fleet.max_duty_minutes[courier]
    )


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


def _break_breaches(day: Day, courier: int, route: Route) -> Iterator[Breach]:
    fleet, rest = day.fleet, day.fleet.break_minutes[courier]
    duty, pause = route.finish - route.start, route.break_start
    work = duty - route.wait
    if pause is not None and route.start <= pause + _TIE < route.finish:
        waited = sum(max(min(call.start, pause) - call.arrival, 0.0) for call in route.calls)
        before = pause - route.start - waited
        work = max(before, work - rest - before)
    yield from _over("max_work_minutes", courier, work, fleet.max_work_minutes[courier])
    has_window = fleet.has_break_window[courier]
    is_short = not has_window and duty <= fleet.work_before_break[courier] + _ROUNDING
    if not (route.visits and rest) or (is_short and route.break_start is None):
        return
    if route.break_start is None or route.break_minutes != rest:
        yield Breach("no break", courier)
        return
    begins, ends = route.break_start + _ROUNDING, route.break_start + rest - _ROUNDING
    if begins < fleet.break_earliest[courier] or ends > fleet.break_latest[courier]:
        yield Breach("break window", courier)
    if not (has_window or route.start < begins < ends < route.finish):
        yield Breach("break outside the work", courier)
    if any(visit.start < ends and visit.departure > begins for visit in route.calls):
        yield Breach("serves in the break", courier)
    if begins < route.start < ends:
        yield Breach("leaves in the break", courier)


def _rest_within(route: Route, first: float, last: float) -> float:
    """The break's length if it starts at or after `first`, and before `last`."""
    starts = route.break_start is not None and first <= route.break_start + _TIE < last
    return route.break_minutes if starts else 0.0


def _differ(stated: tuple[float, ...], true: tuple[float, ...]) -> bool:
    return any(a != b and not abs(a - b) <= _ROUNDING for a, b in zip(stated, true, strict=True))
