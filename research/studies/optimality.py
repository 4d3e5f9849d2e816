"""The planners against the proved optimum of small days."""

import time
from functools import partial
from pathlib import Path

import rvrp_model as model
from rvrp.research.studies.firms import Planner, firm_of, two_phase
from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model import exact
from rvrp_model.problem import SyntheticFirm


def _cases(is_full: bool, _data: Path | None) -> list[Case]:
    stops, seeds = ((8, 10, 12), range(8)) if is_full else ((5, 6), [0])
    return grid(
        requests_per_day=stops,
        seed=seeds,
        days=[12],
        customers=[30],
        couriers=[2],
        limit_seconds=[60],
    )


def _run(case: Case) -> list[Row]:
    """Solve one case. Couriers walk, so that a dozen stops make a day's work."""
    firm, days = firm_of(case), case["days"]
    firm = SyntheticFirm(firm.days, firm.fleet, model.GreatCircle(speed_kmh=3))
    day, started = model.Day.build(firm.days[days], firm.fleet, firm.travel), time.thread_time()
    best = exact.solve_day(day, exact.ExactParams(seconds=case["limit_seconds"]))
    proof = {"status": best.status.value, "seconds": time.thread_time() - started}
    nearest = model.Weights(late=1, deadline_first=False)  # as published
    planners: dict[str, Planner] = {
        "two-phase": two_phase(firm, days, model.TwoPhaseParams(weights=nearest)),
        "independent": partial(model.independent_insertion, weights=nearest),
    }
    for target in (0.95, 0):
        params = model.SearchParams(same_courier=target, effort=0.3, weights=nearest)
        plan = model.plan_search(firm.days[:days], firm.fleet, firm.travel, params, threads=1)
        planners[f"search {target}"] = partial(
            model.search_day, plan=plan, travel=firm.travel, weights=nearest
        )
    optimum = model.measure([best.schedule]).avoidable_minutes if best.schedule else None
    found = {name: model.measure([planner(day)]) for name, planner in planners.items()}
    return [
        proof
        | {
            "planner": name,
            "unserved": m.unserved,
            "avoidable_minutes": m.avoidable_minutes,
            "optimum": optimum,
        }
        for name, m in found.items()
    ]


STUDY = Study(_cases, _run, Chart("stops", ("gap_percent",), "planner"))
