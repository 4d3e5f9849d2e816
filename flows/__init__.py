"""The pipeline as Prefect flows. Only these names are public."""

import rvrp._quiet  # noqa: F401
from rvrp.flows._batch import batch
from rvrp.flows._flows import backtest, cancel, ingest, plan_horizon, schedule, study, undo
from rvrp.flows._unattended import nightly, replan

__all__ = [
    "backtest",
    "batch",
    "cancel",
    "ingest",
    "nightly",
    "plan_horizon",
    "replan",
    "schedule",
    "study",
    "undo",
]
