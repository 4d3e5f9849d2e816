"""What the planners need from the warehouse, in the model's types."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import polars as pl

import rvrp_model as model
from rvrp import InputError, MissingError
from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._settings import Settings


class Period(NamedTuple):
    """Both ends included."""

    first: date
    last: date

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"


@dataclass(frozen=True, eq=False)
class StoredDay:
    """`rows` and `requests` are in the same order."""

    date: date
    rows: pl.DataFrame
    requests: model.Requests


def read_fleet(warehouse: Warehouse) -> model.Fleet:
    rows = warehouse.frame("fleet")
    if rows.is_empty():
        raise MissingError("There are no couriers. Load them with: rvrp ingest --couriers FILE")
    return model.Fleet(
        rows["courier_id"].to_list(),
        model.Places(rows["depot_id"].to_list(), rows["depot_lat"], rows["depot_lon"]),
        shift_start=rows["shift_start"],
        shift_end=rows["shift_end"],
        capacity=rows["capacity"],
    )


def read_days(warehouse: Warehouse, period: Period, settings: Settings) -> list[StoredDay]:
    rows = warehouse.frame("requests_between", **period._asdict())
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
                service=day["service_minutes"].fill_null(settings.plan.default_service_minutes),
                demand=day["demand"],
            ),
        )
        for day in rows.partition_by("date", maintain_order=True)
    ]


def places_of(rows: pl.DataFrame) -> model.Places:
    return model.Places(rows["customer_id"].to_list(), rows["lat"], rows["lon"])


def operating_days(warehouse: Warehouse, period: Period) -> list[date]:
    return [row["date"] for row in warehouse.rows("operating_days", **period._asdict())]


def usual_served_by(warehouse: Warehouse, period: Period) -> dict[str, str]:
    return dict(warehouse.frame("usual_served_by", **period._asdict()).iter_rows())


def weights_of(settings: Settings) -> model.Weights:
    return model.Weights(**settings.weights.model_dump())
