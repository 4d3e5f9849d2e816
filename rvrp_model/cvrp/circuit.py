"""CP-SAT's multiple-circuit model."""

import math
from itertools import permutations
from typing import Any

import numpy as np

from rvrp_model.cvrp.formulations import Arcs, add_cuts, finite_windows
from rvrp_model.cvrp.instance import Instance, Routes, legs_of
from rvrp_model.cvrp.relaxation import Answer, Relaxation, floored, whole_scale
from rvrp_model.problem import Floats
from rvrp_model.support import Status, new_model, run_model


def solve_circuit(known: Relaxation, hint: Routes, seconds: float, seed: int) -> Answer:
    instance, model = known.instance, new_model()
    x = {arc: model.new_bool_var("") for arc in permutations(range(len(instance.demand)), 2)}
    model.add_multiple_circuit([(i, j, x[i, j]) for i, j in x])
    routes, counts = sum(x[0, j] for j in instance.customers), instance.route_counts
    least = max(counts[0], known.vehicles_for(frozenset(instance.customers)))
    model.add_linear_constraint(routes, min(least, counts[-1]), counts[-1])
    for demand in known.loads:
        _add_loads(model, instance, x, demand)
    if instance.windows is not None:
        _add_windows(model, instance, x)
    add_cuts(model.add, x, known)
    scale = whole_scale(instance.cost)
    cost = np.array(floored(instance.cost, scale))
    model.minimize(sum(int(cost[arc]) * x[arc] for arc in x))
    driven = set(legs_of(hint))
    for arc in x if driven else ():
        model.add_hint(x[arc], arc in driven)
    status, solver = run_model(model, seconds, seed)
    if status is Status.INFEASIBLE:
        return Answer(None, math.inf)
    arcs = None if status is Status.UNKNOWN else [arc for arc in x if solver.value(x[arc])]
    return Answer(arcs, solver.best_objective_bound / scale)


def _add_loads(model: Any, instance: Instance, x: Arcs, demand: Floats) -> None:
    scale = whole_scale(demand, instance.capacities)
    d, capacities = floored(demand, scale), floored(instance.capacities, scale)
    most = capacities[0]
    load = {i: model.new_int_var(min(d[i], most), most, "") for i in instance.customers}
    for i, j in permutations(load, 2):
        model.add(load[j] >= load[i] + d[j]).only_enforce_if(x[i, j])
    for size in sorted(set(capacities))[:-1]:  # only so many routes can be larger than this
        larger = [model.new_bool_var("") for _ in load]
        for i, is_larger in zip(load, larger, strict=True):
            model.add(load[i] <= size).only_enforce_if(x[i, 0], ~is_larger)
        model.add(sum(larger) <= sum(capacity > size for capacity in capacities))


def _add_windows(model: Any, instance: Instance, x: Arcs) -> None:
    columns = finite_windows(instance)
    scale = whole_scale(instance.cost, *columns)
    earliest, latest, service, *travel = (floored(c, scale) for c in (*columns, *instance.cost))
    start = {i: model.new_int_var(earliest[i], latest[i], "") for i in instance.customers}
    for i, j in x:
        leaves = start[i] + service[i] if i else earliest[0]
        model.add(leaves + travel[i][j] <= start.get(j, latest[0])).only_enforce_if(x[i, j])
