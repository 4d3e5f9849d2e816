"""Fair shares: a price on each route's duty beyond what an even share would be."""

from collections.abc import Sequence

import numpy as np

from rvrp_model.search.kernels.records import Problem
from rvrp_model.search.solutions import load_routes

# At a balance of 1, a further minute for a courier who is 5% over costs two minutes of driving.
_STEEPNESS = 40.0


def with_balance(problem: Problem, stop_lists: Sequence[Sequence[int]]) -> Problem:
    """A copy in which the fair duty is what these routes' duty comes to, shared evenly among those
    who may serve any request, as far as their shifts allow."""
    if not problem.prices.balance:
        return problem
    couriers = problem.couriers[~problem.forbidden.all(axis=0)]
    limits = np.sort(
        np.minimum(couriers["shift_end"] - couriers["leave_from"], couriers["max_duty"])
    )
    limits = limits[-len(problem.forbidden) :]
    total = load_routes(problem, stop_lists).routes["duty"].sum()
    if not total:
        return problem
    # Whoever's limit is under the even share leaves the rest to the others.
    fair = ((total - (limits.cumsum() - limits)) / np.arange(len(limits), 0, -1)).max()
    price = problem.prices.minute * _STEEPNESS * problem.prices.balance**2 / (2 * fair)
    prices = problem.prices._replace(fair_duty=float(fair), unfair=float(price))
    return problem._replace(prices=prices)
