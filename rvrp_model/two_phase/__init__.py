"""The dissertation's method: from estimates to a master plan, and from that to a schedule."""

from rvrp_model.two_phase.recourse import Recourse, apply_recourse, independent_insertion
from rvrp_model.two_phase.two_phase import PhaseTwo, TwoPhaseParams, plan_two_phase

__all__ = [
    "PhaseTwo",
    "Recourse",
    "TwoPhaseParams",
    "apply_recourse",
    "independent_insertion",
    "plan_two_phase",
]
