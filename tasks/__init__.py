"""The pipeline as plain functions, with no Prefect. Only these names are public."""

from rvrp.tasks._api import (
    backtest,
    cancel,
    export,
    forget,
    ingest,
    init,
    locate,
    nightly,
    plan,
    prepare_map,
    replan,
    report,
    schedule,
    study,
    undo,
)
from rvrp.tasks._workspace import Summary

__all__ = [
    "Summary",
    "backtest",
    "cancel",
    "export",
    "forget",
    "ingest",
    "init",
    "locate",
    "nightly",
    "plan",
    "prepare_map",
    "replan",
    "report",
    "schedule",
    "study",
    "undo",
]
