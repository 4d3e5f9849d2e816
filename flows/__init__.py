"""The pipeline as Prefect flows. Only these names are public."""

import rvrp._quiet  # noqa: F401
from rvrp.flows._batch import batch
from rvrp.flows._flows import (
    absent,
    backtest,
    cancel,
    ingest,
    move,
    plan_horizon,
    release,
    schedule,
    study,
    undo,
)
from rvrp.flows._unattended import nightly, replan

__all__ = [
    "absent",
    "backtest",
    "batch",
    "cancel",
    "ingest",
    "move",
    "nightly",
    "plan_horizon",
    "release",
    "replan",
    "schedule",
    "study",
    "undo",
]
