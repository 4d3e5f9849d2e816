"""From a day to the kernels' records, and changes to those."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import Day, Floats, Weights, binding_goods
from rvrp_model.search.extras import needs_extras, with_extras
from rvrp_model.search.kernels.records import COURIER, NODE, NOWHERE, Prices, Problem, Rules

UNSERVED_MINUTES = 1e6  # more than any insertion costs, so that serving comes first


def pack_problem(day: Day, weights: Weights) -> Problem:
    requests, fleet, count = day.requests, day.fleet, len(day.requests)
    nodes = np.zeros(len(day.minutes), NODE)
    nodes["latest"] = np.inf
    unit = UNSERVED_MINUTES * max(1.0, weights.drive, weights.wait, weights.late)
    nodes["penalty"][:count] = np.rint(unit * _importance(requests.priority))
    nodes["usual_courier"] = nodes["last_courier"] = nodes["successor"] = NOWHERE
    for name in ("earliest", "latest", "service", "demand"):
        nodes[name][:count] = getattr(requests, name)
    couriers = np.zeros(len(fleet), COURIER)
    couriers["depot"] = count + np.arange(len(fleet))
    couriers["end"] = day.ends
    for name in ("shift_end", "capacity", "break_minutes"):
        couriers[name] = getattr(fleet, name)
    couriers["leave_from"] = fleet.shift_start
    couriers["leave_by"] = fleet.shift_end if fleet.flexible_departure else fleet.shift_start
    couriers["break_from"] = fleet.break_earliest
    couriers["break_by"] = fleet.break_latest - fleet.break_minutes
    goods = binding_goods(day)
    if goods.names:
        nodes["demand"][:count], couriers["capacity"] = goods.loaded[:, 0], goods.capacities[:, 0]
    problem = Problem(
        np.require(day.minutes, np.float64, ["C", "W"]),
        nodes,
        couriers,
        day.forbidden,
        np.zeros((count, 0)),
        Prices(float(weights.drive), float(weights.wait), float(weights.late)),
        Rules(
            requests.hard_deadlines,
            spread=float(fleet.traffic.spread),
            day_spread=float(fleet.traffic.day_spread),
        ),
    )
    if needs_extras(day, goods, weights):
        problem = with_extras(problem, day, goods, weights.balance)
    is_alike = _is_like_previous(day, problem, goods.capacities)
    problem.couriers["is_like_previous"][1:] = is_alike
    if problem.has_extras:
        problem = problem._replace(extras=problem.extras._replace(is_mixed=not is_alike.all()))
    return problem


def _is_like_previous(day: Day, problem: Problem, capacities: Floats) -> NDArray[np.bool_]:
    count, couriers = len(day.requests), problem.couriers
    limits = [couriers[name] for name in couriers.dtype.names if name not in ("depot", "end")]
    ways = day.minutes[couriers["depot"], :count], day.minutes[:count, day.ends].T, day.forbidden.T
    traits = np.column_stack([*limits, day.fleet.reload_minutes, capacities, *ways])
    return np.asarray((traits[1:] == traits[:-1]).all(axis=1))


def _importance(priority: Floats) -> Floats:
    """Each level outweighs 100 requests of the one below, as far as a float's digits allow."""
    levels, rank = np.unique(priority, return_inverse=True)
    return np.asarray(min(100.0, 1e6 ** (1 / max(len(levels) - 1, 1))) ** rank, np.float64)


def with_nodes(problem: Problem, rows: Any = slice(None), **fields: Any) -> Problem:
    """A copy with these fields set in these nodes, and with the rules that follow from them."""
    nodes = problem.nodes.copy()
    for name, values in fields.items():
        nodes[name][rows] = values
    has_times = bool(nodes["time_price"].any() or nodes["shift_price"].any())
    rules = problem.rules._replace(
        has_habits=bool(has_times or nodes["change_price"].any() or nodes["courier_price"].any()),
        has_usual_times=has_times,
        has_margins=bool(nodes["margin_squared"].any() or problem.rules.quantile),
    )
    return problem._replace(nodes=nodes, rules=rules)


def with_couriers(problem: Problem, **fields: Any) -> Problem:
    couriers = problem.couriers.copy()
    for name, values in fields.items():
        couriers[name] = values
    return problem._replace(couriers=couriers)


def with_departures(problem: Problem, earliest: Floats, latest: Floats) -> Problem:
    """A copy in which each courier leaves between these times. NaN leaves a limit as it was."""
    limits = {
        name: np.where(np.isnan(times), problem.couriers[name], times)
        for name, times in (("leave_from", earliest), ("leave_by", latest))
    }
    if problem.has_extras:  # a departure that is fixed does not wait for goods
        limits["ready_by"] = np.where(earliest == latest, latest, np.inf)
    return with_couriers(problem, is_like_previous=False, **limits)


def minute_price(problem: Problem) -> float:
    """What a minute of driving costs, as a scale for other prices."""
    return problem.extras.minute if problem.has_extras else problem.prices.drive or 1.0
