"""Packing the loads, and what they say of the fleet."""

import numpy as np

from rvrp_model.problem import TOLERANCE, Floats, Goods
from rvrp_model.search.kernels.records import CHANGE, DEVIATIONS, HOLD, HULL, LOADED, Problem


def with_cargo(
    problem: Problem, goods: Goods, deviations: Floats | None = None, uncertainty: int = HULL
) -> Problem:
    """A copy with these goods, less the kinds that can fill no vehicle.

    `deviations` are by request, then kind of load, then scenario. Each trip is protected as a
    whole.
    """
    count = len(problem.forbidden)
    if deviations is None:
        deviations = np.zeros((count, len(goods.names), 0))
    most = goods.loaded + np.maximum(goods.change, 0.0)
    binds = (most.sum(axis=0) > goods.capacities.min(axis=0)) | deviations.any(axis=(0, 2))
    kinds = int(binds.sum())
    amounts = np.zeros((len(problem.nodes), kinds, DEVIATIONS + deviations.shape[2]))
    amounts[:count, :, LOADED] = goods.loaded[:, binds]
    amounts[:count, :, CHANGE] = goods.change[:, binds]
    amounts[:count, :, DEVIATIONS:] = deviations[:, binds]
    holds = np.zeros((len(problem.couriers), kinds), HOLD)
    nodes, couriers = problem.nodes.copy(), problem.couriers.copy()
    nodes["demand"], couriers["capacity"] = 0.0, np.inf
    if kinds:  # excess counts alike in each kind, as a share of a typical request
        typical = np.abs(amounts[:count]).max(axis=2).mean(axis=0)
        holds["capacity"], holds["weight"] = goods.capacities[:, binds], typical.max() / typical
        nodes["demand"] = amounts[:, 0, LOADED]
        couriers["capacity"] = holds["capacity"][:, 0] * couriers["max_trips"]
    has_pickups = bool((amounts[:, :, LOADED] + amounts[:, :, CHANGE]).any())
    is_compound = has_pickups or problem.rules.has_trips or amounts.shape[2] > DEVIATIONS
    rules = problem.rules._replace(
        has_pickups=has_pickups,
        has_cargo=kinds > 1 or (kinds == 1 and is_compound),
        uncertainty=uncertainty,
    )
    return problem._replace(
        nodes=nodes, couriers=couriers, amounts=amounts, holds=holds, rules=rules
    )


def without_too_heavy(problem: Problem) -> Problem:
    """A copy in which each vehicle is forbidden the requests that overload it by themselves."""
    amounts = problem.amounts[: len(problem.forbidden)]
    most = amounts[:, :, LOADED] + np.maximum(amounts[:, :, CHANGE], 0.0)
    is_too_heavy = (most[:, None] > problem.holds["capacity"] + TOLERANCE).any(axis=2)
    return problem._replace(forbidden=problem.forbidden | is_too_heavy)


def typical_load(problem: Problem) -> float:
    """A request's load in units of excess, or 0 if no vehicle can be full."""
    amounts = np.abs(problem.amounts[: len(problem.forbidden)])
    return float(amounts.max(axis=2).mean(axis=0).max()) if amounts.size else 0.0


def can_carry_all(problem: Problem) -> bool:
    """Whether the fleet's capacities add up to the loads. If not, some must be left out."""
    loaded = problem.amounts[: len(problem.forbidden), :, LOADED][~problem.forbidden.all(axis=1)]
    room = (problem.holds["capacity"] * problem.couriers["max_trips"][:, None]).sum(axis=0)
    return bool((loaded.sum(axis=0) <= room + TOLERANCE).all())
