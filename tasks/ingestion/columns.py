"""How a table's columns are declared. schemas.py holds the declarations."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, Flag, auto
from functools import cached_property
from typing import NamedTuple

import pandera.errors
import pandera.polars as pa
import polars as pl
from pandera.config import ValidationDepth, config_context

HOURS = pl.List(pl.Struct({"weekday": pl.Int32, "earliest": pl.Float64, "latest": pl.Float64}))


class Kind(Enum):
    """What a cell should look like, and the type of its value. Times are minutes."""

    TEXT = "text", pl.String()
    LIST = "a list such as cold|heavy", pl.List(pl.String)
    WEEKDAYS = "weekdays such as Mon|Wed or Mon-Fri", pl.List(pl.Int32)
    DATES = "dates such as 2026-01-05|2026-02-02..2026-02-06", pl.List(pl.Date)
    NUMBER = "a number such as 4.5", pl.Float64()
    LOAD = "a number such as 4.5, with no unit but its column's", pl.Float64()
    DISTANCE = "a distance such as 4.5 or 350 m", pl.Float64()
    FLAG = "yes or no", pl.Boolean()
    PICKUP = "pick-up or delivery", pl.Boolean()
    PRIORITY = "a number, or low, normal, high or critical", pl.Float64()
    DEGREES = "a number of degrees such as 52.37", pl.Float64()
    PLACE = "a latitude and a longitude such as 52.37,4.89", pl.Null()
    DATE = "a date such as 2026-01-05", pl.Date()
    TIME = "a time of that day such as 09:30", pl.Float64()
    SPAN = "two times such as 09:00-12:00", pl.Null()
    OPENING = "hours such as Mo-Fr 08:00-12:00,14:00-17:00; Sa 08:00-12:00", HOURS
    DURATION = "a number of minutes such as 4.5, or 0:04:30", pl.Float64()

    def __init__(self, looks: str, dtype: pl.DataType) -> None:
        self.looks, self.dtype = looks, dtype


class Is(Flag):
    REQUIRED = auto()
    CARRIED = auto()  # it stays in `extra`
    SEVERAL = auto()  # several headers may hold it
    NUMBERED = auto()  # a further one is earliest_2
    LABEL = auto()  # no route depends on it, so a doubt is no reason to ask


class Column(NamedTuple):
    """What rvrp adds to Pandera's column. The `wording` is as `words.fit` takes it."""

    kind: Kind
    wording: str
    examples: str
    flags: Is


def check(holds: Callable[[pl.Expr], pl.Expr], error: str) -> pa.Check:
    return pa.Check(
        lambda data: data.lazyframe.select(holds(pl.col(data.key)).fill_null(True)), error=error
    )


def between(lowest: float, highest: float, error: str = "") -> pa.Check:
    error = error or f"should be between {lowest:g} and {highest:g}"
    return check(lambda value: value.is_between(lowest, highest), error)


FINITE = check(lambda value: value.is_finite(), "should be a finite number")
_AMOUNT = check(lambda v: v.is_finite() & (v >= 0), "should be a finite number, zero or more")
_USUAL_CHECKS = dict.fromkeys((Kind.NUMBER, Kind.LOAD, Kind.DISTANCE, Kind.DURATION), _AMOUNT) | {
    Kind.PRIORITY: FINITE,
    Kind.TIME: between(0, 24 * 60, "should be between 00:00 and 24:00"),
}


def column(
    kind: Kind, wording: str, examples: str, description: str, *traits: Is | pa.Check
) -> pa.Column:
    """Declare a column. Checks among the `traits` take the place of its kind's usual one."""
    flags = Is(sum(trait.value for trait in traits if isinstance(trait, Is)))
    checks = [trait for trait in traits if isinstance(trait, pa.Check)]
    return pa.Column(
        kind.dtype,
        checks or _USUAL_CHECKS.get(kind),
        nullable=Is.REQUIRED not in flags,
        description=description,
        metadata={"rvrp": Column(kind, wording, examples, flags)},
    )


@dataclass(frozen=True, eq=False)
class Schema:
    name: str
    model: pa.DataFrameSchema
    key: tuple[str, ...]
    places: tuple[str, ...] = ()  # the prefix of each place's columns, its own first
    spans: tuple[tuple[str, str, str], ...] = ()  # a start, an end, and both in one cell
    may_reject_rows: bool = True

    @cached_property
    def columns(self) -> dict[str, Column]:
        return {name: (own.metadata or {})["rvrp"] for name, own in self.model.columns.items()}

    def declared(self, name: str) -> str | None:
        """The declared column that a name stands for: demand for demand_kg."""
        if name in self.columns:
            return name
        for own, (kind, _, _, flags) in self.columns.items():
            suffix = r"\w+" if kind is Kind.LOAD else r"[2-9]|1\d" if Is.NUMBERED in flags else ""
            if suffix and re.fullmatch(f"{own}_({suffix})", name):
                return own
        return None

    def __getitem__(self, name: str) -> Column:
        return self.columns[self.declared(name) or name]

    def completed(self, rows: pl.DataFrame, names: Iterable[str]) -> pl.DataFrame:
        """With an empty column for each of these names that the rows lack."""
        return rows.with_columns(
            pl.lit(None, self[n].kind.dtype).alias(n) for n in names if n not in rows
        )

    def failures(self, rows: pl.DataFrame) -> Iterator[tuple[str, str, pl.Series]]:
        """Each column and check that Pandera finds broken, with the rows' numbers."""
        filled = {column.name: self.declared(column.name) for column in rows if column.count()}
        columns = {
            name: pa.Column(checks=checks, nullable=True)
            for name, own in filled.items()
            if own and (checks := self.model.columns[own].checks)
        }
        try:
            # Whatever the PANDERA_ variables say: they are meant for the user's own schemas.
            with config_context(True, ValidationDepth.SCHEMA_AND_DATA):
                pa.DataFrameSchema(columns).validate(rows, lazy=True)
        except pandera.errors.SchemaErrors as errors:
            cases = errors.failure_cases.group_by("column", "check", maintain_order=True)
            yield from ((name, rule, found["index"]) for (name, rule), found in cases)
