"""What the studies of chapter 5 share: a synthetic firm, its master plan, and its days replayed."""

from collections.abc import Callable, Sequence
from functools import partial

import rvrp_model as model
from rvrp.research.studies.study import Case, Row
from rvrp_model.problem import SyntheticFirm

Planner = Callable[[model.Day], model.Schedule]

FULL = {"days": [29], "customers": [3715], "requests_per_day": [471], "couriers": [4]}
QUICK = {"days": [5], "customers": [300], "requests_per_day": [50], "couriers": [2]}
MEASURES = ("duty_minutes", "late_minutes", "common_leg_minutes")


def firm_of(case: Case) -> SyntheticFirm:
    """A synthetic firm with twice the days: the first half to plan on, and the second unseen."""
    keys = (*FULL, "curve", "service_sigma", "mean_service")
    known = {key: case[key] for key in keys if key in case}
    params = model.GeneratorParams(**known | {"days": 2 * case["days"]})
    firm = model.generate_firm(params, seed=case["seed"])
    firm.fleet.flexible_departure = False  # the dissertation's couriers leave at shift start
    return firm


def weights_of(case: Case) -> model.Weights:
    return model.Weights(late=1, deadline_first=case["ties"] == "deadline")


def master_of(firm: SyntheticFirm, days: int, params: model.TwoPhaseParams) -> model.MasterPlan:
    history = firm.days[:days]
    estimates = model.estimate(history, firm.fleet)
    return model.plan_two_phase(history, estimates, firm.fleet, firm.travel, params, threads=1)


def two_phase(firm: SyntheticFirm, days: int, params: model.TwoPhaseParams) -> Planner:
    master = master_of(firm, days, params)
    return partial(model.apply_recourse, master=master, weights=params.weights)


def replayed(firm: SyntheticFirm, days: Sequence[model.Requests], planner: Planner) -> Row:
    """Route the days, and total their measures."""
    found = model.measure([planner(model.Day.build(d, firm.fleet, firm.travel)) for d in days])
    return {
        "unserved": found.unserved,
        "duty_minutes": found.duty_minutes * len(days),
        "drive_minutes": found.drive_minutes * len(days),
        "late_minutes": found.late_minutes * len(days),
        "common_leg_minutes": found.common_leg_minutes,
        "same_courier_share": found.same_courier_share,
    }
