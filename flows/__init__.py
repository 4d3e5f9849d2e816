"""The pipeline as Prefect flows. Only these names are public."""

import rvrp.no_telemetry  # noqa: F401
from rvrp.flows.commands import (
    absent,
    adopt,
    assign,
    backtest,
    cancel,
    export,
    ingest,
    move,
    plan_horizon,
    release,
    report,
    schedule,
    study,
    undo,
)
from rvrp.flows.many_workspaces import batch
from rvrp.flows.nights import nightly, replan

__all__ = [
    "absent",
    "adopt",
    "assign",
    "backtest",
    "batch",
    "cancel",
    "export",
    "ingest",
    "move",
    "nightly",
    "plan_horizon",
    "release",
    "replan",
    "report",
    "schedule",
    "study",
    "undo",
]
