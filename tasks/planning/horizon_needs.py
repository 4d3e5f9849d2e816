"""What a horizon will need: the plan tried on a typical and on a busy day of its history."""

from collections.abc import Callable, Sequence
from datetime import date

import polars as pl

import rvrp_model as model
from rvrp.tasks.planning.plan_trials import quickly
from rvrp.tasks.planning.route_days import route_days
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp.tasks.workspace import Settings

_QUANTILES = {"typical": 0.5, "busy": 0.9}  # of the past days, by their service time


def horizon_needs(
    days: Sequence[StoredDay],
    inputs: RoutingInputs,
    fleet_on: Callable[[date], model.Fleet],
    travel: model.Travel,
    settings: Settings,
) -> pl.DataFrame:
    by_size = sorted(
        days, key=lambda day: (day.estimated(inputs.times).service.sum(), len(day.requests))
    )
    chosen = [by_size[int(quantile * len(days))] for quantile in _QUANTILES.values()]
    settings = quickly(settings)
    inputs_by_day = {day.date: inputs for day in chosen}
    routed = route_days(chosen, inputs_by_day, fleet_on, travel, settings)
    rows = [
        {
            "day_kind": kind,
            "like_date": day.date,
            "requests": len(day.requests),
            "unserved": len(routes.schedule.unserved),
            "couriers": sum(map(bool, routes.schedule.stop_lists)),
            "courier_hours": model.measure([routes.schedule]).duty_minutes / 60,
            "kilometres": sum(tally.kilometres for tally in routes.tallies),
        }
        for kind, day, routes in zip(_QUANTILES, chosen, routed, strict=True)
    ]
    return pl.DataFrame(rows).fill_nan(None)
