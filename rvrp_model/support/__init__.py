"""Helpers for any stage: threads over days, CP-SAT, and a solver's status."""

from rvrp_model.support.cp_sat import new_model, run_model
from rvrp_model.support.parallel import Progress, ignore_progress, map_days
from rvrp_model.support.status import Status

__all__ = ["Progress", "Status", "ignore_progress", "map_days", "new_model", "run_model"]
