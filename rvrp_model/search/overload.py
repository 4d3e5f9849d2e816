"""Passing through overloaded plans at a price, since tight ones are hard to move around in."""

import numpy as np

from rvrp_model.problem import TOLERANCE
from rvrp_model.search.kernels.records import Problem, Records

DEAREST = 1e3  # times the first price
_CHEAPEST = 0.01
_WITHIN_CAPACITY, _STEP = 0.3, 1.05


def steered(
    price: float, first_price: float, counts: Records, iterations: int, haste: float = 1.0
) -> float:
    """The price, moved so that the search spends part of its time within capacity. It goes by the
    `counts` of the last so many iterations, which start anew. With `haste` it rises faster."""
    is_too_strict = counts["within_capacity"][0] > _WITHIN_CAPACITY * iterations
    step = 1 / _STEP if is_too_strict else _STEP**haste
    if counts["best_excess"][0] > TOLERANCE:  # nothing has fitted yet
        step = _STEP**5
    counts["within_capacity"] = 0
    return float(np.clip(price * step, first_price * _CHEAPEST, first_price * DEAREST))


def with_overload(problem: Problem, price: float) -> Problem:
    return problem._replace(prices=problem.prices._replace(overload=price))


def without_infeasible(problem: Problem) -> Problem:
    """With each vehicle barred from the requests that overload it by themselves."""
    count = len(problem.forbidden)
    amounts, room = problem.nodes["demand"][:count, None], problem.couriers["capacity"][:, None]
    if problem.has_extras and problem.extras.holds.size:
        goods, room = problem.extras.goods[:count], problem.extras.holds["capacity"]
        amounts = goods["loaded"] + np.maximum(goods["change"], 0.0)
    is_too_heavy = (amounts[:, None] > room + TOLERANCE).any(axis=2)
    return problem._replace(forbidden=problem.forbidden | is_too_heavy)


def typical_load(problem: Problem) -> float:
    """A request's, in units of excess. Zero if no vehicle can be full, or if the fleet as a whole
    is too small: then it is a matter of whom to leave out."""
    demand = problem.nodes["demand"][: len(problem.forbidden)][~problem.forbidden.all(axis=1)]
    capacity = problem.couriers["capacity"]
    if demand.sum() > capacity.sum() + TOLERANCE:
        return 0.0
    if not (problem.has_extras and problem.extras.holds.size):
        return float(demand.mean()) if demand.sum() > capacity.min() else 0.0
    goods, holds = problem.extras.goods[: len(problem.forbidden)], problem.extras.holds
    amounts = np.maximum(goods["loaded"], np.abs(goods["change"]))
    room = (holds["capacity"] * problem.couriers["max_trips"][:, None]).sum(axis=0)
    if (goods["loaded"].sum(axis=0) > room + TOLERANCE).any():
        return 0.0
    return float(amounts.mean(axis=0).max()) * bool((amounts.sum(axis=0) > holds["capacity"]).any())
