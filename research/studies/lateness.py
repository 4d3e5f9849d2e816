"""What makes two-phase later than independent insertion: windows, weights or ties."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import rvrp_model as model
from rvrp.research.studies import firms
from rvrp.research.studies.study import Case, Chart, Row, Study, grid

_NOON = 12 * 60
_WEIGHTS = {
    "equal": model.Weights(late=1),
    "waiting free": model.Weights(wait=0, late=1),
    "lateness tenfold": model.Weights(late=10),
}
_VARIATIONS = [
    *(("all", weights) for weights in _WEIGHTS),
    ("no late openings", "equal"),
    ("no morning deadlines", "equal"),
]
_UNSEEN_DAYS = 10


def _cases(is_full: bool, _data: Path | None) -> list[Case]:
    size, seeds = (firms.FULL, range(3)) if is_full else (firms.QUICK, [0])
    return [
        case
        for windows, weights in _VARIATIONS
        for case in grid(
            windows=[windows], weights=[weights], ties=("nearest", "deadline"), seed=seeds, **size
        )
    ]


def _with_windows(day: model.Requests, windows: str) -> model.Requests:
    is_lifted = (day.latest <= _NOON) & (windows == "no morning deadlines")
    return model.Requests(
        day.places,
        earliest=0.0 if windows == "no late openings" else day.earliest,
        latest=np.where(is_lifted, np.inf, day.latest),
        service=day.service,
    )


def _run(case: Case) -> list[Row]:
    firm, days = firms.firm_of(case), case["days"]
    firm = replace(firm, days=[_with_windows(day, case["windows"]) for day in firm.days])
    weights = replace(_WEIGHTS[case["weights"]], deadline_first=case["ties"] == "deadline")
    planners: dict[str, firms.Planner] = {
        "two-phase": firms.two_phase(firm, days, model.TwoPhaseParams(weights=weights)),
        "independent": partial(model.independent_insertion, weights=weights),
    }
    unseen = firm.days[days : days + _UNSEEN_DAYS]
    return [
        {"planner": name, "judged_days": len(unseen)} | firms.replayed(firm, unseen, planner)
        for name, planner in planners.items()
    ]


STUDY = Study(
    _cases, _run, Chart("ties", ("late_minutes", "independent_late_minutes"), "variation")
)
