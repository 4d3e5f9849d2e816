"""From a stored history to a stored master plan."""

from rvrp.tasks._plan.estimate import (
    aggregate,
    as_estimates,
    choose_history,
    estimate_customers,
    history_before,
    latest_days,
)
from rvrp.tasks._plan.master import StartFrom, build_master
from rvrp.tasks._plan.stored_plans import Plan, plan_for, read_guide

__all__ = [
    "Plan",
    "StartFrom",
    "aggregate",
    "as_estimates",
    "build_master",
    "choose_history",
    "estimate_customers",
    "history_before",
    "latest_days",
    "plan_for",
    "read_guide",
]
