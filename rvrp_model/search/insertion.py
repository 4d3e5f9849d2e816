"""Filling routes by cheapest insertion, with priority deciding who is left out."""

from collections.abc import Sequence

import numpy as np

from rvrp_model.problem import RELOAD
from rvrp_model.search.balance import with_balance
from rvrp_model.search.kernels.cheapest import insert_cheapest_first
from rvrp_model.search.kernels.initial_solution import load_routes
from rvrp_model.search.kernels.records import Problem, unpack_orders
from rvrp_model.search.packing import with_nodes

StopLists = list[list[int]]
_MOST_TRIES = 5


def complete(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> StopLists:
    """Priority plays no part while all fit. Otherwise the lower ones give up their places, the
    lowest first, and come last in the insertion."""
    penalty = problem.nodes["penalty"][: len(problem.forbidden)]
    best, levels = fill(with_nodes(problem, penalty=1.0), stop_lists), np.unique(penalty)[1:]
    for level in levels[:: -(-len(levels) // _MOST_TRIES) or 1]:
        if not loss(problem, best, above=level):
            break
        kept = [
            [stop for stop in order if stop == RELOAD or penalty[stop] >= level]
            for order in stop_lists
        ]
        best = min(best, fill(problem, kept), key=lambda found: loss(problem, found))
    return best


def fill(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> StopLists:
    """Afterwards no request is left out that fits into a route as it stands."""
    # Cheapest insertion knows no usual times.
    problem = with_nodes(problem, time_price=0.0, shift_price=0.0)
    solution = load_routes(problem, stop_lists)
    insert_cheapest_first(problem, solution)
    return unpack_orders(solution)


def loss(problem: Problem, stop_lists: StopLists, above: float = 0.0) -> float:
    """The penalties of the requests that are in no route, counting those of at least `above`."""
    served = [stop for order in stop_lists for stop in order if stop != RELOAD]
    left = np.delete(problem.nodes["penalty"][: len(problem.forbidden)], served)
    return float(left[left >= above].sum())


def value_of(problem: Problem, stop_lists: StopLists) -> float:
    """All that the search minimises: the routes' costs and fees, and the penalties."""
    routes = load_routes(with_balance(problem, stop_lists), stop_lists).routes
    return float(routes["cost"].sum()) + loss(problem, stop_lists)
