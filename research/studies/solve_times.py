"""Sections 3.3.2, 3.3.3 and 4.2.1 at their published sizes: the vehicles, the mean, and lifting."""

import time
from pathlib import Path

from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model import cvrp
from rvrp_model.cvrp.families import lognormal_instance

_BASE = {"capacity": [6], "vehicles": [5], "mean": [4.5], "limit_seconds": [120]}
_QUICK = _BASE | {"customers": [6], "capacity": [4], "vehicles": [2], "seed": [0]}
_CUSTOMERS = {"mtz": 26, "three-index": 20, "two-commodity": 26}
_LIFTINGS = ("mtz", "lifted-mtz", "twice-lifted-mtz")
_INSTANCES = range(10)


def _of_each_formulation(is_full: bool, **levels: object) -> list[Case]:
    if not is_full:
        return grid(**_QUICK | levels, formulation=_CUSTOMERS)
    return [
        case | {"customers": _CUSTOMERS[case["formulation"]]}
        for case in grid(seed=_INSTANCES, **_BASE | levels, formulation=_CUSTOMERS)
    ]


def _vehicle_cases(is_full: bool, _data: Path | None) -> list[Case]:
    return _of_each_formulation(is_full, vehicles=range(5, 11) if is_full else (2, 3))


def _mean_cases(is_full: bool, _data: Path | None) -> list[Case]:
    means = (2.5, 3.5, 4.5, 5.5, 6.5, 7.5)
    return _of_each_formulation(is_full, mean=means if is_full else means[::5])


def _lifting_cases(is_full: bool, _data: Path | None) -> list[Case]:
    if not is_full:
        return grid(**_QUICK | {"customers": (5, 6)}, formulation=_LIFTINGS)
    return grid(seed=_INSTANCES, **_BASE, customers=range(23, 30), formulation=_LIFTINGS)


def _run(case: Case) -> list[Row]:
    """Solve one case on HiGHS, the quickest of the three MIP solvers at these sizes."""
    shape = {key: case[key] for key in ("customers", "vehicles", "capacity", "mean", "seed")}
    instance, method = lognormal_instance(**shape), cvrp.Method(case["formulation"])
    params = cvrp.SolveParams(
        method=method, solver=cvrp.MipSolver.HIGHS, seconds=case["limit_seconds"]
    )
    started = time.thread_time()
    found = cvrp.solve(instance, params)
    figures = {"status": found.status.value, "seconds": time.thread_time() - started}
    return [figures | {"cost": found.cost, "lp_bound": cvrp.lp_bound(instance, method)}]


def _chart(x: str) -> Chart:
    return Chart(x, ("seconds", "lp_gap_percent"), "formulation")


VEHICLES = Study(_vehicle_cases, _run, _chart("vehicles"))
MEAN_TRAVEL = Study(_mean_cases, _run, _chart("mean"))
LIFTING = Study(_lifting_cases, _run, _chart("customers"))
