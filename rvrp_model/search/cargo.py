"""Packing the loads, and what they say of the fleet."""

import numpy as np

from rvrp_model.problem import TOLERANCE, Floats, Goods, LoadErrors, UncertaintySet
from rvrp_model.problem.load_errors import SKEW
from rvrp_model.search.kernels.records import (
    BIAS,
    BOX,
    CHANGE,
    ELLIPSOID,
    HOLD,
    HULL,
    LOADED,
    NORMAL,
    VARIANCE,
    Problem,
)

_SETS = {UncertaintySet.HULL: HULL, UncertaintySet.BOX: BOX, UncertaintySet.ELLIPSOID: ELLIPSOID}
_RETURN_TRIPS = 100.0  # what it costs to expect a typical request's load to be unmet


def with_cargo(problem: Problem, goods: Goods, errors: LoadErrors | None = None) -> Problem:
    """A copy with these goods, less the kinds that can fill no vehicle.

    With `errors`, each trip is protected as a whole, and as a hard rule.
    """
    count, rules = len(problem.forbidden), problem.rules
    amounts = np.stack([goods.loaded, goods.change], axis=2)
    most = (goods.loaded + np.maximum(goods.change, 0.0)).sum(axis=0)
    if errors is not None:
        errors = errors.of_kinds(goods.names)
        moments = np.stack([errors.bias, errors.own**2, errors.common], axis=2)
        amounts = np.concatenate([amounts, moments], axis=2)
        if isinstance(errors.protection, UncertaintySet):
            amounts = np.concatenate([amounts, errors.scenarios], axis=2)
            most += np.abs(errors.scenarios).sum(axis=(0, 2))
            rules = rules._replace(uncertainty=_SETS[errors.protection])
        else:
            z = float(errors.protection)
            deviation = np.sqrt((errors.own**2).sum(axis=0) + errors.common.sum(axis=0) ** 2)
            most += np.maximum(errors.bias, 0.0).sum(axis=0) + z * deviation * (1 + SKEW)
            rules = rules._replace(uncertainty=NORMAL, load_quantile=z)
    binds = most > goods.capacities.min(axis=0)
    kinds, amounts = int(binds.sum()), amounts[:, binds]
    if not amounts[:, :, BIAS:].any():
        amounts = amounts[:, :, :BIAS]
    amounts = np.pad(amounts, ((0, len(problem.nodes) - count), (0, 0), (0, 0)))
    holds = np.zeros((len(problem.couriers), kinds), HOLD)
    nodes, couriers = problem.nodes.copy(), problem.couriers.copy()
    nodes["demand"], couriers["capacity"] = 0.0, np.inf
    if kinds:  # excess counts alike in each kind, as a share of a typical request
        typical = _typical_loads(amounts[:count])
        holds["capacity"], holds["weight"] = goods.capacities[:, binds], typical.max() / typical
        nodes["demand"] = amounts[:, 0, LOADED]
        couriers["capacity"] = holds["capacity"][:, 0] * couriers["max_trips"]
    has_pickups = bool((amounts[:, :, LOADED] + amounts[:, :, CHANGE]).any())
    is_compound = has_pickups or rules.has_trips or amounts.shape[2] > BIAS
    rules = rules._replace(
        has_pickups=has_pickups, has_cargo=kinds > 1 or (kinds == 1 and is_compound)
    )
    return problem._replace(
        nodes=nodes,
        couriers=couriers,
        amounts=np.ascontiguousarray(amounts),
        holds=holds,
        rules=rules,
    )


def with_soft_protection(problem: Problem) -> Problem:
    """A copy in which a trip may lack its protection, at a price for its expected unmet load.

    That price is far above what another vehicle costs, so only a shortage makes a trip pay it.
    """
    if problem.amounts.shape[2] <= BIAS:
        return problem
    couriers = problem.couriers
    ways = problem.travel[couriers["depot"][0], : len(problem.forbidden)]
    way = ways[np.isfinite(ways)].mean() if np.isfinite(ways).any() else 0.0
    return_trip = problem.prices.minute * (2 * way + 1) + couriers["fixed"].max()
    return with_unmet_price(problem, _RETURN_TRIPS * return_trip / typical_load(problem))


def without_protection(problem: Problem) -> Problem:
    amounts = np.ascontiguousarray(problem.amounts[:, :, :BIAS])
    return with_unmet_price(problem._replace(amounts=amounts), 0.0)


def with_unmet_price(problem: Problem, price: float) -> Problem:
    return problem._replace(prices=problem.prices._replace(unmet=float(price)))


def without_too_heavy(problem: Problem) -> Problem:
    """A copy in which each vehicle is forbidden the requests that overload it by themselves."""
    amounts = problem.amounts[: len(problem.forbidden)]
    most = amounts[:, :, LOADED] + np.maximum(amounts[:, :, CHANGE], 0.0)
    is_too_heavy = (most[:, None] > problem.holds["capacity"] + TOLERANCE).any(axis=2)
    return problem._replace(forbidden=problem.forbidden | is_too_heavy)


def typical_load(problem: Problem) -> float:
    """A request's load in units of excess, or 0 if no vehicle can be full."""
    amounts = problem.amounts[: len(problem.forbidden)]
    return float(_typical_loads(amounts).max()) if amounts.size else 0.0


def _typical_loads(amounts: Floats) -> Floats:
    sizes = np.abs(amounts)
    sizes[:, :, VARIANCE : VARIANCE + 1] **= 0.5
    return np.asarray(sizes.max(axis=2).mean(axis=0))


def can_carry_all(problem: Problem) -> bool:
    """Whether the fleet's capacities add up to the loads. If not, some must be left out."""
    loaded = problem.amounts[: len(problem.forbidden), :, LOADED][~problem.forbidden.all(axis=1)]
    room = (problem.holds["capacity"] * problem.couriers["max_trips"][:, None]).sum(axis=0)
    return bool((loaded.sum(axis=0) <= room + TOLERANCE).all())
