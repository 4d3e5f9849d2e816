"""What the planners need from the warehouse, in the model's types."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

import rvrp_model as model
from rvrp import InputError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import Settings
from rvrp_model.estimation import ServiceTimes, Sigmas, amount_of, further_amounts, with_amounts
from rvrp_model.problem import UncertaintySet


class Period(NamedTuple):
    """A range of dates, with both ends included."""

    first: date
    last: date

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"

    def days_like(self, past: Sequence["StoredDay"]) -> list[date]:
        """Those of its days that fall on a weekday of the past ones."""
        weekdays = {day.date.weekday() for day in past}
        days = map(date.fromordinal, range(self.first.toordinal(), self.last.toordinal() + 1))
        return [day for day in days if day.weekday() in weekdays]


@dataclass(frozen=True, eq=False)
class StoredDay:
    """A day's stored requests.

    `rows` and `requests` are in the same order. A service time that is not given is 0.
    """

    date: date
    rows: pl.DataFrame
    requests: model.Requests

    def estimated(self, times: ServiceTimes) -> model.Requests:
        """The requests, with an estimate for each service time that is not given."""
        return times.estimate(self.requests, self.rows["service_minutes"].is_null().to_numpy())

    def without_loads(self) -> "StoredDay":
        """The day as if only its pairs gave quantities."""
        is_paired, requests = self.requests.pair != "", self.requests
        amounts = [("demand", ""), *further_amounts([requests])]
        kept = {a: amount_of(requests, a) * is_paired for a in amounts if a[0] != "ready_at"}
        rows = self.rows.with_columns(is_load_unknown=pl.col("pair") == "")
        return StoredDay(self.date, rows, with_amounts(requests, kept))

    def without_service_times(self) -> "StoredDay":
        return replace(self, rows=self.rows.with_columns(service_minutes=pl.lit(None, pl.Float64)))


def read_days(
    warehouse: Warehouse, period: Period, settings: Settings, *, as_planned: bool = False
) -> list[StoredDay]:
    """Read the days of a period.

    With `as_planned`, results that came in for a scheduled day are left out.
    """
    rows = warehouse.frame(
        "planning/requests_between.sql", **period._asdict(), as_planned=as_planned
    )
    return days_of(rows, period, settings)


def days_of(rows: pl.DataFrame, period: Period, settings: Settings) -> list[StoredDay]:
    if settings.travel.source != "matrix" and (rows["lat"] + rows["lon"]).has_nulls():
        raise InputError(
            f"Some requests of {period} have no coordinates. Load them again with lat and lon, or "
            'set travel.source = "matrix".'
        )
    return [
        StoredDay(
            day["date"][0],
            day,
            model.Requests(
                places_of(day),
                earliest=day["earliest"],
                latest=day["latest"],
                service=day["service_minutes"].fill_null(0),
                demand=day["demand"],
                priority=day["priority"],
                pinned_to=day["pinned_to"].to_list(),
                skills=day["skills"].to_list(),
                hard_deadlines=settings.schedule.hard_deadlines,
                windows=day["windows"].fill_null([]).to_list() if day["windows"].count() else None,
                pickup=day["pickup"],
                demands=by_kind(day["demands"]),
                pickups=by_kind(day["pickups"]),
                pair=day["pair"].to_list(),
                ready_at=day["ready_at"],
            ),
        )
        for day in rows.partition_by("date", maintain_order=True)
    ]


def by_kind(lists: pl.Series) -> dict[str, NDArray[np.float64]]:
    """Turn each row's list of a key and a value into a column for each key."""
    columns: dict[str, NDArray[np.float64]] = defaultdict(lambda: np.zeros(len(lists)))
    for row, entries in enumerate(lists.to_list() if lists.count() else ()):
        for entry in entries or ():
            columns[entry["key"]][row] += entry["value"]
    return dict(sorted(columns.items()))


def service_times(observed: pl.DataFrame, settings: Settings) -> ServiceTimes:
    """Collect the known service times. Where there are none, the setting stands for all."""
    return ServiceTimes(dict(observed.rows()) or {"": [settings.plan.default_service_minutes]})


def places_of(rows: pl.DataFrame) -> model.Places:
    return model.Places(rows["customer_id"].to_list(), rows["lat"], rows["lon"])


def operating_days(warehouse: Warehouse, period: Period) -> list[date]:
    return [
        row["date"] for row in warehouse.rows("workspace/operating_days.sql", **period._asdict())
    ]


def weights_of(settings: Settings) -> model.Weights:
    chosen, weights = settings.schedule, settings.weights
    return model.Weights(
        **weights.model_dump(exclude={"late"}),
        late=float("inf") if weights.late == "first" else weights.late,
        balance=chosen.balance,
        deadline_first=chosen.ties == "deadline",
    )


def uncertainty_of(settings: Settings) -> UncertaintySet | Sigmas:
    if settings.plan.uncertainty == "sigma":
        return Sigmas(settings.plan.sigmas)
    return UncertaintySet(settings.plan.uncertainty)
