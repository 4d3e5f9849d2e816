"""Small capacitated instances, and their optima by enumeration."""

import itertools
import math

import numpy as np

from rvrp_model import cvrp


def random_instance(seed, customers=None, *, room=None, windows=False):
    """Asymmetric or not, with fractions or not, from roomy to infeasible, some demands zero."""
    random = np.random.default_rng(seed)
    size = (customers or int(random.integers(1, 8))) + 1
    cost = random.uniform(0, 30, (size, size))
    cost = cost + cost.T if seed % 2 else cost
    demand = np.append(0, random.uniform(1, 9, size - 1) * (random.random(size - 1) > 0.15))
    if seed % 3:
        cost, demand = cost.round(), demand.round()
    vehicles = int(random.integers(1, 4))
    room = room or random.choice([1.0, 1.1, 1.25, 1.8])
    earliest = np.append(0, random.uniform(0, 60, size - 1))
    hours = cvrp.Windows(
        earliest=earliest,
        latest=np.append(200, earliest[1:] + random.uniform(10, 90, size - 1)),
        service=np.append(0, random.uniform(0, 8, size - 1)),
    )
    return cvrp.Instance(
        cost=cost,
        demand=demand,
        capacity=math.ceil(max(demand.max(), demand.sum() * room / vehicles)),
        vehicles=None if seed % 5 == 4 else vehicles,
        use_all=seed % 5 != 3,
        windows=hours if windows else None,
    )


def worst_deviation(summed, kind):
    """By the set's corners, or for the ellipsoid by Cauchy and Schwarz."""
    if kind == "ellipsoid":
        return math.hypot(*summed)
    size = len(summed)
    corners = (
        [np.zeros(size), *np.eye(size)]
        if kind == "hull"
        else itertools.product((-1, 1), repeat=size)
    )
    return max(np.dot(corner, summed) for corner in corners)


def worst_load(instance, route, demand):
    load = sum(instance.demand[stop] for stop in route)
    if demand is None:
        return load
    groups = [route] if demand.protect == "routes" else [[stop] for stop in route]
    return load + sum(
        worst_deviation(demand.deviations[:, list(group)].sum(axis=1), demand.kind)
        for group in groups
    )


def unmet(instance, routes, demand=None):
    loads = sorted((worst_load(instance, route, demand) for route in routes), reverse=True)
    return sum(max(load - room, 0) for load, room in zip(loads, instance.capacities, strict=False))


def worst_cost(instance, routes, delays=None):
    legs = [leg for route in routes for leg in itertools.pairwise([0, *route, 0])]
    cost = sum(instance.cost[leg] for leg in legs)
    if delays is None:
        return cost
    late = itertools.combinations(
        [delays.extra[leg] for leg in legs], min(delays.budget, len(legs))
    )
    return cost + max(map(sum, late))


def on_time(instance, route):
    hours, now = instance.windows, 0
    for here, there in itertools.pairwise([0, *route, 0]) if hours else ():
        now = max(now + hours.service[here] + instance.cost[here, there], hours.earliest[there])
        if now > hours.latest[there]:
            return False
    return True


def partitions(stops):
    if not stops:
        yield []
        return
    for rest in partitions(stops[1:]):
        yield [[stops[0]], *rest]
        for at in range(len(rest)):
            yield [*rest[:at], [stops[0], *rest[at]], *rest[at + 1 :]]


def groupings(instance):
    return [p for p in partitions(list(instance.customers)) if len(p) in instance.route_counts]


def optimum(instance, demand=None, delays=None):
    costs = [
        worst_cost(instance, routes, delays)
        for groups in groupings(instance)
        if unmet(instance, groups, demand) < 1e-9
        for routes in itertools.product(*map(itertools.permutations, groups))
        if all(on_time(instance, route) for route in routes)
    ]
    return min(costs, default=None)
