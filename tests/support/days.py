"""Days for the model's tests."""

import itertools
import math

import numpy as np

import rvrp_model as model
from rvrp_model.daily import Aim, Habits


def street(
    positions, *, couriers=1, shift=(0, 1000), capacity=math.inf, names=None, fleet=(), **columns
):
    """Stops along a straight street with the depot at 0, so that answers can be found on paper."""
    places = model.Places(names or [f"c{i}" for i in range(len(positions))], 0, 0)
    fleet = model.Fleet(
        [f"k{i}" for i in range(couriers)],
        model.Places(["depot"], 0, 0),
        shift_start=shift[0],
        shift_end=shift[1],
        capacity=capacity,
        **{"flexible_departure": False} | dict(fleet),
    )
    at = np.array([*positions, *[0] * couriers], dtype=float)
    return model.Day(model.Requests(places, **columns), fleet, np.abs(at[:, None] - at))


def random_day(seed, size=None, *, rules=False, flexible=False):
    """Waiting, lateness, crossed windows, tight capacity, and travel that is no metric."""
    random = np.random.default_rng(seed)
    size = int(random.integers(0, 16)) if size is None else size
    couriers = int(random.integers(1, 4))
    earliest = random.uniform(0, 150, size) * (random.random(size) < 0.5)
    latest = np.maximum(earliest + random.uniform(-10, 60, size), 0)
    requests = model.Requests(
        model.Places([f"c{i}" for i in random.integers(0, size + 4, size)], 0, 0),
        earliest=earliest,
        latest=np.where(random.random(size) < 0.6, latest, math.inf),
        service=random.uniform(0, 12, size),
        demand=random.integers(0, 10, size),
    )
    fleet = model.Fleet(
        [f"k{i}" for i in range(couriers)],
        model.Places(["depot"], 0, 0),
        shift_start=random.uniform(0, 40, couriers),
        shift_end=random.uniform(100, 320, couriers),
        capacity=random.choice([15, 30, math.inf], couriers),
    )
    minutes = random.uniform(1, 40, (size + couriers,) * 2)
    minutes[random.random(minutes.shape) < random.choice([0, 0.1])] = math.inf
    np.fill_diagonal(minutes, 0)
    if rules:
        requests, fleet = with_rules(requests, fleet, random)
    fleet.flexible_departure = flexible
    return model.Day(requests, fleet, minutes)


def with_rules(requests, fleet, random):
    def skills(count, chance):
        return [[skill for skill in "ab" if random.random() < chance] for _ in range(count)]

    size, opens = len(requests), fleet.shift_start + random.uniform(0, 30, len(fleet))
    return model.Requests(
        requests.places,
        **{name: getattr(requests, name) for name in ("earliest", "latest", "service", "demand")},
        priority=random.integers(0, random.choice([1, 3, 20]), size),
        pinned_to=random.choice(["", "k0", "k1"], size, p=[0.8, 0.1, 0.1]),
        skills=skills(size, 0.15),
        hard_deadlines=random.random() < 0.4,
    ), model.Fleet(
        fleet.couriers,
        fleet.depots,
        **{name: getattr(fleet, name) for name in ("shift_start", "shift_end", "capacity")},
        skills=skills(len(fleet), 0.6),
        break_minutes=random.choice([0, 10, 25], len(fleet)),
        break_earliest=opens,
        break_latest=opens + random.uniform(25, 90, len(fleet)),
    )


def habits(names, couriers, price=0.0, start=0.0, time_price=0.0, lon=0):
    size = len(names)
    return Habits(
        places=model.Places(names, 0, lon),
        courier=np.array(couriers),
        start=np.full(size, start),
        courier_price=np.full(size, price),
        time_price=np.full(size, time_price),
        newcomer_price=price,
    )


def random_master(day, seed):
    random = np.random.default_rng(seed)
    customers = random.permutation([*sorted(set(day.requests.customers.tolist())), "absent"])
    names = (*day.fleet.couriers, "gone")
    parts = np.array_split(customers[: len(customers) * 3 // 4 + 1], len(names))
    return model.MasterPlan({k: tuple(part.tolist()) for k, part in zip(names, parts, strict=True)})


def route_figures(day, courier, order):
    """Driving, waiting, lateness and service of one route; None if it breaks a hard rule."""
    requests, fleet = day.requests, day.fleet
    here = depot = len(requests) + courier
    now, drive, wait, late = fleet.shift_start[courier], 0, 0, 0
    owed, opens = fleet.break_minutes[courier], fleet.break_earliest[courier]
    last_chance = fleet.break_latest[courier] - owed
    for stop in (*order, depot):
        leg = day.minutes[here, stop]
        if leg == math.inf:
            return None
        here, now, drive = stop, now + leg, drive + leg
        if stop == depot:
            now += owed * (now > last_chance)
            break
        if requests.pinned_to[stop] not in ("", fleet.couriers[courier]):
            return None
        start, rested = max(now, requests.earliest[stop]), max(now, opens) + owed
        if owed and (rested <= start or start + requests.service[stop] > last_chance):
            start, now, owed = max(start, rested), now + owed, 0
        wait, late = wait + start - now, late + max(0, start - requests.latest[stop])
        now = start + requests.service[stop]
        if requests.skills[stop] - fleet.skills[courier] or (requests.hard_deadlines and late):
            return None
    load = sum(requests.demand[stop] for stop in order)
    if now > fleet.shift_end[courier] or load > fleet.capacity[courier]:
        return None
    return drive, wait, late, sum(requests.service[stop] for stop in order)


def best_by_enumeration(day):
    """The fewest unserved, and with them the least avoidable minutes."""
    size, couriers, best = len(day.requests), len(day.fleet), (math.inf, math.inf)
    cheapest = {}
    for k, length in itertools.product(range(couriers), range(size + 1)):
        for order in itertools.permutations(range(size), length):
            if figures := route_figures(day, k, order):
                key = k, frozenset(order)
                cheapest[key] = min(cheapest.get(key, math.inf), sum(figures[:3]))
    for owners in itertools.product(range(couriers + 1), repeat=size):
        sets = [(k, frozenset(i for i in range(size) if owners[i] == k)) for k in range(couriers)]
        if all(key in cheapest for key in sets):
            best = min(best, (owners.count(couriers), sum(cheapest[key] for key in sets)))
    return best


def fits_somewhere(day, stop_lists, request):
    return any(
        route_figures(day, courier, [*order[:at], request, *order[at:]])
        for courier, order in enumerate(stop_lists)
        for at in range(len(order) + 1)
    )


def aim(change_price=0.0, shift_price=0.0, same_courier=0.9, arrival_shift=0.0):
    return Aim(
        same_courier=same_courier,
        arrival_shift=arrival_shift,
        change_price=change_price,
        shift_price=shift_price,
        highest_change_price=10 * change_price,
        highest_shift_price=10 * shift_price,
    )
