"""The exact courier models of the dissertation's chapter 5, for a dozen stops or so.

Only these names are public.
"""

from rvrp_model.exact.models import (
    ExactParams,
    ExactResult,
    solve_day,
    solve_omitting,
    solve_rescheduling,
    solve_robust,
)
from rvrp_model.support import Status

__all__ = [
    "ExactParams",
    "ExactResult",
    "Status",
    "solve_day",
    "solve_omitting",
    "solve_rescheduling",
    "solve_robust",
]
