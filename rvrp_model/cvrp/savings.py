"""Clarke and Wright's savings method, which gives a large instance a far better start."""

import numpy as np

from rvrp_model.cvrp.instance import Instance
from rvrp_model.search import neighbours_of

_NEIGHBOURS = 40  # of each customer, with whom a join is considered


def savings_routes(instance: Instance) -> list[list[int]]:
    """Join routes end to end, the greatest saving first. It knows only one capacity."""
    cost, stops = instance.cost, len(instance.customers)
    others = neighbours_of(cost[1:, 1:], stops).neighbours[:, :_NEIGHBOURS].astype(np.intp) + 1
    ones = np.broadcast_to(np.arange(1, stops + 1)[:, None], others.shape).ravel()
    others = others.ravel()
    order = np.argsort(cost[ones, others] - cost[ones, 0] - cost[0, others], kind="stable")
    route_of = {stop: [stop] for stop in instance.customers}
    load = dict(enumerate(instance.demand.tolist()))  # of a route, by either of its ends
    capacity, is_reversible = instance.capacities[0], np.array_equal(cost[0], cost[:, 0])
    for one, other in zip(ones[order].tolist(), others[order].tolist(), strict=True):
        head, tail = route_of.get(one), route_of.get(other)
        if not head or not tail or head is tail or load[one] + load[other] > capacity:
            continue
        if not is_reversible and (head[-1] != one or tail[0] != other):
            continue
        joined = head[:: 1 if head[-1] == one else -1] + tail[:: 1 if tail[0] == other else -1]
        total = load[one] + load[other]
        del route_of[one], route_of[other]
        for end in (joined[0], joined[-1]):
            route_of[end], load[end] = joined, total
    return [route for end, route in route_of.items() if route[0] == end]
