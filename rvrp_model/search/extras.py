"""Packing the rules that most depots do without."""

import math

import numpy as np

from rvrp_model.problem import ALONE, Day, Fleet, Floats, Goods, Weights, picks_up
from rvrp_model.search.kernels.records import (
    GOODS,
    HOLD,
    NOWHERE,
    RUSH,
    WIDE_COURIER,
    WIDE_NODE,
    Extras,
    Problem,
    Records,
)

_TIE_BREAK = 1e-4  # where money is the aim, minutes keep this share of their weights
_SHORT_WAYS = 0.1  # the quantile of kilometres a minute that filters may count on
_SAMPLED_PLACES = 200


def needs_extras(day: Day, goods: Goods, weights: Weights) -> bool:
    requests, fleet = day.requests, day.fleet
    return bool(
        not _is_simple(goods)
        or np.isfinite(requests.gaps).any()
        or (requests.ready_at > fleet.shift_start.min()).any()
        or (day.partners != ALONE).any()
        or np.isfinite([fleet.max_duty_minutes, fleet.max_stops]).any()
        or (fleet.max_trips != 1).any()
        or (fleet.speed_factor != 1).any()
        or fleet.rush
        or fleet.has_costs
        or weights.balance
    )


def with_extras(problem: Problem, day: Day, goods: Goods, balance: float) -> Problem:
    requests, fleet, count = day.requests, day.fleet, len(day.requests)
    nodes, couriers = _widened(problem.nodes, WIDE_NODE), _widened(problem.couriers, WIDE_COURIER)
    is_paired = day.partners != ALONE
    nodes["ready"][:count] = requests.ready_at
    nodes["partner"] = NOWHERE
    nodes["partner"][:count] = day.partners
    nodes["is_second"][:count] = is_paired & ~picks_up(requests)
    halves = np.flatnonzero(is_paired)
    nodes["penalty"][halves] = nodes["penalty"][[halves, day.partners[halves]]].max(axis=0)
    nodes["service"][couriers["depot"]] = fleet.reload_minutes
    couriers["max_trips"] = np.minimum(fleet.max_trips, max(count, 1))
    couriers["capacity"] *= couriers["max_trips"]
    couriers["max_stops"], couriers["max_duty"] = fleet.max_stops, fleet.max_duty_minutes
    couriers["ready_by"], couriers["pace"] = np.inf, 1 / fleet.speed_factor
    gaps = np.full(
        (len(nodes), requests.gaps.shape[1] * np.isfinite(requests.gaps).any(), 2), np.inf
    )
    gaps[:count] = requests.gaps[:, : gaps.shape[1]]
    reloads = bool((couriers["max_trips"] > 1).any())
    kinds = 0 if _is_simple(goods) and not reloads else len(goods.names)
    extras = Extras(
        *_cargo(goods, kinds, len(nodes)),
        gaps,
        _rush(fleet),
        np.ascontiguousarray(np.zeros((0, 0)) if day.kilometres is None else day.kilometres),
        has_trips=reloads or bool((requests.ready_at > fleet.shift_start.min()).any()),
        has_pairs=bool(is_paired.any()),
        is_mixed=True,
        least_factor=min([1.0, *(factor for _, _, factor in fleet.rush)]),
        minute=problem.prices.drive or 1.0,
        balance=float(balance),
    )
    return _priced(problem._replace(nodes=nodes, couriers=couriers, extras=extras), day)


def _is_simple(goods: Goods) -> bool:
    """One kind at most, which only goes from the depot to the stops."""
    return len(goods.names) <= 1 and not (goods.loaded + goods.change).any()


def _widened(records: Records, kind: Records) -> Records:
    wide = np.zeros(len(records), kind)
    for name in records.dtype.names:
        wide[name] = records[name]
    return wide


def _cargo(goods: Goods, kinds: int, nodes: int) -> tuple[Records, Records]:
    """Excess counts alike in each kind, as a share of a typical request."""
    amounts = np.zeros((nodes, kinds), GOODS)
    holds = np.zeros((len(goods.capacities), kinds), HOLD)
    if kinds:
        amounts["loaded"][: len(goods.loaded)] = goods.loaded
        amounts["change"][: len(goods.loaded)] = goods.change
        typical = np.maximum(goods.loaded, np.abs(goods.change)).mean(axis=0)
        holds["capacity"], holds["weight"] = goods.capacities, typical.max() / typical
    return amounts, holds


def _rush(fleet: Fleet) -> Records:
    periods = [part for start, end, factor in fleet.rush for part in ((start, 1.0), (end, factor))]
    return np.array([*periods, (math.inf, 1.0)] if periods else [], RUSH)


def _priced(problem: Problem, day: Day) -> Problem:
    """Money becomes minutes at what a minute of driving costs the average courier, so that prices
    for lateness and for leaving habits keep their meaning. With only fixed costs, a courier's day
    is worth its shift."""
    fleet, couriers, prices = day.fleet, problem.couriers, problem.prices
    ratios = _kilometres_a_minute(day)
    running = fleet.cost_per_hour / 60 / fleet.speed_factor + fleet.cost_per_km * ratios.mean()
    shift = max((fleet.shift_end - fleet.shift_start).mean(), 1.0)
    if rate := (running.mean() or fleet.fixed_cost.mean() / shift) / problem.extras.minute:
        couriers["fixed"], couriers["per_km"] = fleet.fixed_cost / rate, fleet.cost_per_km / rate
        couriers["per_minute"] = fleet.cost_per_hour / 60 / rate
    if running.any():
        prices = prices._replace(drive=prices.drive * _TIE_BREAK, wait=prices.wait * _TIE_BREAK)
    timed = (prices.drive + couriers["per_minute"]) * couriers["pace"] * problem.extras.least_factor
    couriers["drive_price"] = timed + couriers["per_km"] * np.quantile(ratios, _SHORT_WAYS)
    return problem._replace(prices=prices)


def _kilometres_a_minute(day: Day) -> Floats:
    if day.kilometres is None:
        return np.zeros(1)
    every = -(-len(day.minutes) // _SAMPLED_PLACES)
    minutes, kilometres = day.minutes[::every, ::every], day.kilometres[::every, ::every]
    is_driven = (minutes > 0) & np.isfinite(minutes)
    return kilometres[is_driven] / minutes[is_driven] if is_driven.any() else np.ones(1)
