"""Tables 5.1 and 5.2 on synthetic firms, with both kinds of phase two."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import rvrp_model as model
from rvrp.research.studies import firms
from rvrp.research.studies.study import Case, Chart, Row, Study, grid
from rvrp_model.problem import SyntheticFirm
from rvrp_model.two_phase import PhaseTwo

# By sigma. These make routes 3% shorter and 9% longer than the default firm's, as published.
_MEAN_SERVICE = {0.125: 3.85, 0.25: None, 0.5: 4.7}
_PLANNERS = {PhaseTwo.MISSING: "two-phase", PhaseTwo.UNSERVED: "as-written"}


def _replayed(firm: SyntheticFirm, days: int, planner: firms.Planner, name: str) -> Iterator[Row]:
    for judged_on, part in (("training days", firm.days[:days]), ("unseen days", firm.days[days:])):
        yield {"planner": name, "judged_on": judged_on} | firms.replayed(firm, part, planner)


def _by_both(firm: SyntheticFirm, days: int, params: model.TwoPhaseParams) -> Iterator[Row]:
    for phase_two, name in _PLANNERS.items():
        planner = firms.two_phase(firm, days, replace(params, phase_two=phase_two))
        yield from _replayed(firm, days, planner, name)


def _table_5_1_cases(is_full: bool, _data: Path | None) -> list[Case]:
    size, seeds = (firms.FULL, range(3)) if is_full else (firms.QUICK, [0])
    cases = grid(
        curve=("P1", "P2", "P3"), service_sigma=_MEAN_SERVICE, ties=["deadline"], seed=seeds, **size
    )
    return [case | {"mean_service": _MEAN_SERVICE[case["service_sigma"]]} for case in cases]


def _run_table_5_1(case: Case) -> list[Row]:
    firm, days, weights = firms.firm_of(case), case["days"], firms.weights_of(case)
    independent = partial(model.independent_insertion, weights=weights)
    return [
        *_by_both(firm, days, model.TwoPhaseParams(weights=weights)),
        *_replayed(firm, days, independent, "independent"),
    ]


def _table_5_2_cases(is_full: bool, _data: Path | None) -> list[Case]:
    size, seeds, buffers = (
        (firms.FULL, range(2), range(0, 101, 20)) if is_full else (firms.QUICK, [0], (0, 100))
    )
    return grid(cut=(0.2, 0.25, 0.3), buffer_percent=buffers, ties=["deadline"], seed=seeds, **size)


def _run_table_5_2(case: Case) -> list[Row]:
    params = model.TwoPhaseParams(
        cut=case["cut"], buffer=case["buffer_percent"] / 100, weights=firms.weights_of(case)
    )
    return list(_by_both(firms.firm_of(case), case["days"], params))


TWO_PHASE = Study(
    _table_5_1_cases, _run_table_5_1, Chart("service_sigma", firms.MEASURES, "series", "judged_on")
)
CUT_AND_BUFFER = Study(
    _table_5_2_cases, _run_table_5_2, Chart("buffer_percent", firms.MEASURES, "series", "judged_on")
)
