"""Sorting a file's rows into accepted, repeated and rejected."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import polars as pl

from rvrp import InputError
from rvrp.geo.addresses.columns import address_headers, header_words
from rvrp.tasks.ingestion import order_items, quantities, rule_columns
from rvrp.tasks.ingestion.cells import as_json
from rvrp.tasks.ingestion.headers import Headers, choose_headers, found_by_header
from rvrp.tasks.ingestion.not_routed import marks
from rvrp.tasks.ingestion.parse_rows import OtherMeaningError, RowReader
from rvrp.tasks.ingestion.plausibility import IngestContext
from rvrp.tasks.ingestion.reading.columns import Column, HeaderFinder, Kind
from rvrp.tasks.ingestion.reading.moments import Clock
from rvrp.tasks.ingestion.reading.table import Table, read_table
from rvrp.tasks.ingestion.schemas import COURIERS, REQUESTS, Layout
from rvrp.tasks.workspace import Settings


@dataclass(frozen=True, eq=False)
class ValidatedFile:
    """A request with no order number has no request_id yet."""

    table: Table
    layout: Layout
    headers: Headers
    accepted: pl.DataFrame
    bad: pl.DataFrame  # like `accepted`, with a reason
    marked: pl.DataFrame  # as cancelled or inactive; with a reason too
    repeated_lines: pl.Series
    warnings: list[str]
    matches: pl.DataFrame | None = None  # of the addresses that were looked up, by line

    @property
    def rejected(self) -> pl.DataFrame:
        """Line, reason and row_as_read of the rows that are bad or marked."""
        rows = pl.concat(part.select("line", "reason") for part in (self.bad, self.marked))
        cells = self.table.cells.filter(self.table.lines.is_in(rows["line"].implode()))
        return rows.sort("line").with_columns(row_as_read=as_json(cells))


class NoOrdersError(InputError):
    """The file is an export of orders, and has only its header."""

    def __init__(self, table: Table) -> None:
        super().__init__(f"{table.name} has a header but no rows.")
        self.table = table


def validate_file(
    path: Path,
    layout: Layout,
    settings: Settings,
    day: date | None = None,
    context: IngestContext | None = None,
) -> ValidatedFile:
    """`day` is the date of a file that has no date column. No guess may cost a file."""
    table = read_table(path, HeaderFinder(layout.headed, settings.ingest.columns), settings.ingest)
    if context and context.placer and not _has_places(table, layout, settings):
        table = _with_address_headers(path, table, layout, settings)
    if table.cells.is_empty() and layout.kind == REQUESTS.kind:
        found = found_by_header(table, layout, settings.ingest)
        if _has_places(table, layout, settings) or "customer_id" in found:
            raise NoOrdersError(table)
    if layout.kind == COURIERS.kind and "date" in found_by_header(table, layout, settings.ingest):
        layout = layout.with_optional(*layout.place, *layout.span)  # the usual row may give them
    given = (table, layout, settings, day, context or IngestContext())
    try:
        return _validated(*given, guess=True, left_out={})
    except InputError as error:
        refusal = error
    warning = (
        "headers were not read by their words, nor offsets converted to this machine's time "
        f"zone, since that gave: {refusal}"
    )
    found_further = rule_columns.candidates(table.cells.columns, layout, settings.ingest.columns)
    left_out = {header: f"with it, {refusal}".rstrip(".") for _, header in found_further}
    tries = [(True, left_out), (False, {}), (False, left_out)] if left_out else [(False, {})]
    for guess, without in tries:
        with suppress(InputError):
            validated = _validated(*given, guess=guess, left_out=without)
            return (
                validated if guess else replace(validated, warnings=[*validated.warnings, warning])
            )
    raise refusal


def _has_places(table: Table, layout: Layout, settings: Settings) -> bool:
    found = found_by_header(table, layout, settings.ingest)
    has_address = address_headers(table.cells.columns, layout.kind, settings.ingest.columns)
    return found.keys() >= set(layout.place) or "coordinates" in found or bool(has_address)


def _with_address_headers(path: Path, table: Table, layout: Layout, settings: Settings) -> Table:
    """Below a title, the parts of an address may be all that marks the header."""
    if found_by_header(table, layout, settings.ingest):
        return table
    parts = [
        Column(name, Kind.TEXT, aliases=own) for name, own in header_words(layout.kind).items()
    ]
    return read_table(
        path, HeaderFinder([*layout.headed, *parts], settings.ingest.columns), settings.ingest
    )


def require_mostly_good(validated: ValidatedFile, settings: Settings) -> None:
    bad, rows = validated.bad, validated.table.cells.height - len(validated.repeated_lines)
    bad = bad.filter(~pl.col("is_replaced")) if settings.ingest.repeated_rows == "last" else bad
    tolerated = settings.ingest.max_rejected_share if validated.layout.may_reject_rows else 0
    if not (validated.accepted.height or validated.marked.height) or bad.height > tolerated * rows:
        examples = (f"Line {line}: {why}." for line, why in bad["line", "reason"][:3].iter_rows())
        raise InputError(
            f"{validated.table.name} was refused, and nothing was loaded: {bad.height:,} of its "
            f"{rows:,} rows are bad. {' '.join(examples)} Correct the file and load it again."
        )


def _validated(
    whole: Table,
    layout: Layout,
    settings: Settings,
    day: date | None,
    context: IngestContext,
    *,
    guess: bool,
    left_out: Mapping[str, str],
) -> ValidatedFile:
    chosen, is_requests = settings.ingest, layout.kind == REQUESTS.kind
    optional = layout.with_optional("date") if day else layout
    headers = choose_headers(whole, optional, chosen, context, guess=guess, left_out=left_out)
    if context.is_day_given and "date" in headers.guessed:
        headers.give_up("date", "--date is given")
    sums = is_requests and chosen.repeated_rows == "sum"
    is_first = whole.cells.select(pl.struct(pl.all()).is_first_distinct() | sums).to_series()
    table, clock = whole.only(is_first), Clock(settings.chosen_zone)
    local = clock if guess or settings.timezone else None
    wide = rule_columns.widened(layout, headers.of)
    reader = RowReader(table, wide, headers, chosen, context, day, local)
    try:
        rows = _sorted_out(reader.read(), reader)
    except OtherMeaningError as other:
        left_out = {**left_out, **other.reasons}
        return _validated(whole, layout, settings, day, context, guess=guess, left_out=left_out)
    if clock.has_converted and not settings.timezone:
        reader.warnings.append(
            "timestamps with an offset were converted to this machine's time zone. If the depot's "
            "is another, set timezone in rvrp.toml."
        )
    is_good, is_marked = pl.col("reason").is_null(), pl.col("is_marked")
    accepted = rows.filter(is_good)
    if sums:
        accepted = order_items.added_up(accepted, table, headers.of)
    stored = rule_columns.stored(layout) | ({"placed_address": pl.String()} if is_requests else {})

    def completed(part: pl.DataFrame) -> pl.DataFrame:
        part = quantities.gathered(part, headers.of, layout)
        return part.with_columns(
            pl.lit(None, t).alias(n) for n, t in stored.items() if n not in part
        )

    validated = ValidatedFile(
        whole,
        layout,
        headers,
        completed(accepted).select(*(c.name for c in layout.columns), *stored, "line", "extra"),
        completed(rows.filter(~is_good & ~is_marked)),
        completed(rows.filter(is_marked)),
        whole.lines.filter(~is_first),
        reader.warnings,
        _matches(reader, rows),
    )
    require_mostly_good(validated, settings)
    return validated


def _matches(reader: RowReader, rows: pl.DataFrame) -> pl.DataFrame | None:
    if not reader.placed:
        return None
    customers = rows.get_column(
        "customer_id", default=pl.Series("customer_id", [None] * rows.height, pl.String)
    )
    own = rows.select("row", "line", "is_marked", customers).filter(~pl.col("is_marked"))
    matches = own.join(reader.placed.matches, on="row", maintain_order="left")
    return matches.drop("row", "is_marked") if matches.height else None


def _sorted_out(rows: pl.DataFrame, reader: RowReader) -> pl.DataFrame:
    """With each row's other columns in `extra`, and a reason for each that is not to be routed."""
    table, layout, headers, chosen = reader.table, reader.layout, reader.headers, reader.settings
    is_requests = layout.kind == REQUESTS.kind
    mark = (
        marks(table, layout, chosen) if layout.may_reject_rows else pl.Series([None] * rows.height)
    )
    rows = rows.with_columns(
        is_marked=mark.is_not_null(), reason=pl.when(mark.is_null()).then("reason")
    )
    if is_requests and chosen.repeated_rows == "sum":
        rows = order_items.with_orders(rows)
    else:
        hint = is_requests and not chosen.repeated_rows
        is_rota = layout.kind == COURIERS.kind and "date" in headers.of
        key = ("date", *layout.key) if is_rota else layout.key
        keyed = order_items.with_last_of_each_key(rows, key, hint=hint)
        if (
            hint
            and "request_id" in headers.guessed
            and not headers.only_updates
            and keyed["is_replaced"].any()
        ):
            headers.give_up("request_id", f"its numbers repeat; if {order_items.SUM_HINT}")
            keyed = rows.with_columns(request_id=pl.lit(None, pl.String), is_replaced=False)
        rows = keyed
    # A guess stays among the other columns too, where queries may be looking for it.
    kept = headers.further | (set() if headers.only_updates else headers.guessed)
    others = table.cells.drop({header for name, header in headers.of.items() if name not in kept})
    if "order" in rows:
        others = order_items.joined(others, rows["order"])
    return rows.with_columns(
        extra=as_json(others),
        reason=pl.coalesce("reason", mark.cast(pl.String)),
        is_marked=pl.col("is_marked") & pl.col("reason").is_null(),
    )
