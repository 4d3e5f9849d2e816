"""The formulations of the dissertation's sections 3.2 and 4.2, for OR-Tools' MIP solvers.

Each gives `x`, which is 1 on the arcs that are driven. Constraints carry their numbers there.
"""

from collections.abc import Callable
from enum import StrEnum
from itertools import permutations
from typing import Any, TypeAlias

import numpy as np

from rvrp_model.cvrp.instance import Instance
from rvrp_model.cvrp.relaxation import Arc, Relaxation
from rvrp_model.problem import Floats

Mip: TypeAlias = Any  # pywraplp.Solver
Arcs: TypeAlias = dict[Arc, Any]


class Method(StrEnum):
    SEARCH = "search"
    CP_SAT = "cp-sat"
    MTZ = "mtz"
    LIFTED_MTZ = "lifted-mtz"
    THREE_INDEX = "three-index"
    TWO_COMMODITY = "two-commodity"
    CAPACITY_CUTS = "capacity-cuts"
    TWICE_LIFTED_MTZ = "twice-lifted-mtz"


def formulate(mip: Mip, method: Method, known: Relaxation) -> Arcs:
    instance = known.instance
    x = _FORMULATIONS[method](mip, instance)
    mip.Minimize(mip.Sum(instance.cost[arc] * x[arc] for arc in x))
    for demand in known.loads[1:] if method is not Method.CAPACITY_CUTS else ():
        _add_loads(mip, instance, x, demand, instance.capacities[0])
    if instance.windows is not None:
        _add_windows(mip, instance, x)
    add_cuts(mip.Add, x, known)
    return x


def add_cuts(add: Callable[[Any], object], x: Arcs, known: Relaxation) -> None:
    for customers, vehicles in known.entries.items():
        add_entries(add, x, customers, vehicles)
    for route in known.no_routes:  # it has more than one piece, or another customer
        inside = sum(x[arc] for arc in permutations(route, 2))
        across = sum(x[i, j] for i, j in x if i and j and (i in route) != (j in route))
        add(inside <= len(route) - 2 + across)
    for path in known.no_paths:
        add(sum(x[arc] for arc in path) <= len(path) - 1)


def add_entries(
    add: Callable[[Any], object], x: Arcs, customers: frozenset[int], vehicles: int
) -> None:
    """Add constraint (1.10), which the degree constraints make the same as (1.9)."""
    add(sum(x[arc] for arc in permutations(customers, 2)) <= len(customers) - vehicles)


def _arcs(mip: Mip, instance: Instance) -> Arcs:
    return {arc: mip.BoolVar("") for arc in permutations(range(len(instance.demand)), 2)}


def _out(mip: Mip, x: Arcs, node: int, size: int) -> Any:
    return mip.Sum(x[node, other] for other in range(size) if other != node)


def _in(mip: Mip, x: Arcs, node: int, size: int) -> Any:
    return mip.Sum(x[other, node] for other in range(size) if other != node)


def _add_fleet(mip: Mip, instance: Instance, routes: Any) -> None:
    mip.Add(routes >= instance.route_counts[0])
    mip.Add(routes <= instance.route_counts[-1])


def _degrees(mip: Mip, instance: Instance) -> Arcs:
    """Add the degree constraints (1.2) to (1.5)."""
    x, size = _arcs(mip, instance), len(instance.demand)
    for customer in instance.customers:
        mip.Add(_out(mip, x, customer, size) == 1)
        mip.Add(_in(mip, x, customer, size) == 1)
    _add_fleet(mip, instance, _out(mip, x, 0, size))
    return x


def _add_loads(mip: Mip, instance: Instance, x: Arcs, d: Floats, capacity: float) -> None:
    """Add the load constraints (1.6) and (1.7)."""
    u = {i: mip.NumVar(min(d[i], capacity), capacity, "") for i in instance.customers}
    for i, j in permutations(u, 2):
        mip.Add(u[i] - u[j] + capacity * x[i, j] <= capacity - min(d[j], capacity))


def _mtz(mip: Mip, instance: Instance) -> Arcs:
    x = _degrees(mip, instance)
    _add_loads(mip, instance, x, instance.demand, instance.capacities[0])
    return x


def _lifted_mtz(mip: Mip, instance: Instance) -> Arcs:
    x = _degrees(mip, instance)
    _add_lifted_loads(mip, instance, x)
    return x


def _twice_lifted_mtz(mip: Mip, instance: Instance) -> Arcs:
    """With (1.12) too. As printed it forbids the path j, i, k, on which u_i - u_j is d_i and both
    lifts count. Taking d_k off the lift of x_ji is the least change that allows it."""
    x, d, capacity = _degrees(mip, instance), instance.demand, instance.capacities[0]
    u = _add_lifted_loads(mip, instance, x)
    for i, j, k in permutations(u, 3):
        row = mip.Constraint(-mip.infinity(), capacity - d[j])  # far quicker than an expression
        for variable, factor in (
            (u[i], 1),
            (u[j], -1),
            (x[i, j], capacity),
            (x[j, i], capacity - d[i] - d[j] - d[k]),
            (x[i, k], d[k]),
            (x[k, j], d[k]),
        ):
            row.SetCoefficient(variable, factor)
    return x


def _add_lifted_loads(mip: Mip, instance: Instance, x: Arcs) -> dict[int, Any]:
    """(1.11), (1.13) over predecessors, and (1.14). Returns each customer's load so far."""
    d, capacity = instance.demand, instance.capacities[0]
    u = {i: mip.NumVar(0, capacity, "") for i in instance.customers}
    for i, j in permutations(u, 2):
        lift = (capacity - d[i] - d[j]) * x[j, i]
        mip.Add(u[i] - u[j] + capacity * x[i, j] + lift <= capacity - d[j])
    for i in u:
        others = [j for j in u if j != i]
        mip.Add(d[i] + mip.Sum(d[j] * x[j, i] for j in others) <= u[i])
        first = (capacity - d[i] - d[others].max(initial=0)) * x[0, i]
        mip.Add(u[i] <= capacity - first - mip.Sum(d[j] * x[i, j] for j in others))
    return u


def _three_index(mip: Mip, instance: Instance) -> Arcs:
    """The three-index formulation, VRP2."""
    size, d = len(instance.demand), instance.demand
    vehicles = [_arcs(mip, instance) for _ in instance.capacities]
    for own, capacity in zip(vehicles, instance.capacities, strict=True):
        y = [mip.BoolVar("") for _ in range(size)]
        for i in range(size):
            mip.Add(_out(mip, own, i, size) == y[i])
            mip.Add(_in(mip, own, i, size) == y[i])
        mip.Add(mip.Sum(d[i] * y[i] for i in instance.customers) <= capacity)
        _add_loads(mip, instance, own, d, capacity)
    x = {arc: mip.Sum(own[arc] for own in vehicles) for arc in vehicles[0]}
    for customer in instance.customers:
        mip.Add(_out(mip, x, customer, size) == 1)
    _add_fleet(mip, instance, _out(mip, x, 0, size))
    return x


def _two_commodity(mip: Mip, instance: Instance) -> Arcs:
    """VRP3. An arc into the depot stands for one into its copy. `room` flows against its arc."""
    x, size, d = _arcs(mip, instance), len(instance.demand), instance.demand
    capacity, routes = instance.capacities[0], _out(mip, x, 0, size)
    load, room = ({arc: mip.NumVar(0, capacity, "") for arc in x} for _ in range(2))
    for arc in x:
        mip.Add(load[arc] + room[arc] == capacity * x[arc])
    for i in instance.customers:
        mip.Add(_in(mip, load, i, size) - _out(mip, load, i, size) == d[i])
        mip.Add(_out(mip, room, i, size) - _in(mip, room, i, size) == d[i])
        mip.Add(_out(mip, x, i, size) == 1)  # (3.8), split so that no demand or capacity may be 0
        mip.Add(_in(mip, x, i, size) == 1)
    mip.Add(_out(mip, load, 0, size) == d.sum())
    mip.Add(_out(mip, room, 0, size) == capacity * routes - d.sum())
    mip.Add(_in(mip, room, 0, size) == capacity * routes)
    _add_fleet(mip, instance, routes)
    return x


def _add_windows(mip: Mip, instance: Instance, x: Arcs) -> None:
    earliest, latest, service = finite_windows(instance)
    start = {i: mip.NumVar(earliest[i], latest[i], "") for i in instance.customers}
    for i, j in x:
        gap = instance.cost[i, j] + (service[i] if i else 0.0)
        relief = max(latest[i] + gap - earliest[j], 0.0) * (1 - x[i, j])
        mip.Add(start.get(i, earliest[0]) + gap <= start.get(j, latest[0]) + relief)


def finite_windows(instance: Instance) -> tuple[Floats, Floats, Floats]:
    """Close the open ends of windows at a time that no route reaches."""
    assert instance.windows is not None
    earliest, latest, service = vars(instance.windows).values()
    never = earliest.max() + service.sum() + instance.cost.max(axis=1).sum()
    return earliest, np.minimum(latest, never), service


_FORMULATIONS = {
    Method.MTZ: _mtz,
    Method.LIFTED_MTZ: _lifted_mtz,
    Method.THREE_INDEX: _three_index,
    Method.TWO_COMMODITY: _two_commodity,
    Method.CAPACITY_CUTS: _degrees,
    Method.TWICE_LIFTED_MTZ: _twice_lifted_mtz,
}
FORMULATIONS = tuple(_FORMULATIONS)
