"""The columns of each input file, and the rules by which Pandera judges its rows."""

from dataclasses import dataclass, replace

import pandera.polars as pa
import polars as pl

from rvrp.tasks._reading.columns import Column
from rvrp.tasks._reading.values import Kind


@dataclass(frozen=True)
class Layout:
    kind: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    rules: pa.DataFrameSchema

    def with_optional(self, *names: str) -> "Layout":
        columns = (replace(c, required=False) if c.name in names else c for c in self.columns)
        return replace(self, columns=tuple(columns))


def _rule(holds: pl.Expr, error: str) -> pa.Check:
    return pa.Check(lambda data: data.lazyframe.select(holds.fill_null(True)), error=error)


def _column(*checks: pa.Check) -> pa.Column:
    return pa.Column(checks=list(checks), nullable=True)


def _between(name: str, lowest: float, highest: float, error: str) -> pa.Check:
    return _rule(pl.col(name).is_between(lowest, highest), error)


def _latitude(name: str) -> pa.Column:
    return _column(_between(name, -90, 90, "should be between -90 and 90"))


def _longitude(name: str) -> pa.Column:
    return _column(_between(name, -180, 180, "should be between -180 and 180"))


def _amount(name: str) -> pa.Column:
    holds = pl.col(name).is_finite() & (pl.col(name) >= 0)
    return _column(_rule(holds, "should be a finite number, zero or more"))


def _finite(name: str) -> pa.Column:
    return _column(_rule(pl.col(name).is_finite(), "should be a finite number"))


def _clock(name: str) -> pa.Check:
    return _between(name, 0, 24 * 60, "should be between 00:00 and 24:00")


REQUESTS = Layout(
    "requests",
    (
        Column("date", Kind.DATE, required=True),
        Column("request_id", Kind.TEXT),
        Column("customer_id", Kind.TEXT, required=True),
        Column("lat", Kind.NUMBER, required=True),
        Column("lon", Kind.NUMBER, required=True),
        Column("earliest", Kind.TIME),
        Column("latest", Kind.TIME),
        Column("service_minutes", Kind.NUMBER),
        Column("demand", Kind.NUMBER),
        Column("priority", Kind.NUMBER),
        Column("pinned_to", Kind.TEXT),
        Column("skills", Kind.LIST),
        Column("served_by", Kind.TEXT),
        Column("served_order", Kind.NUMBER),
    ),
    ("date", "request_id"),
    pa.DataFrameSchema(
        {
            "lat": _latitude("lat"),
            "lon": _longitude("lon"),
            "earliest": _column(_clock("earliest")),
            "latest": _column(
                _clock("latest"),
                _rule(pl.col("latest") >= pl.col("earliest"), "should not be before earliest"),
            ),
            "service_minutes": _amount("service_minutes"),
            "demand": _amount("demand"),
            "priority": _finite("priority"),
            "served_order": _finite("served_order"),
        }
    ),
)

COURIERS = Layout(
    "couriers",
    (
        Column("courier_id", Kind.TEXT, required=True),
        Column("depot_lat", Kind.NUMBER, required=True),
        Column("depot_lon", Kind.NUMBER, required=True),
        Column("shift_start", Kind.TIME, required=True),
        Column("shift_end", Kind.TIME, required=True),
        Column("capacity", Kind.NUMBER),
        Column("depot_id", Kind.TEXT),
    ),
    ("courier_id",),
    pa.DataFrameSchema(
        {
            "depot_lat": _latitude("depot_lat"),
            "depot_lon": _longitude("depot_lon"),
            "shift_start": _column(_clock("shift_start")),
            "shift_end": _column(
                _clock("shift_end"),
                _rule(pl.col("shift_end") > pl.col("shift_start"), "should be after shift_start"),
            ),
            "capacity": _amount("capacity"),
        }
    ),
)

MATRIX = Layout(
    "matrix",
    (
        Column("from", Kind.TEXT, required=True),
        Column("to", Kind.TEXT, required=True),
        Column("minutes", Kind.NUMBER, required=True),
    ),
    ("from", "to"),
    pa.DataFrameSchema({"minutes": _amount("minutes")}),
)
