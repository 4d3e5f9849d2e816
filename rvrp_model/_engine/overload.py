"""Passing through overloaded plans at a price, since tight ones are hard to move around in."""

import numpy as np

from rvrp_model._engine.kernels.records import Problem, Records
from rvrp_model._problem import TOLERANCE

DEAREST = 1e3  # times the first price
_CHEAPEST = 0.01
_WITHIN_CAPACITY, _STEP = 0.3, 1.05


def steered(problem: Problem, counts: Records, iterations: int, first_price: float) -> Problem:
    """With the price moved so that the search spends part of its time within capacity, going by
    the `counts` of the last so many iterations, which start anew."""
    is_too_strict = counts["within_capacity"][0] > _WITHIN_CAPACITY * iterations
    step = 1 / _STEP if is_too_strict else _STEP
    serves_more = (
        counts["above_best"][0] < -problem.nodes["penalty"][: len(problem.barred)].min() / 2
    )
    if counts["best_excess"][0] > TOLERANCE or serves_more:  # that has never fitted yet
        step = _STEP**5
    counts["within_capacity"] = 0
    price = np.clip(problem.prices.overload * step, first_price * _CHEAPEST, first_price * DEAREST)
    return with_overload(problem, float(price))


def with_overload(problem: Problem, price: float) -> Problem:
    return problem._replace(prices=problem.prices._replace(overload=price))


def typical_load(problem: Problem) -> float:
    """A request's, in units of excess. Zero if no vehicle can be full, or if the fleet as a whole
    is too small: then it is a matter of whom to leave out."""
    demand = problem.nodes["demand"][: len(problem.barred)][~problem.barred.all(axis=1)]
    capacity = problem.couriers["capacity"]
    if demand.sum() > capacity.sum() + TOLERANCE:
        return 0.0
    if not (problem.has_extras and problem.extras.holds.size):
        return float(demand.mean()) if demand.sum() > capacity.min() else 0.0
    goods, holds = problem.extras.goods[: len(problem.barred)], problem.extras.holds
    amounts = np.maximum(goods["loaded"], np.abs(goods["change"]))
    room = (holds["capacity"] * problem.couriers["max_trips"][:, None]).sum(axis=0)
    if (goods["loaded"].sum(axis=0) > room + TOLERANCE).any():
        return 0.0
    return float(amounts.mean(axis=0).max()) * bool((amounts.sum(axis=0) > holds["capacity"]).any())
