"""Sections 4.5.2 and 4.5.3: robust plans, and spare capacity, on clustered instances."""

from pathlib import Path

from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model import cvrp
from rvrp_model.cvrp.check import unmet_demand

_RATIOS = (0, 2, 4, 6, 8)
_FAMILIES = {1: (13, 13, 13, 10), 2: (13, 13, 13, 10), 3: (8, 8, 8, 25)}
_LARGER = (18, 18, 18, 14)  # the dissertation gives only their sum, 68


def _grid(is_full: bool, **choices: object) -> list[Case]:
    ratios, seeds, effort = (_RATIOS, range(10), 0.15) if is_full else ((0, 8), [0], 0.01)
    return grid(**choices, clustering=ratios, seed=seeds, effort=[effort])


def _family_cases(is_full: bool, _data: Path | None) -> list[Case]:
    return _grid(is_full, family=_FAMILIES)


def family_instance(case: Case) -> cvrp.Instance:
    family, seed = case["family"], case["seed"]
    return cvrp.clustered_instance(
        _FAMILIES[family], case["clustering"], capacity=1500, last_at_depot=family > 1, seed=seed
    )


def _run_family(case: Case) -> list[Row]:
    family, seed, params = case["family"], case["seed"], cvrp.SolveParams(effort=case["effort"])
    instance = family_instance(case)
    nominal, rows = cvrp.solve(instance, params), []
    sets = [("hull", percent) for percent in (5, 10, 15, 20)]
    if family == 3:
        sets += [("box", 5), ("ellipsoid", 5)]
    for kind, percent in sets:
        deviations = cvrp.draw_deviations(instance, percent, seed=seed)
        demand = cvrp.DemandSet(deviations, cvrp.UncertaintySet(kind))
        robust = cvrp.solve(instance, params, demand=demand)
        ratios = cvrp.compare(instance, nominal.routes, robust.routes, demand=demand)
        rows.append(
            {
                "uncertainty": kind,
                "percent": percent,
                "status": robust.status.value,
                "r_ud": ratios.r_ud,
                "r_rd": ratios.r_rd if robust.holds else None,
            }
        )
    return rows


def _run_spare_capacity(case: Case) -> list[Row]:
    seed, params = case["seed"], cvrp.SolveParams(effort=case["effort"])
    instance = cvrp.clustered_instance(_LARGER, case["clustering"], capacity=2100, seed=seed)
    demand = cvrp.DemandSet(cvrp.draw_deviations(instance, 15, seed=seed))
    nominal, robust = cvrp.solve(instance, params), cvrp.solve(instance, params, demand=demand)
    rows = []
    for way in ("uniform", "non-uniform"):
        for reserve in range(0, 401, 100):
            plan = nominal
            if reserve:
                plan = cvrp.solve_with_reserve(instance, reserve, params, uniform=way == "uniform")
            extra = instance.cost_of(robust.routes) - instance.cost_of(plan.routes)
            rows.append(
                {
                    "way": way,
                    "reserve": reserve,
                    "r_ud": unmet_demand(instance, plan.routes, demand) / instance.demand.sum(),
                    "r_rd": extra / instance.cost_of(nominal.routes)
                    if plan.holds and robust.holds
                    else None,
                }
            )
    return rows


_MEASURES = ("unmet_percent", "cost_percent")
FAMILIES = Study(_family_cases, _run_family, Chart("clustering", _MEASURES, "deviation", "family"))
SPARE_CAPACITY = Study(
    lambda is_full, _data: _grid(is_full),
    _run_spare_capacity,
    Chart("reserve", _MEASURES, "clustering", "way"),
)
