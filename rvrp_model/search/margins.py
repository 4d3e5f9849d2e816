"""Margins: time held back for service or driving that may take longer than expected."""

from statistics import NormalDist

from rvrp_model.problem import Requests
from rvrp_model.search.kernels.records import Problem
from rvrp_model.search.packing import with_couriers, with_nodes

# A minute of margin past a deadline is lateness on few days. It costs a share of a sure one or,
# where being on time comes first, a share of a minute's driving.
_SHARE_OF_LATENESS, _SHARE_OF_DRIVING = 0.05, 0.3
# A courier may leave late. A route that waits anyway gives a share of that to allow for it.
_LEAST_SLACK, _MOST_SLACK, _SLACK_SHARE = 2.0, 15.0, 0.05
_LONG_WAIT = 60.0  # minutes; a route that waits less leaves early for only a part of its margins
_OVER_WAITING = 10.0  # times a minute's wait: the price of a margin that a departure can keep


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
    prices = problem.prices._replace(risk=_SHARE_OF_LATENESS * problem.prices.late)
    if problem.rules.is_on_time_first:
        prices = prices._replace(risk=_SHARE_OF_DRIVING * prices.minute)
    return with_nodes(problem, slice(len(requests)), margin_squared=squares)._replace(prices=prices)


def with_departure_slack(problem: Problem, waiting: float) -> Problem:
    """A copy for choosing the departure of a route that has so many minutes of waiting."""
    prices = problem.prices
    dear = _OVER_WAITING * (prices.minute + prices.wait + problem.couriers["per_minute"].max())
    prices = prices._replace(risk=max(float(min(dear, prices.late)), prices.risk))
    slack = min(max(_SLACK_SHARE * waiting, _LEAST_SLACK), _MOST_SLACK)
    slack = slack if problem.rules.quantile else 0.0
    part = min(max(waiting / _LONG_WAIT, 0.5), 1.0)
    rules = problem.rules._replace(quantile=part * problem.rules.quantile)
    return with_couriers(problem._replace(prices=prices, rules=rules), first_margin=slack)


def without_margins(problem: Problem) -> Problem:
    if not problem.rules.has_margins:
        return problem
    prices, rules = problem.prices._replace(risk=0.0), problem.rules._replace(quantile=0.0)
    return with_nodes(problem._replace(prices=prices, rules=rules), margin_squared=0.0)
