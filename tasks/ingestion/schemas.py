"""The columns of each input file, and the rules by which Pandera judges its rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandera.polars as pa
import polars as pl

from rvrp.tasks.ingestion.header_names import COURIER_WORDINGS, MATRIX_WORDINGS, REQUEST_WORDINGS
from rvrp.tasks.ingestion.reading.columns import Column, Kind
from rvrp.tasks.ingestion.reading.words import Wording

WINDOWS = pl.List(pl.Struct({"earliest": pl.Float64, "latest": pl.Float64}))


@dataclass(frozen=True)
class Layout:
    kind: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    rules: pa.DataFrameSchema
    span: tuple[str, ...] = ()  # a start and an end ...
    span_column: Column | None = None  # ... that may come in one cell, as 09:00-12:00
    place: tuple[str, ...] = ()  # a latitude and a longitude, which may come as `coordinates`
    wordings: dict[str, Wording] = field(default_factory=dict)
    may_reject_rows: bool = True

    @property
    def span_name(self) -> str:
        return self.span_column.name if self.span_column else ""

    @property
    def pairs(self) -> dict[str, tuple[str, ...]]:
        """The columns that hold two of ours in one cell."""
        return {"coordinates": self.place, self.span_name: self.span}

    @cached_property
    def headed(self) -> tuple[Column, ...]:
        """All that a header may name."""
        pairs = (self.span_column, Column("coordinates", Kind.PLACE) if self.place else None)
        columns = (*self.columns, *filter(None, pairs))
        return tuple(replace(c, wording=self.wordings.get(c.name, c.wording)) for c in columns)

    def with_optional(self, *names: str) -> "Layout":
        columns = (replace(c, required=False) if c.name in names else c for c in self.columns)
        return replace(self, columns=tuple(columns))

    def with_columns(self, columns: Sequence[Column], rules: Mapping[str, pa.Column]) -> "Layout":
        schema = pa.DataFrameSchema({**self.rules.columns, **rules})
        return replace(self, columns=(*self.columns, *columns), rules=schema)


def rule(holds: pl.Expr, error: str) -> pa.Check:
    return pa.Check(lambda data: data.lazyframe.select(holds.fill_null(True)), error=error)


def checked(*checks: pa.Check) -> pa.Column:
    return pa.Column(checks=list(checks), nullable=True)


def _between(name: str, lowest: float, highest: float, error: str) -> pa.Check:
    return rule(pl.col(name).is_between(lowest, highest), error)


def latitude(name: str) -> pa.Column:
    return checked(_between(name, -90, 90, "should be between -90 and 90"))


def _longitude(name: str) -> pa.Column:
    return checked(_between(name, -180, 180, "should be between -180 and 180"))


def amount(name: str) -> pa.Column:
    holds = pl.col(name).is_finite() & (pl.col(name) >= 0)
    return checked(rule(holds, "should be a finite number, zero or more"))


def _finite(name: str) -> pa.Column:
    return checked(rule(pl.col(name).is_finite(), "should be a finite number"))


def clock(name: str) -> pa.Check:
    return _between(name, 0, 24 * 60, "should be between 00:00 and 24:00")


def _room_for_a_break() -> pl.Expr:
    """The minutes of the break's window, over midnight with the shift, or else half the shift."""
    start, end, first, last = map(
        pl.col, ("shift_start", "shift_end", "break_earliest", "break_latest")
    )
    is_night = end < start
    back = end + 1440 * is_night
    opens = pl.max_horizontal(start, first + 1440 * (is_night & (first <= end)))
    closes = pl.min_horizontal(back, last + 1440 * (is_night & (last <= start)))
    return (closes - opens).clip(0) / (1 + (first.is_null() & last.is_null()))


REQUESTS = Layout(
    "requests",
    (
        Column(
            "date",
            Kind.DATE,
            required=True,
            aliases="delivery_date service_date visit_date order_date day datum",
        ),
        Column(
            "request_id",
            Kind.TEXT,
            aliases="order_id order order_no order_number job_id shipment_id request",
        ),
        Column(
            "customer_id",
            Kind.TEXT,
            aliases="customer customer_no customer_number customer_code "
            "client_id client account_id site_id location_id",
        ),
        Column("lat", Kind.DEGREES, required=True, aliases="latitude"),
        Column("lon", Kind.DEGREES, required=True, aliases="longitude lng long"),
        Column(
            "earliest",
            Kind.TIME,
            aliases="time_window_start window_start tw_start earliest_time "
            "earliest_start ready_time time_from",
        ),
        Column(
            "latest",
            Kind.TIME,
            aliases="time_window_end window_end tw_end latest_time "
            "latest_start due_time time_to deadline",
        ),
        Column(
            "service_minutes",
            Kind.DURATION,
            aliases="service service_time service_duration duration stop_time",
        ),
        Column("demand", Kind.NUMBER, aliases="weight weight_kg load quantity qty"),
        Column("priority", Kind.PRIORITY),
        Column("pinned_to", Kind.TEXT),
        Column("skills", Kind.LIST),
        Column("served_by", Kind.TEXT),
        Column("served_order", Kind.NUMBER),
        Column("served_at", Kind.TIME),
    ),
    ("date", "request_id"),
    pa.DataFrameSchema(
        {
            "lat": latitude("lat"),
            "lon": _longitude("lon"),
            "earliest": checked(clock("earliest")),
            "latest": checked(clock("latest")),
            "service_minutes": amount("service_minutes"),
            "demand": amount("demand"),
            "priority": _finite("priority"),
            "served_at": checked(clock("served_at")),
            "served_order": _finite("served_order"),
        }
    ),
    span=("earliest", "latest"),
    span_column=Column("window", Kind.SPAN, aliases="time_window delivery_window time_slot slot"),
    place=("lat", "lon"),
    wordings=REQUEST_WORDINGS,
)
RESULTS = ("served_by", "served_order", "served_at")

COURIERS = Layout(
    "couriers",
    (
        Column(
            "courier_id",
            Kind.TEXT,
            required=True,
            aliases="courier driver_id driver vehicle_id vehicle id",
        ),
        Column("depot_lat", Kind.DEGREES, required=True, aliases="depot_latitude lat latitude"),
        Column(
            "depot_lon",
            Kind.DEGREES,
            required=True,
            aliases="depot_longitude depot_lng depot_long lon lng long longitude",
        ),
        Column("shift_start", Kind.TIME, required=True, aliases="start start_time"),
        Column("shift_end", Kind.TIME, required=True, aliases="end end_time"),
        Column("capacity", Kind.NUMBER, aliases="vehicle_capacity capacity_kg max_load"),
        Column("depot_id", Kind.TEXT),
        Column("skills", Kind.LIST),
        Column("weekdays", Kind.WEEKDAYS, aliases="working_days work_days"),
        Column("days_off", Kind.DATES, aliases="holidays leave"),
        Column("break_minutes", Kind.DURATION, aliases="break break_duration break_length"),
        Column("break_earliest", Kind.TIME, aliases="break_from"),
        Column("break_latest", Kind.TIME, aliases="break_to break_until"),
        Column("date", Kind.DATE),
    ),
    ("courier_id",),
    pa.DataFrameSchema(
        {
            "depot_lat": latitude("depot_lat"),
            "depot_lon": checked(
                _between("depot_lon", -180, 180, "should be between -180 and 180"),
                rule((pl.col("depot_lat") != 0) | (pl.col("depot_lon") != 0), "(0, 0) is no depot"),
            ),
            "shift_start": checked(clock("shift_start")),
            "shift_end": checked(
                clock("shift_end"),
                rule(pl.col("shift_end") != pl.col("shift_start"), "should not equal shift_start"),
            ),
            "capacity": amount("capacity"),
            "break_minutes": checked(
                rule(pl.col("break_minutes") >= 0, "should be zero or more"),
                rule(
                    pl.col("break_minutes") <= _room_for_a_break(),
                    "should fit between break_earliest and break_latest, within the shift",
                ),
            ),
            "break_earliest": checked(clock("break_earliest")),
            "break_latest": checked(clock("break_latest")),
        }
    ),
    span=("shift_start", "shift_end"),
    span_column=Column("shift", Kind.SPAN, aliases="working_hours hours"),
    place=("depot_lat", "depot_lon"),
    wordings=COURIER_WORDINGS,
)

MATRIX = Layout(
    "matrix",
    (
        Column("from", Kind.TEXT, required=True, aliases="origin from_id source"),
        Column("to", Kind.TEXT, required=True, aliases="destination to_id target"),
        Column(
            "minutes",
            Kind.DURATION,
            required=True,
            aliases="time travel travel_time duration",
            may_be_empty=True,
        ),
    ),
    ("from", "to"),
    pa.DataFrameSchema({"minutes": amount("minutes")}),
    wordings=MATRIX_WORDINGS,
    may_reject_rows=False,  # leaving one out would quietly close a road
)

SCENARIOS = Layout(
    "scenarios",
    (
        Column("scenario", Kind.TEXT, required=True, aliases="scenario_id day date"),
        Column("customer", Kind.NUMBER, required=True, aliases="customer_id customer_no client"),
        Column("demand", Kind.NUMBER, aliases="weight load quantity qty"),
        Column("deviation", Kind.NUMBER),
    ),
    ("scenario", "customer"),
    pa.DataFrameSchema({"demand": amount("demand"), "deviation": _finite("deviation")}),
    may_reject_rows=False,  # leaving one out would quietly drop a worst case
)

COLUMN_NAMES = {c.name for layout in (REQUESTS, COURIERS, MATRIX, SCENARIOS) for c in layout.headed}
