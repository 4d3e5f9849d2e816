"""Completing routes by cheapest insertion, and comparing solutions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rvrp_model.problem import RELOAD, Indices
from rvrp_model.search.balance import with_balance
from rvrp_model.search.cargo import with_unmet_price, without_protection
from rvrp_model.search.kernels.cheapest import OFFER
from rvrp_model.search.kernels.departure import EXACT
from rvrp_model.search.kernels.entry import INSERT_CHEAPEST
from rvrp_model.search.kernels.records import Problem
from rvrp_model.search.kernels.solution import Solution
from rvrp_model.search.packing import with_nodes
from rvrp_model.search.solutions import StopLists, load_routes, run, stop_lists_of, unserved

_MOST_TRIES = 5
_INSISTENCE = 100.0  # times the price of unmet load: an insertion is never taken back
_UNSERVED_MINUTES = 1e6  # more than any insertion costs
_LATE_MINUTES = 100.0  # for a late minute, in a sum over days that one of them must not decide


class Rank(NamedTuple):
    """A solution's aims, in their order. `late` is 0 where lateness is only a cost."""

    loss: float
    late: float
    cost: float


def complete(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> StopLists:
    """Insert what is missing. Priority plays no part while all fit.

    Otherwise the lower ones give up their places, the lowest first, and come last in the insertion.
    """
    importance = problem.nodes["importance"][: len(problem.forbidden)]
    best, levels = fill(with_nodes(problem, importance=1.0), stop_lists), np.unique(importance)[1:]
    for level in levels[:: -(-len(levels) // _MOST_TRIES) or 1]:
        if not loss(problem, best, above=level):
            break
        kept = [
            [stop for stop in order if stop == RELOAD or importance[stop] >= level]
            for order in stop_lists
        ]
        best = min(best, fill(problem, kept), key=lambda found: loss(problem, found))
    if problem.prices.unmet and loss(problem, best):  # a margin must not cost a request
        packed = complete(without_protection(problem), stop_lists)
        best = min(best, packed, key=lambda found: loss(problem, found))
    return best


def protected_part(problem: Problem, stop_lists: StopLists) -> StopLists:
    """The routes less each stop with which a trip would lack its protection."""
    if not problem.prices.unmet:
        return stop_lists
    return stop_lists_of(problem, load_routes(with_unmet_price(problem, 0.0), stop_lists))


def is_protected(problem: Problem, stop_lists: StopLists) -> bool:
    return not (problem.prices.unmet and load_routes(problem, stop_lists).routes["unmet"].any())


def fill(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> StopLists:
    """Insert by priority, until no request is left out that fits into a route as it stands."""
    problem = with_unmet_price(problem, _INSISTENCE * problem.prices.unmet)
    solution = load_routes(problem, stop_lists, precision=EXACT)
    importance = problem.nodes["importance"]
    for level in np.unique(importance[unserved(problem, solution)])[::-1]:
        stops = unserved(problem, solution)
        _insert_cheapest_first(problem, solution, stops[importance[stops] >= level])
    return stop_lists_of(problem, solution)


def insert_in_order(
    problem: Problem, stop_lists: Sequence[Sequence[int]], stops: Indices
) -> StopLists:
    """Give each stop in turn its cheapest feasible place, if it has one, as Algorithm 3 does."""
    solution = load_routes(problem, stop_lists, precision=EXACT)
    for at in range(len(stops)):
        _insert_cheapest_first(problem, solution, stops[at : at + 1])
    return stop_lists_of(problem, solution)


def _insert_cheapest_first(problem: Problem, solution: Solution, stops: Indices) -> None:
    offers = np.zeros((len(stops), len(solution.routes)), OFFER)
    run(INSERT_CHEAPEST, problem, solution, stops=stops, offers=offers)


def loss(problem: Problem, stop_lists: Sequence[Sequence[int]], above: float = 0.0) -> float:
    """The importance of the requests that are in no route, counting those of at least `above`."""
    served = [stop for order in stop_lists for stop in order if stop != RELOAD]
    left = np.delete(problem.nodes["importance"][: len(problem.forbidden)], served)
    return float(left[left >= above].sum())


def rank(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> Rank:
    """How good these routes are, once any stop that breaks a hard rule is taken out."""
    solution = load_routes(problem, stop_lists)
    lost = float(problem.nodes["importance"][unserved(problem, solution)].sum())
    late, cost = float(solution.routes["late"].sum()), float(solution.routes["cost"].sum())
    if problem.rules.is_on_time_first:
        return Rank(lost, round(late, 5), cost)
    return Rank(lost, 0.0, cost + problem.prices.late * late)


def value_of(problem: Problem, stop_lists: StopLists) -> float:
    """The rank as one number, in minutes."""
    lost, late, cost = rank(with_balance(problem, stop_lists), stop_lists)
    return cost + problem.prices.minute * (_LATE_MINUTES * late + _UNSERVED_MINUTES * lost)
