"""The dissertation's experiments. Each is a list of cases, stored as they finish."""

from rvrp import InputError
from rvrp.research.studies import (
    augerat,
    break_even,
    clusters,
    courier,
    formulations,
    lateness,
    optimality,
    sigma,
    solve_times,
    stochastic,
)
from rvrp.research.studies.study import Study

STUDIES = {
    "formulations": formulations.STUDY,
    "vehicles": solve_times.VEHICLES,
    "mean-travel": solve_times.MEAN_TRAVEL,
    "lifting": solve_times.LIFTING,
    "augerat": augerat.STUDY,
    "clusters": clusters.FAMILIES,
    "spare-capacity": clusters.SPARE_CAPACITY,
    "two-phase": courier.TWO_PHASE,
    "cut-buffer": courier.CUT_AND_BUFFER,
    "lateness": lateness.STUDY,
    "optimality": optimality.STUDY,
    "sigma": sigma.STUDY,
    "break-even": break_even.STUDY,
    "stochastic": stochastic.STUDY,
}


def study_named(name: str) -> Study:
    if name not in STUDIES:
        raise InputError(f"There is no study {name}. Choose from {', '.join(STUDIES)}.")
    return STUDIES[name]
