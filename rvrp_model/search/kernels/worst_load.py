"""A route's load at its worst case."""

import math

from rvrp_model.problem import TOLERANCE
from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.records import BOX, HULL, NOWHERE, Problem, Solution


@inlined
def excess(problem: Problem, solution: Solution, route: int, load: float, extra: int) -> float:
    """How far the route is over capacity, at this nominal load and with one `extra` stop's
    deviations, unless that is NOWHERE."""
    over: float = load - problem.couriers[route].capacity
    if problem.deviations.shape[1] > 0:
        over += _worst_deviation(problem, solution, route, extra)
    return over if over > TOLERANCE else 0.0


@inlined
def overload_cost(problem: Problem, excess_before: float, excess_after: float) -> float:
    """Infinite for an excess that has no price."""
    if excess_after > TOLERANCE and problem.prices.overload == 0.0:
        return math.inf
    return problem.prices.overload * (max(excess_after, 0.0) - excess_before)


@inlined
def _worst_deviation(problem: Problem, solution: Solution, route: int, extra: int) -> float:
    path, deviations, kind = solution.paths[route], problem.deviations, problem.rules.uncertainty
    largest = absolute = squares = 0.0
    for scenario in range(deviations.shape[1]):
        summed = 0.0 if extra == NOWHERE else deviations[extra, scenario]
        for position in range(1, solution.routes[route].size + 1):
            summed += deviations[path[position].node, scenario]
        largest, absolute = max(largest, summed), absolute + abs(summed)
        squares += summed * summed
    return largest if kind == HULL else absolute if kind == BOX else math.sqrt(squares)
