"""From the stored results to each courier's day as it was driven."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.roster import Roster
from rvrp.tasks.planning.stored_days import Period, StoredDay
from rvrp_model.estimation import Logbook

_DAY = 24 * 60


class Results(NamedTuple):
    timed: int  # the requests with a served_at
    logbooks: dict[date, list[Logbook]]


def read_results(warehouse: Warehouse, days: Sequence[StoredDay], roster: Roster) -> Results:
    if not (timed := [day for day in days if day.rows["served_at"].count()]):
        return Results(0, {})
    published = warehouse.frame(
        "select date, request_id, courier_id, sequence from schedule_stops where date "
        "between $first and $last",
        **Period(days[0].date, days[-1].date)._asdict(),
    )
    return Results(
        sum(day.rows["served_at"].count() for day in timed),
        {
            day.date: list(_logbooks(day, published, roster.as_on(roster.fleet, day.date)))
            for day in timed
        },
    )


def _logbooks(day: StoredDay, published: pl.DataFrame, fleet: model.Fleet) -> Iterator[Logbook]:
    """Build each courier's logbook, by served_by or else by the published route.

    A courier who is not in the fleet is taken to be like its first.
    """
    courier = pl.coalesce("served_by", "courier_id")
    rows = (
        day.rows.with_row_index()
        .join(published, on=["date", "request_id"], how="left")
        .select(
            "index",
            "served_order",
            "service_minutes",
            courier=courier,
            sequence=pl.when(courier == pl.col("courier_id")).then("sequence"),
            start=pl.col("served_at").cast(pl.Int64) / 60e9,
        )
        .drop_nulls("courier")
        .sort("courier", "index")
    )
    for stops in rows.partition_by("courier", maintain_order=True):
        name = stops["courier"][0]
        own = fleet.take(np.array([fleet.couriers.index(name) if name in fleet.couriers else 0]))
        opposite = float(own.shift_start[0] + own.shift_end[0] - _DAY) / 2  # of the shift's middle
        route = _in_order(stops.with_columns((pl.col("start") - opposite) % _DAY + opposite))
        if route is not None:
            starts, service = route["start"].to_numpy(), route["service_minutes"].to_numpy()
            starts = starts.round(6)
            yield Logbook(
                day.requests.take(route["index"].to_numpy()), own, starts, starts + service
            )


def _in_order(stops: pl.DataFrame) -> pl.DataFrame | None:
    """Order a route's stops by their times, or give up if one cannot be placed.

    A stop without a time follows the one before it in served_order, or else in the published route.
    """
    number = "served_order" if stops["served_order"].count() else "sequence"
    if stops.filter(pl.col("start").is_null() & pl.col(number).is_null()).height:
        return None
    placed = stops.sort(number, nulls_last=True, maintain_order=True)
    return placed.sort(pl.col("start").forward_fill(), maintain_order=True)
