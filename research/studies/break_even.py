"""Chapter 6: the sizes of uncertainty between which the robust plan is the better buy."""

from pathlib import Path

from rvrp.research.studies.clusters import family_instance
from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model import cvrp

_PERCENTS = (0.5, 1, 2, 3, 5, 7.5, 10, 15, 20, 25, 30, 35)
_SAMPLES = 1000


def _cases(is_full: bool, _data: Path | None) -> list[Case]:
    if is_full:
        return grid(family=(1, 2, 3), clustering=(0, 2, 8), seed=range(10), effort=[0.15])
    return grid(family=[3], clustering=[8], seed=[0], effort=[0.01])


def _run(case: Case) -> list[Row]:
    instance, seed = family_instance(case), case["seed"]
    params = cvrp.SolveParams(effort=case["effort"])
    demands = [cvrp.DemandSet(cvrp.draw_deviations(instance, p, seed=seed)) for p in _PERCENTS]
    plans = [cvrp.solve(instance, params, demand=demand) for demand in demands]
    # Each plan holds for all smaller sizes too, so the search's luck need not decide a close call.
    found = [plan.routes for plan in (cvrp.solve(instance, params), *plans) if plan.holds]
    nominal, total, rows = min(found, key=instance.cost_of), float(instance.demand.sum()), []
    for percent, demand in zip(_PERCENTS, demands, strict=True):
        holding = [routes for routes in found if not cvrp.find_faults(instance, routes, demand)]
        robust = min(holding, key=instance.cost_of, default=nominal)
        ratios = cvrp.compare(instance, nominal, robust, demand=demand)
        fresh = cvrp.draw_deviations(instance, percent, scenarios=_SAMPLES, seed=seed + _SAMPLES)
        unmet = [cvrp.simulate(instance, r, instance.demand + fresh) for r in (nominal, robust)]
        rows.append(
            {
                "percent": percent,
                "r_ud": ratios.r_ud,
                "r_rd": ratios.r_rd if holding else None,
                "saved_on_average": (unmet[0].mean_unmet - unmet[1].mean_unmet) / total,
            }
        )
    return rows


STUDY = Study(
    _cases, _run, Chart("percent", ("unmet_percent", "cost_percent"), "clustering", "family")
)
