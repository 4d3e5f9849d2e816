"""The pipeline as Prefect flows. Only these names are public."""

import rvrp._quiet  # noqa: F401
from rvrp.flows._flows import backtest, ingest, nightly, plan_horizon, schedule

__all__ = ["backtest", "ingest", "nightly", "plan_horizon", "schedule"]
