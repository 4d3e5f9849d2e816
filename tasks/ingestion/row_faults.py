"""What is wrong with a file's rows. Faults are tables of row, column and reason."""

from collections.abc import Collection, Iterator

import pandera.errors
import polars as pl
from pandera.config import ValidationDepth, config_context

from rvrp.tasks.ingestion.reading.columns import Kind
from rvrp.tasks.ingestion.reading.grids import UNCOMPUTED
from rvrp.tasks.ingestion.reading.values import ValueReader
from rvrp.tasks.ingestion.schemas import Layout

_OPEN_AND_SAVE = "should have one; open the file in a spreadsheet program and save it"


def of_cells(cells: pl.Series, rows: pl.Series, rule: str) -> pl.DataFrame:
    found = pl.DataFrame({"row": rows.cast(pl.UInt32), "cell": cells.gather(rows)})
    reason = f"{cells.name} is '" + pl.col("cell").str.slice(0, 60) + f"', but {rule}"
    return found.select("row", column=pl.lit(cells.name), reason=reason)


def listed(reasons: pl.Series, column: str = "") -> pl.DataFrame:
    found = reasons.alias("reason").to_frame().with_row_index("row").drop_nulls()
    return found.select("row", pl.lit(column).alias("column"), "reason")


def unreadable(text: pl.DataFrame, rows: pl.DataFrame, layout: Layout) -> Iterator[pl.DataFrame]:
    for column in layout.headed:
        if not (cells := text[column.name]).count():
            continue
        if column.kind is Kind.SPAN and column in layout.columns:  # windows.py judges these
            continue
        is_formula = (cells == UNCOMPUTED).fill_null(False)
        is_lost = rows[column.name].is_null() if column.name in rows else True
        yield of_cells(cells, is_formula.arg_true(), _OPEN_AND_SAVE)
        failed = cells.is_not_null() & is_lost & ~is_formula
        yield of_cells(cells, failed.arg_true(), f"should be {column.kind.value}")


def missing(text: pl.DataFrame, layout: Layout, needed: Collection[str]) -> Iterator[pl.DataFrame]:
    for name in needed:
        is_empty = text[name].is_null()
        for both, ends in layout.pairs.items():
            is_empty = is_empty & text[both].is_null() if name in ends else is_empty  # said already
        rows = is_empty.arg_true().to_frame("row")
        yield rows.with_columns(column=pl.lit(""), reason=pl.lit(f"{name} should not be empty"))


def broken_rules(text: pl.DataFrame, rows: pl.DataFrame, layout: Layout) -> Iterator[pl.DataFrame]:
    try:
        # Whatever the PANDERA_ variables say: they are meant for the user's own schemas.
        with config_context(True, ValidationDepth.SCHEMA_AND_DATA):
            layout.rules.validate(rows, lazy=True)
    except pandera.errors.SchemaErrors as errors:
        for (column, rule), cases in errors.failure_cases.group_by("column", "check"):
            yield of_cells(text[column], cases["index"], rule)


def of_windows(
    text: pl.DataFrame, rows: pl.DataFrame, reader: ValueReader, has_night_shift: bool
) -> Iterator[pl.DataFrame]:
    yield from of_other_days(text, rows, reader, has_night_shift, ("earliest", "latest"))
    yield listed(crossed(rows, has_night_shift), "latest")


def of_half_an_end(text: pl.DataFrame) -> Iterator[pl.DataFrame]:
    for name, other in (("end_lat", "end_lon"), ("end_lon", "end_lat")):
        rows = (text[name].is_not_null() & text[other].is_null()).arg_true()
        yield of_cells(text[name], rows, f"{other} is empty; give both, or neither")


def of_other_days(
    text: pl.DataFrame,
    rows: pl.DataFrame,
    reader: ValueReader,
    has_night_shift: bool,
    names: Collection[str],
) -> Iterator[pl.DataFrame]:
    for name in names:
        days_on = reader.days_after(text[name], rows["date"])
        is_today = (days_on == 0) | ((days_on == 1) & ((rows[name] == 1440) | has_night_shift))
        yield of_cells(text[name], (~is_today).arg_true(), f"should be {Kind.TIME.value}")


def crossed(rows: pl.DataFrame, has_night_shift: bool) -> pl.Series:
    reason = "latest should not be before earliest, unless a courier's shift runs over midnight"
    is_crossed = (pl.col("latest") < pl.col("earliest")) & (not has_night_shift)
    return rows.select(pl.when(is_crossed).then(pl.lit(reason))).to_series()
