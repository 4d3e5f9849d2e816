"""Budgeted delays, by the reduction of Bertsimas and Sim.

The robust optimum is the least, over thresholds t, of budget * t plus the optimum under the costs
c + max(delay - t, 0). That optimum only falls as t grows, so one solved threshold bounds all the
lower ones, and most never need solving.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rvrp_model.cvrp.instance import Instance, Solution, conclude
from rvrp_model.cvrp.uncertainty_sets import Delays

_SHARES = 12  # of the budget: a search tries this many thresholds


def solve_with_delays(
    instance: Instance,
    delays: Delays,
    solve: Callable[[Instance, float], Solution],
    is_exact: bool,
) -> Solution:
    if instance.windows is not None or delays.extra.shape != instance.cost.shape:
        raise ValueError("delays need one entry for each cost, and an instance without windows")
    thresholds = np.unique(np.append(delays.extra, 0.0))

    def at(index: int) -> Solution:
        cost = instance.cost + np.maximum(delays.extra - thresholds[index], 0.0)
        return solve(replace(instance, cost=cost), 1 / _SHARES)

    def worst(solution: Solution) -> float:
        return instance.cost_of(solution.routes) + delays.worst_on(solution.routes)

    best = at(len(thresholds) - 1)
    if not best.holds:  # whether a plan holds does not depend on its costs
        return replace(best, cost=worst(best) if best.routes else None, bound=None)
    spans: list[tuple[float, int, int, float]] = []  # the bound, first and last index, the optimum
    bound, solved, index, first, solution = math.inf, 1, len(thresholds) - 1, 0, best
    while True:
        optimum = (solution.bound if is_exact else solution.cost) or 0.0
        bound = min(bound, delays.budget * thresholds[index] + optimum)
        if first < index:
            span = delays.budget * thresholds[first] + optimum, first, index - 1, optimum
            heapq.heappush(spans, span)
        is_spent = solved >= _SHARES and not (is_exact and solution.gap == 0)
        if not spans or spans[0][0] >= worst(best) or is_spent:
            break
        _, first, last, above = heapq.heappop(spans)
        index = (first + last) // 2
        if index < last:
            span = delays.budget * thresholds[index + 1] + above, index + 1, last, above
            heapq.heappush(spans, span)
        solution, solved = at(index), solved + 1
        if solution.holds and worst(solution) < worst(best):
            best = solution
    bound = min([bound, *(span[0] for span in spans)])
    return conclude(best.routes, worst(best), float(bound) if is_exact else None)
