"""Chapter 6: robust, chance-constrained and scenario-based plans on the same draws."""

import math
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from rvrp.research.studies.return_trips import Route, cheapest_on_average, return_trips
from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model import cvrp

_VARIATION = 0.15  # a demand's standard deviation over its mean
_SCENARIOS, _FRESH_DRAWS = 20, 5000
_CHANCE = 0.95  # that a route fits
_POOL_CHANCES = (0.65, 0.8, 0.9, 0.99)  # of further plans, whose routes the scenarios choose from
_TRUTHS = ("as assumed", "skewed", "correlated", "wider", "higher")


def _cases(is_full: bool, _data: Path | None) -> list[Case]:
    if is_full:
        return grid(
            clustering=(0, 2, 8), customers=[48], capacity=[1000], seed=range(10), effort=[0.15]
        )
    return grid(clustering=[2], customers=[8], capacity=[300], seed=[0], effort=[0.1])


def instance_of(case: Case) -> cvrp.Instance:
    """An instance with any number of vehicles, so that every plan exists."""
    sizes, seed = [case["customers"] // 4] * 4, case["seed"]
    instance = cvrp.clustered_instance(
        sizes, case["clustering"], capacity=case["capacity"], seed=seed
    )
    demand = np.random.default_rng([seed, 0]).uniform(20, 180, len(instance.customers))
    return replace(instance, demand=np.append(0.0, demand), vehicles=None)


def draws(instance: cvrp.Instance, truth: str, count: int, seed: int) -> NDArray[np.float64]:
    """Sample rows of demands, which are normal and independent."""
    random, shape = np.random.default_rng([seed, count]), (count, len(instance.demand))
    noise = random.standard_normal(shape)
    match truth:
        case "skewed":
            noise = random.standard_exponential(shape) - 1
        case "correlated":  # half of the variance is common to all
            noise = (noise + random.standard_normal((count, 1))) / math.sqrt(2)
        case "wider":
            noise *= 1.5
        case "higher":
            noise += 0.05 / _VARIATION
    return instance.demand * np.maximum(1 + _VARIATION * noise, 0.0)


def _plans(
    instance: cvrp.Instance, scenarios: NDArray[np.float64], params: cvrp.SolveParams
) -> dict[str, list[Route]]:
    """Make each kind of plan, from the same nominal demands and scenarios."""
    deviations, by_route = scenarios - instance.demand, cvrp.Protection.ROUTES

    def solved(demand: cvrp.DemandSet | None) -> list[Route]:
        return list(cvrp.solve(instance, params, demand=demand).routes)

    def with_chance(chance: float) -> list[Route]:
        """An axis for each customer makes a route's worst case its load's normal quantile."""
        axes = np.diag(NormalDist().inv_cdf(chance) * np.sqrt((deviations**2).mean(axis=0)))
        return solved(cvrp.DemandSet(axes[1:], cvrp.UncertaintySet.ELLIPSOID, by_route))

    plans = {
        "deterministic": solved(None),
        "robust": solved(cvrp.DemandSet(deviations)),
        "robust by route": solved(cvrp.DemandSet(deviations, protect=by_route)),
        "chance-constrained": with_chance(_CHANCE),
    }
    pool = [route for plan in (*plans.values(), *map(with_chance, _POOL_CHANCES)) for route in plan]
    return plans | {"scenario-based": cheapest_on_average(instance, pool, scenarios)}


def _run(case: Case) -> list[Row]:
    instance, seed = instance_of(case), case["seed"]
    scenarios = draws(instance, _TRUTHS[0], _SCENARIOS, seed)
    plans, rows = _plans(instance, scenarios, cvrp.SolveParams(effort=case["effort"])), []
    for truth in _TRUTHS:
        demands = draws(instance, truth, _FRESH_DRAWS, seed)
        for name, routes in plans.items():
            over = [cvrp.simulate(instance, [route], demands).overload_share for route in routes]
            rows.append(
                {
                    "truth": truth,
                    "plan": name,
                    "routes": len(routes),
                    "cost": instance.cost_of(routes),
                    "deterministic_cost": instance.cost_of(plans["deterministic"]),
                    "return_trips": sum(return_trips(instance, r, demands) for r in routes),
                    "overloaded_days": cvrp.simulate(instance, routes, demands).overload_share,
                    "worst_route_overloaded": max(over),
                }
            )
    return rows


STUDY = Study(_cases, _run, Chart("truth", ("total_percent", "overloaded_days_percent"), "plan"))
