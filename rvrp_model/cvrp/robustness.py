"""What robustness costs and buys: the dissertation's ratios, and its spare-capacity baselines."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rvrp_model.cvrp.check import unmet_demand
from rvrp_model.cvrp.instance import Instance, Routes, Solution
from rvrp_model.cvrp.solver import SolveParams, solve
from rvrp_model.cvrp.uncertainty_sets import Delays, DemandSet
from rvrp_model.support import Status


@dataclass(frozen=True, kw_only=True)
class Ratios:
    """The ratios of sections 4.3.2 and 4.4.2. They are exact only for optimal plans."""

    r_rd: float  # the robust plan's worst-case cost over the deterministic plan's cost, less 1
    r_ud: float  # the deterministic plan's worst-case unmet demand over the total nominal demand
    r_ud_bound: float
    r_wc: float  # what the deterministic plan costs more than the robust, each at its worst delays
    r_wc_bound: float  # the largest delay over its leg's cost
    r_nc: float  # what the robust plan costs more than the deterministic, with no delay


def compare(
    instance: Instance,
    deterministic: Routes,
    robust: Routes,
    *,
    demand: DemandSet | None = None,
    delays: Delays | None = None,
) -> Ratios:
    """Work out the ratios of a robust plan to a deterministic one.

    The published bound on r_wc, 2s/(1+s), holds only for s up to 1, where s is tighter.
    """
    delays = delays or Delays(np.zeros_like(instance.cost), 0)
    z_d, z_nc = instance.cost_of(deterministic), instance.cost_of(robust)
    z_wc, z_r = z_d + delays.worst_on(deterministic), z_nc + delays.worst_on(robust)
    total, delayed = float(instance.demand.sum()), delays.extra > 0
    np.fill_diagonal(delayed, False)
    return Ratios(
        r_rd=_share(z_r - z_d, z_d),
        r_ud=_share(unmet_demand(instance, deterministic, demand), total),
        r_ud_bound=_share(float(demand.worst_by_customer().sum()) if demand else 0.0, total),
        r_wc=_share(z_wc - z_r, z_r),
        r_wc_bound=max(map(_share, delays.extra[delayed], instance.cost[delayed]), default=0.0),
        r_nc=_share(z_nc - z_d, z_d),
    )


def solve_with_reserve(
    instance: Instance, reserve: float, params: SolveParams = SolveParams(), *, uniform: bool = True
) -> Solution:
    """The baselines of section 4.5.3: nominal demands, with `reserve` of each vehicle kept free.

    Unless `uniform`, a vehicle may hand its reserve to another, which then keeps twice as much.
    `params` apply to each way of doing so.
    """
    capacity, vehicles = instance.capacities[0], instance.route_counts[-1]
    if not 0 <= reserve <= capacity or instance.capacities[-1] != capacity:
        raise ValueError("the vehicles must be alike, and the reserve from 0 to their capacity")
    if not uniform and instance.vehicles is None:
        raise ValueError("a non-uniform reserve needs a number of vehicles")
    fleets: list[float | tuple[float, ...]] = [capacity - reserve]
    if not uniform and 0 < reserve <= capacity / 2:
        fleets += [
            (capacity, capacity - 2 * reserve) * pairs
            + (capacity - reserve,) * (vehicles - 2 * pairs)
            for pairs in range(1, vehicles // 2 + 1)
        ]
    found = [solve(replace(instance, capacity=fleet), params) for fleet in fleets]
    best = min(
        found, key=lambda one: (not one.holds, one.status is Status.INFEASIBLE, one.cost or 0)
    )
    if not best.holds or best.cost is None:
        return best
    bounds = [one.bound for one in found if one.status is not Status.INFEASIBLE]
    bound = None if None in bounds else min(b for b in bounds if b is not None)
    is_proved = bound is not None and bound >= best.cost
    return replace(best, bound=bound, status=Status.OPTIMAL if is_proved else Status.FEASIBLE)


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole else math.inf if part else 0.0
