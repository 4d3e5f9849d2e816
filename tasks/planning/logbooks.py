"""From the stored results to each courier's day as it was driven."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.clock_change import clock_change
from rvrp.tasks.planning.roster import Roster
from rvrp.tasks.planning.stored_days import Period, StoredDay, read_days
from rvrp.tasks.workspace import Settings
from rvrp_model.estimation import Logbook, PastRoute, ServiceTimes
from rvrp_model.problem import joined

_DAY = 24 * 60


class Results(NamedTuple):
    """What results show of some days. Days on which the clocks change show nothing."""

    timed: int  # the requests with a served_at
    times: ServiceTimes
    logbooks: list[list[Logbook]]  # by day, as is the next
    published: list[list[PastRoute]]  # the routes that were out before their results came in

    @property
    def driven(self) -> list[list[PastRoute]]:
        """Each day's routes in the couriers' own order."""
        return [
            [
                PastRoute(log.requests, log.courier, list(range(len(log.starts))), log.starts)
                for log in logs
                if np.isfinite(log.starts).sum() > 1
            ]
            for logs in self.logbooks
        ]


def read_results(
    warehouse: Warehouse,
    days: Sequence[StoredDay],
    times: ServiceTimes,
    roster: Roster,
    settings: Settings,
) -> Results:
    if not (timed := [day for day in days if day.rows["served_at"].count()]):
        return Results(0, times, [], [])
    period = Period(timed[0].date, timed[-1].date)
    published = warehouse.frame(
        "select date, request_id, courier_id, sequence from schedule_stops where date "
        "between $first and $last",
        **period._asdict(),
    )
    logbooks = [
        [
            log
            for log in _logbooks(day, times, published, roster.as_on(roster.fleet, day.date))
            if not clock_change(day.date, log.courier, settings.chosen_zone)
        ]
        for day in timed
    ]
    stops = warehouse.frame("planning/published_results.sql", **period._asdict())
    planned = read_days(warehouse, period, settings, as_planned=True) if stops.height else []
    return Results(
        sum(day.rows["served_at"].count() for day in timed),
        times,
        logbooks,
        [
            list(_published(day, times, stops, roster.as_on(roster.fleet, day.date)))
            for day in planned
        ],
    )


def _published(
    day: StoredDay, times: ServiceTimes, stops: pl.DataFrame, fleet: model.Fleet
) -> Iterator[PastRoute]:
    rows, requests = day.rows.select("date", "request_id").with_row_index(), day.estimated(times)
    stops = stops.join(rows, on=["date", "request_id"], maintain_order="left")
    for route in stops.partition_by("courier_id", maintain_order=True):
        trips = route.with_row_index("at").group_by("trip", maintain_order=True).agg("at")
        yield PastRoute(
            requests.take(route["index"].to_numpy()),
            _courier(fleet, route["courier_id"][0]),
            joined(trips["at"].to_list()),
            route["start"].to_numpy(),
            route["departure"][0],
        )


def _courier(fleet: model.Fleet, name: str) -> model.Fleet:
    """A courier who is not in the fleet is taken to be like its first."""
    return fleet.take(np.array([fleet.couriers.index(name) if name in fleet.couriers else 0]))


def _logbooks(
    day: StoredDay, times: ServiceTimes, published: pl.DataFrame, fleet: model.Fleet
) -> Iterator[Logbook]:
    """Build each courier's logbook, by served_by or else by the published route."""
    courier, requests = pl.coalesce("served_by", "courier_id"), day.estimated(times)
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
        own = _courier(fleet, stops["courier"][0])
        opposite = float(own.shift_start[0] + own.shift_end[0] - _DAY) / 2  # of the shift's middle
        route = _in_order(stops.with_columns((pl.col("start") - opposite) % _DAY + opposite))
        if route is not None:
            starts, service = route["start"].to_numpy(), route["service_minutes"].to_numpy()
            starts = starts.round(6)
            yield Logbook(requests.take(route["index"].to_numpy()), own, starts, starts + service)


def _in_order(stops: pl.DataFrame) -> pl.DataFrame | None:
    """Order a route's stops by their times, or give up if one cannot be placed.

    A stop without a time follows the one before it in served_order, or else in the published route.
    """
    number = "served_order" if stops["served_order"].count() else "sequence"
    if stops.filter(pl.col("start").is_null() & pl.col(number).is_null()).height:
        return None
    placed = stops.sort(number, nulls_last=True, maintain_order=True)
    return placed.sort(pl.col("start").forward_fill(), maintain_order=True)
