"""Telling the user how a file was read."""

from collections.abc import Iterable

import polars as pl

from rvrp.geo.addresses.match import QUALITIES
from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.schemas import COURIERS, REQUESTS
from rvrp.tasks.workspace import Summary, counted, some_of

_TO_SEE = "See: rvrp sql 'from rejected_rows'"
_SOURCES = {"correction": "corrected", "map": "by the map", "geocoder": "by the geocoder"}


def counts_of(batch: Batch) -> dict[str, int]:
    read, rejected = batch.layout.table.cells.height, batch.rejected.height
    counts = (read, read - len(batch.copies) - rejected, len(batch.copies), rejected)
    return dict(
        zip(("rows_read", "rows_loaded", "rows_repeated", "rows_rejected"), counts, strict=True)
    )


def summary_of(batch: Batch) -> Summary:
    read, loaded, repeated, rejected = counts_of(batch).values()
    layout, made, noun = batch.layout, batch.rows["reason"].null_count(), "order"
    if layout.schema is COURIERS:
        made, noun = batch.accepted["courier_id"].n_unique(), "courier"
    became = f" as {counted(made, noun)}" if made != loaded else ""
    headline = (
        f"{layout.table.name}: {counted(read, 'row')} of {layout.schema.name}, {loaded:,} "
        f"loaded{became}, {rejected:,} rejected, {repeated:,} repeated.{batch.tally}"
    )
    summary, later, layout.findings = (
        Summary(lines=[headline, _reading(batch)]),
        layout.findings,
        [],
    )
    _on_rows(batch)
    if batch.matches:
        _on_addresses(batch, matches_of(batch))
    layout.findings += later
    summary.report(*layout.findings)
    return summary


def _reading(batch: Batch) -> str:
    layout = batch.layout
    names = [ours if ours == h else f"{ours} from '{h}'" for h, ours in layout.columns.items()]
    if layout.schema is REQUESTS and "customer_id" not in batch.headers and not batch.only_updates:
        names.append("customer_id from the place")
    if layout.schema is REQUESTS and "date" not in batch.headers:
        days = batch.rows["date"].drop_nulls().unique().sort().cast(str)
        names.append(f"date {some_of(days.to_list())}")
    others = [header for header in layout.table.cells.columns if header not in layout.columns]
    carried = f" Carried along: {some_of(others, 20)}." if others else ""
    choices = "".join(f' {what} is "{choice}".' for what, choice in layout.used.items())
    return f"  Read as {layout.table.form}: {', '.join(names)}.{choices}{carried}"


def _on_rows(batch: Batch) -> None:
    bad, marked = (batch.rejected.filter(is_marked=flag) for flag in (False, True))
    for line, code, why in bad["line", "code", "reason"][:1].rows():
        batch.layout.say(
            code, f"{why} ({counted(bad.height, 'rejected row')}).", _TO_SEE, line, "alarm"
        )
    for line, code, why in marked["line", "code", "reason"][:1].rows():
        names = some_of(subjects_of(batch, marked).drop_nulls().to_list(), 10)
        batch.layout.say(
            code, f"{why} ({counted(marked.height, 'marked row')}: {names}).", _TO_SEE, line
        )
    copies = pl.DataFrame({"line": batch.copies})
    batch.say(copies, "copy", "an exact copy of an earlier row, loaded once")


def subjects_of(batch: Batch, rows: pl.DataFrame) -> pl.Series:
    """What best tells each row from the others of its day."""
    named = batch.headers.keys() & {"customer_id"}
    names = [batch.layout.schema.key[-1], *named, "name", "address", "customer_id"]
    return rows.select(subject=pl.coalesce(name for name in names if name in rows)).to_series()


def matches_of(batch: Batch) -> pl.DataFrame:
    return pl.concat(batch.matches).unique(
        ["customer_id", "address"], keep="first", maintain_order=True
    )


def _on_addresses(batch: Batch, matches: pl.DataFrame) -> None:
    def counts(column: str, keys: Iterable[str]) -> str:
        found = ((int((matches[column] == key).sum()), _SOURCES.get(key, key)) for key in keys)
        return ", ".join(f"{count:,} {text}" for count, text in found if count)

    sources = counts("source", ["known", *_SOURCES])
    message = f"Addresses: {counts('quality', QUALITIES)}{f' ({sources})' if sources else ''}."
    batch.layout.say("addresses", message, "The view is addresses.", severity="note")
    rough = matches.filter(quality="rough")
    for address, note in rough["address", "note"][:1].rows():
        remedy = "rvrp locate corrects it. See: rvrp sql 'from addresses where is_flagged'"
        batch.say(rough, "rough_place", f"'{address}' is placed roughly: {note}", remedy, "alarm")
