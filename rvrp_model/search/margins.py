"""Margins: time held back for service or driving that may take longer than expected."""

from statistics import NormalDist

from rvrp_model.problem import Requests
from rvrp_model.search.kernels.records import Problem
from rvrp_model.search.packing import with_nodes

# A minute of margin past a deadline is lateness on few days, so it costs this share of a sure
# one or, where being on time comes first, of a minute's driving.
_LIKELY_SHARE = 0.05


def with_margins(problem: Problem, requests: Requests, on_time: float) -> Problem:
    """Each start, and each return, then counts as late by its `on_time` quantile.

    The sum of the service times and legs before it is taken to be normal.
    """
    if not 0.5 <= on_time < 1:
        raise ValueError("on_time is a chance, from 0.5 to under 1")
    quantile = NormalDist().inv_cdf(on_time)
    squares = (quantile * requests.service_deviation) ** 2
    of_driving = quantile if problem.rules.spread else 0.0
    if not (squares.any() or of_driving):
        return problem
    problem = problem._replace(rules=problem.rules._replace(quantile=of_driving))
    late = problem.prices.minute if problem.rules.is_on_time_first else problem.prices.late
    prices = problem.prices._replace(risk=late * _LIKELY_SHARE)
    return with_nodes(problem, slice(len(requests)), margin_squared=squares)._replace(prices=prices)


def without_margins(problem: Problem) -> Problem:
    if not problem.rules.has_margins:
        return problem
    prices, rules = problem.prices._replace(risk=0.0), problem.rules._replace(quantile=0.0)
    return with_nodes(problem._replace(prices=prices, rules=rules), margin_squared=0.0)
