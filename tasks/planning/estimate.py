"""The estimation step: each customer's probability, nominal values and worst cases."""

from datetime import date, timedelta

import polars as pl

from rvrp import MissingError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.load_history import read_load_history
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.stored_days import (
    Period,
    operating_days,
    places_of,
    read_days,
    uncertainty_of,
)
from rvrp.tasks.workspace import Settings, Summary, Workspace, counted
from rvrp_model.estimation import Estimates, Spread

_QUANTITIES = ("service", "demand", "earliest", "latest")


def choose_history(workspace: Workspace, start: date) -> Period:
    with workspace.transaction() as warehouse:
        return history_before(warehouse, start, workspace.settings)


def history_before(warehouse: Warehouse, start: date, settings: Settings) -> Period:
    """The latest operating days before the start. Says what is missing for a plan, if anything."""
    if not (history := latest_days(warehouse, start, settings)):
        raise MissingError(
            f"There is no history to plan from: no request is dated before {start}. Load past "
            f"requests with: rvrp ingest FILE, or route with no plan: rvrp schedule {start}"
        )
    read_roster(warehouse, settings)
    return history


def latest_days(warehouse: Warehouse, before: date, settings: Settings) -> Period | None:
    days = operating_days(warehouse, Period(date.min, before - timedelta(days=1)))
    return Period(days[-settings.plan.history_days :][0], days[-1]) if days else None


def estimate_customers(workspace: Workspace, plan_id: int, history: Period) -> Summary:
    settings = workspace.settings
    with workspace.transaction() as warehouse:
        rows = aggregate(warehouse, history, settings)
        worst = as_estimates(rows).worst_case(uncertainty_of(settings))
        worst_columns = [pl.Series(f"worst_{name}", getattr(worst, name)) for name in _QUANTITIES]
        warehouse.append("estimates", rows.with_columns(*worst_columns, plan_id=plan_id))
    regulars = rows.filter(pl.col("probability") > settings.plan.cut).height
    line = f"History {history}: {counted(rows.height, 'customer')}, {regulars:,} of them regular."
    return Summary(lines=[line])


def aggregate(warehouse: Warehouse, history: Period, settings: Settings) -> pl.DataFrame:
    opening, closing = read_roster(warehouse, settings).hours
    warehouse.provide("real_demands", _real_demands(warehouse, history, settings))
    return warehouse.frame(
        "planning/estimate_customers.sql",
        **history._asdict(),
        as_planned=False,
        default_service=settings.plan.default_service_minutes,
        opening=opening,
        closing=closing,
    )


def _real_demands(warehouse: Warehouse, history: Period, settings: Settings) -> pl.DataFrame:
    """Each request's served demand, or else its ordered or estimated one, where those differ."""
    frames = [pl.DataFrame(schema={"date": date, "request_id": str, "real_demand": float})]
    if loads := read_load_history(warehouse, history, settings, since=history.last + timedelta(1)):
        for day in read_days(warehouse, history, settings):
            real = loads.as_served(day, loads.estimated(day, day.requests, settings))[0]
            frames.append(day.rows.select("date", "request_id", real_demand=real.demand))
    return pl.concat(frames)


def as_estimates(rows: pl.DataFrame) -> Estimates:
    days = rows["days_present"].cast(pl.Float64).to_numpy()
    spreads = {
        name: Spread(
            **{part.name: part.to_numpy() for part in rows[name].struct.unnest()}, count=days
        )
        for name in _QUANTITIES
    }
    probability = rows["probability"].to_numpy()
    return Estimates(
        places=places_of(rows), probability=probability, rules=None, amounts={}, **spreads
    )
