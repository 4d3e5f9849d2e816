"""Chapter 6: a master plan at the mean plus k standard deviations, against the three sets."""

from functools import partial
from pathlib import Path

import rvrp_model as model
from rvrp.research.studies import firms
from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model.estimation import Sigmas
from rvrp_model.problem import UncertaintySet


def _cases(is_full: bool, _data: Path | None) -> list[Case]:
    size, seeds = (firms.FULL, range(3)) if is_full else (firms.QUICK, [0])
    rest = {"ties": ["deadline"], "seed": seeds, **size}
    return [
        *grid(uncertainty=["sigma"], sigmas=(0, 0.5, 1, 2, 3) if is_full else (0, 2), **rest),
        *grid(uncertainty=["hull", "ellipsoid", "box"], sigmas=[None], **rest),
    ]


def _run(case: Case) -> list[Row]:
    firm, days, weights = firms.firm_of(case), case["days"], firms.weights_of(case)
    k = case["sigmas"]
    uncertainty = UncertaintySet(case["uncertainty"]) if k is None else Sigmas(k)
    params = model.TwoPhaseParams(uncertainty=uncertainty, weights=weights)
    master = firms.master_of(firm, days, params)
    estimates = model.estimate(firm.days[:days], firm.fleet)
    planned = float((estimates.worst_case(uncertainty).service * estimates.probability).sum())
    planner = partial(model.apply_recourse, master=master, weights=weights)
    row = {
        "worst_service_minutes": planned / case["requests_per_day"],
        "master_customers": len(master.usual_start),
    }
    return [row | firms.replayed(firm, firm.days[days:], planner)]


STUDY = Study(_cases, _run, Chart("worst_service_minutes", firms.MEASURES, "uncertainty"))
