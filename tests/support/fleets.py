"""Tiny days that mix a fleet's rules, and their optimum by enumeration, apart from the engine."""

import math
from itertools import groupby, permutations, product

import numpy as np

import rvrp_model as model
from rvrp_model.problem import RELOAD
from rvrp_model.routes import tally

HORIZON = 240


def mixed_day(seed, size=5, couriers=2, hard_deadlines=None):
    """Each rule is on some of the days. Times are whole minutes."""
    random = np.random.default_rng(seed)

    def sometimes(chance, values, otherwise):
        return values if random.random() < chance else otherwise

    def numbers(low, high, count=size, share=1.0):
        return random.integers(low, high, count) * (random.random(count) < share)

    opens = numbers(0, 120, share=0.6)
    windows = [
        [(a, a + random.integers(10, 50)), (a + 70, a + random.integers(80, 120))][:count]
        for a, count in zip(opens, numbers(0, sometimes(0.6, 3, 2)), strict=True)
    ]
    pair, demand, pickup = [""] * size, numbers(1, 7), sometimes(0.5, numbers(1, 7, share=0.4), 0)
    pickup = pickup * np.ones(size)
    for first in range(0, size - 1, 2):
        if random.random() < 0.3:
            pair[first] = pair[first + 1] = f"p{first}"
            pickup[first : first + 2] = random.integers(1, 6), 0
            demand[first : first + 2] *= random.random(2) < 0.4
    costs = {
        "fixed_cost": numbers(0, 40, couriers),
        "cost_per_km": numbers(1, 4, couriers),
        "cost_per_hour": numbers(10, 60, couriers, 0.7),
    }
    costs = sometimes(0.4, costs, {})
    requests = model.Requests(
        model.Places([f"c{i}" for i in range(size)], 0, 0),
        windows=windows,
        service=numbers(0, 12),
        demand=demand,
        pickup=pickup,
        demands=sometimes(0.5, {"m3": numbers(0, 5)}, {}),
        pair=pair,
        ready_at=sometimes(0.4, numbers(0, 90, share=0.4), 0),
        skills=[["cold"] * (random.random() < 0.1) for _ in range(size)],
        hard_deadlines=bool(costs) or random.random() < 0.5,
    )
    has_ends, break_from = random.random() < 0.4, numbers(40, 100, couriers)
    fleet = model.Fleet(
        [f"k{k}" for k in range(couriers)],
        model.Places(["depot"], 0, 0),
        shift_start=numbers(0, 20, couriers),
        shift_end=numbers(170, HORIZON, couriers),
        capacity=numbers(6, 14, couriers) * (1 + size // 10),
        capacities={"m3": numbers(4, 10, couriers) * (1 + size // 10)},
        skills=[["cold"] * (k % 2 == 0) for k in range(couriers)],
        break_minutes=sometimes(0.3, 15, 0),
        break_earliest=break_from,
        break_latest=break_from + 45,
        flexible_departure=random.random() < 0.5,
        max_trips=sometimes(0.6, numbers(1, 4, couriers), 1),
        reload_minutes=numbers(0, 15, couriers),
        ends=model.Places(["garage"], 0, 0) if has_ends else None,
        returns=random.random(couriers) > 0.5 * has_ends,
        max_duty_minutes=sometimes(0.4, numbers(60, 160, couriers), math.inf),
        max_stops=sometimes(0.3, numbers(2, size, couriers), math.inf),
        speed_factor=sometimes(0.4, random.choice([0.5, 1.0, 1.25], couriers), 1.0),
        rush=sometimes(0.4, [(20, 70, 1.5), (130, 160, 2.0)], []),
        **costs,
    )
    points = random.uniform(0, 25, (size + 2, 2))
    at = points[[*range(size), *[size] * couriers, *[size + 1] * couriers * has_ends]]
    apart = np.ceil(np.hypot(*(at[:, None] - at).T))
    kilometres = apart * random.uniform(0.5, 1, apart.shape)
    fleet.max_km[:] = sometimes(0.25, numbers(30, 70, couriers), math.inf)
    fleet.max_work_minutes[:] = sometimes(0.2, numbers(70, 130, couriers), math.inf)
    if hard_deadlines is not None:
        requests.hard_deadlines = hard_deadlines
    return model.Day(requests, fleet, apart, kilometres)


def value_of(day, schedule):
    """The unserved, and then money, or else the avoidable minutes and those of reloading."""
    if day.fleet.has_costs:
        return len(schedule.unserved), sum(t.cost for t in tally(day, schedule, None))
    reloading = sum(r.departure - r.start for route in schedule.routes for r in route.reloads)
    return len(schedule.unserved), model.measure([schedule]).avoidable_minutes + reloading


def optimum(day, late_weight=1):
    """Over every sharing, order and place of reloads, and departures on the half minute."""
    size, best = len(day.requests), {frozenset(): 0.0}
    for courier in range(len(day.fleet)):
        own = {frozenset(): 0.0}
        for order in (o for count in range(1, size + 1) for o in permutations(range(size), count)):
            cost = min(
                (route_cost(day, courier, trips, late_weight) for trips in _splits(order)),
                default=0,
            )
            own[frozenset(order)] = min(cost, own.get(frozenset(order), math.inf))
        joined = {}
        for (theirs, before), (mine, cost) in product(best.items(), own.items()):
            if not theirs & mine and cost < math.inf:
                joined[theirs | mine] = min(before + cost, joined.get(theirs | mine, math.inf))
        best = joined
    return min((size - len(served), cost) for served, cost in best.items())


def _splits(order):
    for cuts in product((False, True), repeat=len(order) - 1):
        trips = [[order[0]]]
        for stop, is_cut in zip(order[1:], cuts, strict=True):
            trips += [[]] * is_cut
            trips[-1] = [*trips[-1], stop]
        yield trips


def route_cost(day, courier, trips, late_weight=1):
    """At the best departure. Infinite if it breaks a rule."""
    requests, fleet, stops = day.requests, day.fleet, [i for trip in trips for i in trip]
    if len(trips) > fleet.max_trips[courier] or len(stops) > fleet.max_stops[courier]:
        return math.inf
    if any(requests.skills[i] - fleet.skills[courier] for i in stops):
        return math.inf
    if not all(_carries(day, courier, trip) for trip in trips):
        return math.inf
    return _timed(day, courier, trips, late_weight)


def _carries(day, courier, trip):
    requests = day.requests
    load = sum(requests.demand[i] for i in trip)
    changes, on_board = [], {}
    for i in trip:
        name, change = requests.pair[i], requests.pickup[i] - requests.demand[i]
        if name and requests.pickup[i]:
            on_board[name] = requests.pickup[i]
        elif name:
            if name not in on_board:
                return False
            brought = on_board.pop(name)
            load, change = load - min(brought, requests.demand[i]), change or -brought
        changes.append(change)
    volume = sum(requests.demands["m3"][i] for i in trip) if requests.demands else 0
    fits = load + max(0, *np.cumsum(changes)) <= day.fleet.capacity[courier]
    return fits and not on_board and volume <= day.fleet.capacities["m3"][courier]


def _timed(day, courier, trips, late_weight):
    requests, fleet, depot = day.requests, day.fleet, day.depot(courier)
    rest, rest_from = fleet.break_minutes[courier], fleet.break_earliest[courier]
    rest_by = fleet.break_latest[courier] - rest
    left = np.arange(max(fleet.shift_start[courier], *requests.ready_at[trips[0]]), HORIZON, 0.5)
    left = left[(left <= rest_by) | (left >= rest_from + rest)]
    left = left if fleet.flexible_departure else left[:1]
    clock, flow = _flow(fleet)
    calls = [call for trip in trips for call in ((depot, trip), *((i, None) for i in trip))][1:]
    now, owed, here = left, rest * (left <= rest_by), depot
    most_work, before = fleet.max_work_minutes[courier], np.full(len(left), np.nan)
    rest_by = np.maximum(rest_from, np.minimum(rest_by, left + most_work))
    minutes, late, kilometres, worked = 0.0, 0.0, 0.0, 0.0
    for there, trip in (*calls, (day.ends[courier], ())):
        way = np.interp(now, clock, flow) + day.minutes[here, there] / fleet.speed_factor[courier]
        arrival, pause = np.interp(way, flow, clock), np.maximum(now, rest_from)
        paused = owed * (arrival > rest_by + 1e-9)
        way += np.interp(pause + paused, clock, flow) - np.interp(pause, clock, flow)
        arrival, owed = np.interp(way, flow, clock), owed - paused
        before = np.where(paused, worked + pause - now, before)
        worked = worked + arrival - now - paused
        minutes, kilometres = (
            minutes + arrival - now - paused,
            kilometres + day.kilometres[here, there],
        )
        if trip == ():
            break
        service = fleet.reload_minutes[courier] if trip else requests.service[there]
        start = np.maximum(
            arrival, requests.ready_at[trip].max() if trip else requests.earliest[there]
        )
        start, rested = _open(day, there, start), np.maximum(arrival, rest_from) + rest
        taken = owed * ((rested <= start) | (start + service > rest_by))
        start = _open(day, there, np.where(taken, np.maximum(start, rested), start))
        before, worked = np.where(taken, worked, before), worked + service
        minutes += start - arrival - taken + service * bool(trip)
        late += 0 if trip else np.maximum(start - requests.latest[there], 0)
        now, owed, here = start + service, owed - taken, there
    duty = arrival - left
    holds = (arrival <= fleet.shift_end[courier] + 1e-7) & (
        duty <= fleet.max_duty_minutes[courier] + 1e-7
    )
    work = np.where(np.isnan(before), worked, np.maximum(before, worked - before))
    holds &= (work <= most_work + 1e-7) & (kilometres <= fleet.max_km[courier] + 1e-7)
    holds &= (late <= 1e-7) | (not requests.hard_deadlines)
    money = fleet.fixed_cost[courier] + fleet.cost_per_km[courier] * kilometres
    cost = (
        money + fleet.cost_per_hour[courier] * duty / 60
        if fleet.has_costs
        else minutes + late_weight * late
    )
    return cost[holds].min(initial=math.inf)


def _open(day, stop, start):
    for closes, opens in day.requests.gaps[stop] if stop < len(day.requests) else ():
        start = np.where((closes + 1e-9 < start) & (start < opens), opens, start)
    return start


def _flow(fleet):
    """Times of day, and the minutes of free-flowing driving that fit in before each."""
    clock, flow = [0.0], [0.0]
    for start, end, factor in (*fleet.rush, (1e4, 2e4, 1.0)):
        flow += [
            flow[-1] + start - clock[-1],
            flow[-1] + start - clock[-1] + (end - start) / factor,
        ]
        clock += [start, end]
    return clock, flow


def trips_of(order):
    return [list(trip) for is_stop, trip in groupby(order, lambda i: i != RELOAD) if is_stop]


def insertions(day, schedule, request):
    """Each courier and trips with the request, and any other half, put into a trip or a new one."""
    name = day.requests.pair[request]
    halves = [
        request,
        *(i for i in np.flatnonzero(day.requests.pair == name) if name and i != request),
    ]
    for courier, order in enumerate(schedule.stop_lists):
        trips = trips_of(order)
        for at in range(len(trips) + 1):
            yield courier, [*trips[:at], halves, *trips[at:]]
            grown = trips[at : at + 1]
            for half in halves:
                grown = [[*t[:i], half, *t[i:]] for t in grown for i in range(len(t) + 1)]
            yield from ((courier, [*trips[:at], trip, *trips[at + 1 :]]) for trip in grown)
