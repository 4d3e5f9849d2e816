"""A fleet's costs and kilometres as the kernels' prices."""

import numpy as np

from rvrp_model.problem import Day, Floats, Proportional
from rvrp_model.search.kernels.records import Problem

_TIE_BREAK = 1e-4  # where money is the aim, minutes keep this share of their weights
_SHORT_WAYS = 0.1  # the quantile of kilometres a minute that filters may count on
_SAMPLED_PLACES = 200


def with_money(problem: Problem, day: Day) -> Problem:
    """Turn money into minutes, at what a minute of driving costs the average courier.

    The prices for lateness and for leaving habits then keep their meaning. With only fixed costs,
    a courier's day is worth its shift.
    """
    fleet, couriers, prices = day.fleet, problem.couriers.copy(), problem.prices
    kilometres, unit = problem.kilometres, 1.0
    if isinstance(day.kilometres, Proportional) and fleet.needs_kilometres:
        kilometres, unit = problem.travel, day.kilometres.factor
    elif fleet.needs_kilometres:
        kilometres = np.require(day.kilometres, np.float64, ["C", "W"])
    ratios = _kilometres_a_minute(day)
    running = fleet.cost_per_hour / 60 / fleet.speed_factor + fleet.cost_per_km * ratios.mean()
    shift = max((fleet.shift_end - fleet.shift_start).mean(), 1.0) if fleet.has_costs else 1.0
    if rate := (running.mean() or fleet.fixed_cost.mean() / shift) / prices.minute:
        couriers["fixed"], couriers["per_km"] = fleet.fixed_cost / rate, fleet.cost_per_km / rate
        couriers["per_minute"] = fleet.cost_per_hour / 60 / rate
    if running.any():
        prices = prices._replace(
            drive=prices.drive * _TIE_BREAK, wait=prices.wait * _TIE_BREAK, service=_TIE_BREAK
        )
    timed = (prices.drive + couriers["per_minute"]) * couriers["pace"] * problem.rules.least_factor
    couriers["leg_price"] = timed
    couriers["drive_price"] = timed + couriers["per_km"] * np.quantile(ratios, _SHORT_WAYS)
    couriers["per_km"], couriers["max_km"] = couriers["per_km"] * unit, fleet.max_km / unit
    return problem._replace(kilometres=kilometres, couriers=couriers, prices=prices)


def _kilometres_a_minute(day: Day) -> Floats:
    if day.kilometres is None or not day.fleet.cost_per_km.any():
        return np.zeros(1)
    every = -(-len(day.minutes) // _SAMPLED_PLACES)
    minutes, kilometres = day.minutes[::every, ::every], day.kilometres[::every, ::every]
    is_driven = (minutes > 0) & np.isfinite(minutes)
    return kilometres[is_driven] / minutes[is_driven] if is_driven.any() else np.ones(1)
