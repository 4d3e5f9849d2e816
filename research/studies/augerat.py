"""Table 4.1: robust against deterministic plans on the instances of Augerat et al."""

import csv
import hashlib
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from rvrp import InputError
from rvrp.research.solve.instance_file import read_instance
from rvrp.research.studies.study import Case, Chart, Row, Study
from rvrp_model import cvrp
from rvrp_model.cvrp.check import unmet_demand

_PERCENTS = (5, 10, 15, 20)
_NAME = re.compile(r"-n(\d+)-k(\d+)$")


def _cases(is_full: bool, data: Path | None) -> list[Case]:
    files = [file for file in sorted(data.glob("*.vrp")) if _NAME.search(file.stem)] if data else []
    if not data or not files:
        raise InputError(
            "This study needs CVRPLIB's sets A, B and P, in files named like A-n32-k5.vrp. Name "
            "their folder with --data."
        )
    published = _published(data / "table_4_1.csv")
    return [
        {
            "instance": file.stem,
            "file": str(file.absolute()),
            "sha256": hashlib.sha256(file.read_bytes()).hexdigest(),
            "effort": 0.3 if is_full else 0.05,
            "published": published.get(file.stem, {}),
        }
        for file in (files if is_full else files[:3])
    ]


def _published(path: Path) -> dict[str, dict[str, str]]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8-sig") as file:
        return {row.get("instance", ""): row for row in csv.DictReader(file)}


def _run(case: Case) -> list[Row]:
    ((_, vehicles),) = _NAME.findall(case["instance"])
    instance, rows = read_instance(Path(case["file"]), int(vehicles)), []
    params = cvrp.SolveParams(effort=case["effort"])
    nominal = cvrp.solve(instance, replace(params, effort=3 * params.effort))
    for percent in _PERCENTS:
        exact = cvrp.draw_deviations(instance, percent)
        # The dissertation does not say whether it rounded, so both draws are run.
        for draw, deviations in (("unrounded", exact), ("rounded down", np.floor(exact))):
            row = {
                "percent": percent,
                "draw": draw,
                "published_unmet": case["published"].get(f"unmet_{percent}"),
                "published_cost": case["published"].get(f"cost_{percent}"),
                "total_demand": float(instance.demand.sum()),
                "deterministic_cost": nominal.cost,
                "unmet_demand": unmet_demand(instance, nominal.routes, cvrp.DemandSet(deviations)),
            }
            for protect in cvrp.Protection:
                demand = cvrp.DemandSet(deviations, protect=protect)
                plan = _robust(instance, demand, nominal, params)
                row |= {
                    f"{protect}_status": plan.status.value,
                    f"{protect}_cost": plan.cost if plan.holds else None,
                    f"{protect}_cause": plan.cause,
                }
            rows.append(row)
    return rows


def _robust(
    instance: cvrp.Instance,
    demand: cvrp.DemandSet,
    nominal: cvrp.Solution,
    params: cvrp.SolveParams,
) -> cvrp.Solution:
    if not cvrp.find_faults(instance, nominal.routes, demand):
        return nominal
    glance = cvrp.solve(instance, replace(params, effort=1e-4), demand=demand)
    if glance.status is cvrp.Status.INFEASIBLE:
        return glance
    plan = cvrp.solve(instance, params, demand=demand)
    if plan.status is cvrp.Status.UNKNOWN:
        plan = cvrp.solve(
            instance, replace(params, effort=5 * params.effort, seed=1), demand=demand
        )
    return plan


STUDY = Study(
    _cases, _run, Chart("percent", ("unmet_percent", "cost_percent", "infeasible"), "draw")
)
