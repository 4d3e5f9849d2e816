"""From a day to the kernels' records, and changes to those."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import ALONE, Day, Floats, Indices, Weights, binding_goods, picks_up
from rvrp_model.search.cargo import with_cargo, with_soft_protection
from rvrp_model.search.kernels.records import (
    COURIER,
    HOLD,
    NODE,
    NOWHERE,
    RUSH,
    Prices,
    Problem,
    Records,
    Rules,
)
from rvrp_model.search.money import with_money

_ON_TIME_FIRST = 1e4  # minutes of driving for a late minute, which then also decides a departure
_NO_LIMIT = 1e9  # minutes; a shift that ends later never binds
_ROWS_AT_ONCE = 512


def pack_problem(day: Day, weights: Weights) -> Problem:
    requests, fleet = day.requests, day.fleet
    is_on_time_first, minute = weights.late == math.inf, float(weights.drive or 1.0)
    late = _ON_TIME_FIRST * max(minute, weights.wait) if is_on_time_first else weights.late
    nodes, couriers = _nodes(day, weighs_lateness=is_on_time_first), _couriers(day)
    gaps = np.full((len(nodes), requests.gaps.shape[1], 2), np.inf)
    gaps[: len(requests)] = requests.gaps
    periods = [part for start, end, factor in fleet.rush for part in ((start, 1.0), (end, factor))]
    problem = Problem(
        travel=np.require(day.minutes, np.float64, ["C", "W"]),
        kilometres=np.zeros((0, 0)),
        nodes=nodes,
        couriers=couriers,
        forbidden=np.ascontiguousarray(day.forbidden),
        amounts=np.zeros((len(nodes), 0, 0)),
        holds=np.zeros((len(fleet), 0), HOLD),
        gaps=gaps if np.isfinite(gaps).any() else np.zeros((len(nodes), 0, 2)),
        rush=np.array([*periods, (math.inf, 1.0)] if periods else [], RUSH),
        prices=Prices(
            float(weights.drive),
            float(weights.wait),
            float(late),
            minute,
            balance=float(weights.balance),
        ),
        rules=Rules(
            requests.hard_deadlines,
            is_on_time_first,
            is_symmetric=_is_symmetric(day.minutes),
            has_clock=_has_clock(day, weights),
            has_pairs=bool((day.partners != ALONE).any()),
            has_ready_times=bool((requests.ready_at > fleet.shift_start.min()).any()),
            has_trips=bool((couriers["max_trips"] > 1).any()),
            spread=float(fleet.traffic.spread),
            day_spread=float(fleet.traffic.day_spread),
            least_factor=min([1.0, *(factor for _, _, factor in fleet.rush)]),
        ),
    )
    problem = with_money(with_cargo(problem, binding_goods(day), requests.load_errors), day)
    problem.couriers["kind"] = _kinds(problem)
    return with_soft_protection(problem)


def _nodes(day: Day, *, weighs_lateness: bool) -> Records:
    requests, count = day.requests, len(day.requests)
    nodes = np.zeros(len(day.minutes), NODE)
    nodes["latest"], nodes["late_weight"] = np.inf, 1.0
    for name in ("usual_courier", "last_courier", "successor", "partner"):
        nodes[name] = NOWHERE
    own = nodes[:count]
    for name in ("earliest", "latest", "service"):
        own[name] = getattr(requests, name)
    own["ready"], own["partner"] = requests.ready_at, day.partners
    own["is_second"] = (day.partners != ALONE) & ~picks_up(requests)
    own["importance"] = _importance(requests.precedence)
    if weighs_lateness and not requests.hard_deadlines:
        own["late_weight"] = _importance(requests.priority)
    halves = np.flatnonzero(day.partners != ALONE)
    own["importance"][halves] = own["importance"][[halves, day.partners[halves]]].max(axis=0)
    nodes["service"][count : count + len(day.fleet)] = day.fleet.reload_minutes
    return nodes


def _importance(priority: Floats) -> Floats:
    """Each level outweighs 100 requests of the one below, as far as a float's digits allow."""
    levels, rank = np.unique(priority, return_inverse=True)
    weights = min(100.0, 1e6 ** (1 / max(len(levels) - 1, 1))) ** rank
    return np.asarray(np.round(weights * 1024) / 1024, np.float64)  # so that sums are exact


def _couriers(day: Day) -> Records:
    fleet, count = day.fleet, len(day.requests)
    couriers = np.zeros(len(fleet), COURIER)
    couriers["depot"], couriers["end"] = count + np.arange(len(fleet)), day.ends
    for name in ("shift_end", "break_minutes", "max_stops"):
        couriers[name] = getattr(fleet, name)
    couriers["max_trips"] = np.minimum(fleet.max_trips, max(count, 1))
    couriers["leave_from"], couriers["ready_by"] = fleet.shift_start, np.inf
    couriers["leave_by"] = fleet.shift_end if fleet.flexible_departure else fleet.shift_start
    couriers["pace"], hours = 1 / fleet.speed_factor, fleet.shift_end - fleet.shift_start
    for name, limit in (("max_duty", fleet.max_duty_minutes), ("max_work", fleet.max_work_minutes)):
        couriers[name] = np.where(limit < hours, limit, np.inf)
    rest, work, has_window = fleet.break_minutes, fleet.work_before_break, fleet.has_break_window
    couriers["break_from"], couriers["break_within"] = fleet.break_earliest, work
    couriers["break_by"] = np.where(has_window, fleet.break_latest - rest, np.inf)
    # A break with no window comes late enough for the work after it to keep the limit too.
    after = np.minimum(hours, fleet.max_duty_minutes) - rest - fleet.max_work_minutes
    couriers["break_after"] = np.where(has_window, -np.inf, after.clip(0.5 * work, 0.9 * work))
    return couriers


def _has_clock(day: Day, weights: Weights) -> bool:
    requests, fleet = day.requests, day.fleet
    limits = [requests.latest, fleet.shift_end, fleet.max_duty_minutes, fleet.max_work_minutes]
    times = [requests.earliest, requests.ready_at, fleet.break_minutes, fleet.cost_per_hour]
    may_bind = any((own < _NO_LIMIT).any() for own in limits) or any(own.any() for own in times)
    return bool(may_bind or fleet.rush or weights.balance or np.isfinite(requests.gaps).any())


def _is_symmetric(minutes: Floats) -> bool:
    """Compare by blocks, so that a large day's matrix is neither copied nor read by columns."""
    parts = [slice(at, at + _ROWS_AT_ONCE) for at in range(0, len(minutes), _ROWS_AT_ONCE)]
    blocks = ((one, other) for at, one in enumerate(parts) for other in parts[at:])
    return all(np.array_equal(minutes[one, other], minutes[other, one].T) for one, other in blocks)


def _kinds(problem: Problem) -> Indices:
    count, couriers = len(problem.forbidden), problem.couriers
    limits = [couriers[name] for name in COURIER.names or () if name not in ("depot", "end")]
    ways = problem.travel[couriers["depot"], :count], problem.travel[:count, couriers["end"]].T
    reloads = problem.nodes["service"][couriers["depot"]]
    traits = np.column_stack(
        [*limits, reloads, problem.holds["capacity"], *ways, problem.forbidden.T]
    )
    is_new: NDArray[np.bool_] = np.append(False, (traits[1:] != traits[:-1]).any(axis=1))
    return is_new.cumsum()


def with_nodes(problem: Problem, rows: Any = slice(None), **fields: Any) -> Problem:
    """A copy with these fields set in these nodes, and with the rules that follow from them."""
    nodes = problem.nodes.copy()
    for name, values in fields.items():
        nodes[name][rows] = values
    has_times = bool(nodes["time_price"].any() or nodes["shift_price"].any())
    rules = problem.rules._replace(
        has_clock=problem.rules.has_clock or has_times,
        has_habits=bool(nodes["change_price"].any() or nodes["courier_price"].any()),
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
    ready_by = np.where(earliest == latest, latest, np.inf)  # a fixed one does not wait for goods
    return with_couriers(problem, kind=np.arange(len(latest)), ready_by=ready_by, **limits)
