"""Sorting a file's rows into accepted, repeated and rejected."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import pandera.errors
import polars as pl

from rvrp import InputError
from rvrp.tasks._ingest.layouts import REQUESTS, Layout
from rvrp.tasks._reading.columns import Column, match_headers
from rvrp.tasks._reading.table import Table
from rvrp.tasks._reading.values import parse
from rvrp.tasks._settings import IngestSettings


@dataclass(frozen=True, eq=False)
class Judged:
    table: Table
    layout: Layout
    headers: dict[str, str]
    accepted: pl.DataFrame
    rejected: pl.DataFrame  # line, reason, row_as_read, and the key where it could be read
    repeated: int


def judge(table: Table, layout: Layout, settings: IngestSettings, day: date | None) -> Judged:
    """`day` is the date of a file that has no date column."""
    if table.cells.is_empty():
        raise InputError(f"{table.name} has a header but no rows. Export it again.")
    columns = list((layout.with_optional("date") if day else layout).columns)
    headers = match_headers(table, columns, settings.columns)
    is_first = table.cells.select(pl.struct(pl.all()).is_first_distinct()).to_series()
    cells, lines = table.cells.filter(is_first), table.lines.filter(is_first)

    blank = pl.repeat(None, cells.height, dtype=pl.String, eager=True)
    text = pl.DataFrame(
        {c.name: cells[headers[c.name]] if c.name in headers else blank for c in columns}
    )
    rows = pl.DataFrame([parse(text[column.name], column.kind) for column in columns])
    faults = pl.concat([*_unreadable(text, rows, columns), *_broken_rules(text, rows, layout)])
    reasons = faults.group_by("row").agg(pl.col("reason").sort().str.join("; "))
    rows = rows.with_row_index("row").join(reasons, on="row", how="left", maintain_order="left")
    rows = rows.with_columns(line=lines, extra=_as_json(cells.drop(*headers.values())))
    if layout.kind == REQUESTS.kind:
        rows = _with_keys(rows if "date" in headers else rows.with_columns(date=day))
    rows = _with_last_of_each_key(rows, layout)

    is_bad = rows["reason"].is_not_null()
    rejected = rows.filter(is_bad).select("line", "reason", *layout.key)
    rejected = rejected.with_columns(row_as_read=_as_json(cells.filter(is_bad)))
    accepted = rows.filter(~is_bad).drop("row", "reason")
    if accepted.is_empty() or rejected.height > settings.max_rejected_share * rows.height:
        examples = " ".join(f"Line {line}: {why}." for line, why in rejected[:3, :2].iter_rows())
        raise InputError(
            f"{table.name} was refused, and nothing was loaded: {rejected.height:,} of its "
            f"{rows.height:,} rows are bad. {examples} Correct the file and load it again."
        )
    return Judged(table, layout, headers, accepted, rejected, table.cells.height - cells.height)


def _unreadable(
    text: pl.DataFrame, rows: pl.DataFrame, columns: list[Column]
) -> Iterator[pl.DataFrame]:
    for column in columns:
        cells = text[column.name]
        failed = (cells.is_not_null() & rows[column.name].is_null()).arg_true()
        yield _faults(cells, failed, f"should be {column.kind.value}")
        if column.required:
            empty = cells.is_null().arg_true().alias("row")
            yield empty.to_frame().with_columns(reason=pl.lit(f"{column.name} should not be empty"))


def _broken_rules(text: pl.DataFrame, rows: pl.DataFrame, layout: Layout) -> Iterator[pl.DataFrame]:
    try:
        layout.rules.validate(rows, lazy=True)
    except pandera.errors.SchemaErrors as errors:
        for (column, rule), cases in errors.failure_cases.group_by("column", "check"):
            yield _faults(text[column], cases["index"], rule)


def _faults(cells: pl.Series, rows: pl.Series, rule: str) -> pl.DataFrame:
    found = pl.DataFrame({"row": rows.cast(pl.UInt32), "cell": cells.gather(rows)})
    shown = pl.col("cell").str.slice(0, 60)
    return found.select("row", reason=f"{cells.name} is '" + shown + f"', but {rule}")


def _as_json(cells: pl.DataFrame) -> pl.Series | pl.Expr:
    if not cells.width:
        return pl.lit(None, pl.String)
    return cells.to_struct().struct.json_encode()


def _with_keys(rows: pl.DataFrame) -> pl.DataFrame:
    """Without a request_id, number a customer's requests of a day by content, not by line."""
    if not rows["request_id"].has_nulls():
        return rows
    content = ["earliest", "latest", "service_minutes", "demand", "lat", "lon", "priority"]
    order = [
        pl.col("reason").is_not_null(),
        *content,
        "pinned_to",
        "served_by",
        "served_order",
        "extra",
    ]
    number = pl.int_range(1, pl.len() + 1).over("date", "customer_id", "request_id")
    made = pl.format("{}#{}", "customer_id", number)
    return rows.sort(order).with_columns(pl.col("request_id").fill_null(made)).sort("row")


def _with_last_of_each_key(rows: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    is_good = pl.col("reason").is_null()
    last = pl.when(is_good).then("line").max().over(layout.key)
    key = " and ".join(layout.key)
    replaced = pl.format(f"line {{}} has the same {key} with other contents, and replaces it", last)
    reason = pl.when(is_good & (pl.col("line") < last)).then(replaced).otherwise("reason")
    return rows.with_columns(reason=reason)
