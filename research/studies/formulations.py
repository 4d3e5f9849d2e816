"""Section 3.3: how the data sway each formulation's bound and time."""

import math
import time
from pathlib import Path

import numpy as np

from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model import cvrp
from rvrp_model.cvrp.families import lognormal_instance
from rvrp_model.cvrp.formulations import FORMULATIONS

_LEVELS = {
    "capacity": (4, 6, 8),
    "variation": (0.25, 0.75, 2, 5),
    "symmetric variation": (0.25, 0.75, 2, 5),
    "clustering": (0, 2, 8),
}
_VEHICLES, _MEAN = 3, 4.5


def _cases(is_full: bool, _data: Path | None) -> list[Case]:
    return [
        case
        for factor, levels in _LEVELS.items()
        for case in grid(
            factor=[factor],
            level=levels if is_full else (levels[0], levels[-1]),
            customers=[12 if is_full else 6],
            seed=range(5 if is_full else 1),
            limit_seconds=[5],
        )
    ]


def _instance(case: Case) -> cvrp.Instance:
    factor, level, size, seed = (case[key] for key in ("factor", "level", "customers", "seed"))
    capacity = size // _VEHICLES + 1  # nearly as tight as the dissertation's base case
    if factor == "clustering":
        sizes = [size // _VEHICLES] * _VEHICLES
        return cvrp.clustered_instance(sizes, level, capacity=capacity, demand=1, seed=seed)
    return lognormal_instance(
        size,
        vehicles=_VEHICLES,
        capacity=level if factor == "capacity" else capacity,
        deviation=_MEAN * (0.75 if factor == "capacity" else level),
        symmetric=factor.startswith("symmetric"),
        seed=seed,
    )


def _run(case: Case) -> list[Row]:
    instance, rows = _instance(case), []
    cost, best = instance.cost, cvrp.solve(instance, cvrp.SolveParams(method=cvrp.Method.CP_SAT))
    shape = {
        "asymmetry": float(np.linalg.norm(cost - cost.T) / math.sqrt(2)),
        "triangle_violations": int((cost[:, None] > cost[:, :, None] + cost + 1e-9).sum()),
        "optimum": best.cost,
    }
    for method in FORMULATIONS:
        started = time.thread_time()
        found = cvrp.solve(instance, cvrp.SolveParams(method=method, seconds=case["limit_seconds"]))
        figures = {"status": found.status.value, "seconds": time.thread_time() - started}
        rows.append(
            shape
            | figures
            | {"formulation": method.value, "lp_bound": cvrp.lp_bound(instance, method)}
        )
    return rows


STUDY = Study(_cases, _run, Chart("level", ("seconds", "lp_gap_percent"), "formulation", "factor"))
