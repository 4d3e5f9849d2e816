"""The one strict pass over a table. A cell with a rule is read, or its row is rejected."""

from pathlib import Path

import polars as pl

from rvrp.findings import refusal
from rvrp.tasks.ingestion import (
    contacts,
    fleet_rows,
    not_routed,
    order_items,
    pairs,
    places,
    quantities,
    time_windows,
)
from rvrp.tasks.ingestion.batch import IS_GOOD, Batch
from rvrp.tasks.ingestion.columns import Is, Kind, Schema
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.headers import chosen_table
from rvrp.tasks.ingestion.layouts import Layout, open_layout
from rvrp.tasks.ingestion.reading.grids import UNCOMPUTED
from rvrp.tasks.ingestion.reading.moments import Clock
from rvrp.tasks.ingestion.reading.table import Table, read_tables
from rvrp.tasks.ingestion.reading.words import meanings_of
from rvrp.tasks.ingestion.required_columns import lacking, require_enough
from rvrp.tasks.ingestion.schemas import COURIERS, CUSTOMERS, REQUESTS
from rvrp.tasks.ingestion.values import ValueReader, dates_in, without_placeholders
from rvrp.tasks.workspace import Settings, counted


def read_alone(path: Path, schema: Schema, settings: Settings) -> Batch:
    """Read a file that is not stored, and whose reading is not saved."""
    table = chosen_table(read_tables(path, settings.ingest), schema, settings.ingest)
    return read_batch(table, schema, settings, Context())


def read_batch(table: Table, schema: Schema, settings: Settings, context: Context) -> Batch:
    """Read and judge the rows. A request with no order number has no request_id yet."""
    if table.cells.is_empty():
        raise refusal("empty", "it has a header but no rows.", table.name, None, "Export it again.")
    layout, clock = (
        open_layout(table, schema, settings.ingest, context),
        Clock(settings.chosen_zone),
    )
    batch, extra, sums = _as_text(layout, context, clock)
    reader = ValueReader(layout, batch.text, batch.rows["line"], batch.headers, clock)
    batch.rows = batch.rows.hstack(reader.read())
    _reject_unreadable(batch)
    extra = order_items.number_orders(batch, extra) if sums else extra
    batch.rows = batch.rows.with_columns(extra=as_json(extra))
    _complete(batch)
    time_windows.judge(batch, reader, context.has_night_shift)
    for name, rule, numbers in schema.failures(batch.rows):
        is_broken = pl.int_range(pl.len()).is_in(numbers.implode())
        batch.reject_cells(name, is_broken, "out_of_range", rule)
    places.place(batch, context)
    if schema is COURIERS:
        fleet_rows.settle(batch, context)
    else:
        (order_items.add_up if sums else order_items.keep_last)(batch)
    if schema is REQUESTS:
        batch.rows, batch.main_kind = quantities.in_one_unit(batch.rows, context.unit)
        pairs.split_rows(batch)
    if clock.has_converted and not settings.timezone:
        message = "timestamps with an offset were converted to this machine's time zone."
        layout.say("machine_zone", message, "If the depot's is another, set timezone in rvrp.toml.")
    batch.require_mostly_good()
    return batch


def as_json(cells: pl.DataFrame) -> pl.Series | pl.Expr:
    return cells.to_struct().struct.json_encode() if cells.width else pl.lit(None, pl.String)


def _as_text(layout: Layout, context: Context, clock: Clock) -> tuple[Batch, pl.DataFrame, bool]:
    """A batch whose `text` has one value in each cell, its other columns, and whether it has
    items.
    """
    schema, header = layout.schema, layout.headers.get("date", "")
    is_given = context.day and not context.is_unattended and "date" not in layout.settings.columns
    if is_given and meanings_of(header) & {"order", "latest"}:  # the day of ordering, or a due date
        del layout.columns[header]
    _settle_hidden_rows(layout)
    only_updates, table = require_enough(layout, context), layout.table
    text = pl.DataFrame(
        without_placeholders(table.cells[header], schema[name].kind).alias(name)
        for name, header in layout.headers.items()
        if Is.SEVERAL not in schema[name].flags
    )
    text, carried = contacts.composed(text, layout)
    carried |= {name for name in layout.headers if Is.CARRIED in schema[name].flags}
    text, copies = text.hstack(not_routed.marks(layout)), []
    if sums := schema is REQUESTS and order_items.are_items(layout, text):
        text = order_items.with_blanks_from_above(text)
    elif (is_copy := order_items.copies_in(table)).any():
        copies = table.lines.filter(is_copy).to_list()
        text, table = text.filter(~is_copy), table.only(~is_copy)
    if schema is REQUESTS and "date" not in text:
        text = text.with_columns(date=_dates(layout, text, context, clock))
    rows = text.select(*not_routed.MARKS, line=table.lines, column=pl.lit(None, pl.String))
    text = places.with_degrees_apart(text.drop(not_routed.MARKS), layout.headers)
    batch = Batch(layout, rows, text, layout.headers, only_updates, copies)
    batch.reject(table.damage.is_not_null(), "damaged", pl.lit(table.damage))
    if (
        schema is CUSTOMERS and table.cells.width > 2
    ):  # such as a line that says when it was printed
        is_bare = table.cells.select(pl.sum_horizontal(pl.all().is_not_null()) == 1).to_series()
        batch.reject(is_bare, "missing", "it has only one cell; give the customer's name or place")
    time_windows.split_cells(batch, clock)
    extra = table.cells.drop(h for h, name in layout.columns.items() if name not in carried)
    return batch, extra, sums


def _settle_hidden_rows(layout: Layout) -> None:
    if not (lines := layout.table.hidden_lines):
        return
    layout.saved.hidden_rows = layout.saved.hidden_rows or "read"
    layout.used["hidden_rows"] = layout.choice("hidden_rows")
    rows = counted(len(lines), "hidden row")
    if layout.choice("hidden_rows") == "skip":
        layout.table = layout.table.only(~layout.table.lines.is_in(lines))
        layout.say("hidden_rows", f"{rows} left out.", "", lines[0], "note")
    elif not layout.settings.hidden_rows:
        remedy = 'To leave such rows out, set ingest.hidden_rows = "skip"'
        layout.say("hidden_rows", f"{rows} read like the others.", remedy, lines[0])


def _dates(layout: Layout, text: pl.DataFrame, context: Context, clock: Clock) -> pl.Expr:
    """The dates of a file that has no column for them: the user's day, or the windows' timestamps.

    If those are all of one day, it holds for the rows with no window too.
    """
    windows = [text[name] for name in REQUESTS.spans[0] if name in text]
    if windows and (context.is_unattended or not context.day):
        dates = pl.select(pl.coalesce(dates_in(cells, clock) for cells in windows)).to_series()
        if days := dates.drop_nulls().unique().to_list():
            return pl.lit(dates.fill_null(days[0]) if len(days) == 1 else dates)
    if not context.day:
        raise lacking(layout, ["date"])
    return pl.lit(str(context.day))


def _reject_unreadable(batch: Batch) -> None:
    for cells in batch.text:
        name, (kind, _, _, flags) = cells.name, batch.layout.schema[cells.name]
        is_formula = (cells == UNCOMPUTED).fill_null(False) & (Is.LABEL not in flags)
        remedy = "should have one; open the file in a spreadsheet program and save it"
        batch.reject_cells(name, is_formula, "uncomputed", remedy)
        is_lost = cells.is_not_null() & (batch.rows[name].is_null() if name in batch.rows else True)
        batch.reject_cells(name, is_lost & ~is_formula, "unreadable", f"should be {kind.looks}")
        if Is.REQUIRED in flags and kind is not Kind.TIME:  # a shift may be the usual one
            batch.reject(cells.is_null(), "missing", f"{name} should not be empty", name)


def _complete(batch: Batch) -> None:
    """Work out what the cells imply, before the checks."""
    rows, schema = batch.rows, batch.layout.schema
    if schema is REQUESTS:
        for name in quantities.columns_among(rows.columns, ["demand"]):
            below = rows.filter(IS_GOOD, pl.col(name) < 0)
            batch.say(below, "negative_demand", f"a negative {name} is read as a pick-up")
        rows = quantities.collected(
            schema.completed(rows, ["request_id", "customer_id", "stop_type"])
        )
    if schema is COURIERS:
        rows = fleet_rows.with_all_columns(rows)
    for ends in ([f"{prefix}lat", f"{prefix}lon"] for prefix in schema.places):
        rows = schema.completed(rows, ends) if set(ends) & set(rows.columns) else rows
    batch.rows = rows
