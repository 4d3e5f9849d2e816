"""Telling the user how a file was read."""

from collections.abc import Iterator
from datetime import date

import polars as pl

from rvrp.geo.addresses.match import QUALITIES
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion.not_routed import doubtful_marks
from rvrp.tasks.ingestion.order_items import SUM_HINT
from rvrp.tasks.ingestion.schemas import COURIERS, REQUESTS
from rvrp.tasks.ingestion.unread_columns import unread_warnings
from rvrp.tasks.ingestion.validate_rows import ValidatedFile
from rvrp.tasks.workspace import IngestSettings, Summary, alarm, counted, some_of

_TO_SEE = "rvrp sql 'from rejected_rows'"
_SOURCES = {
    "correction": "corrected",
    "known": "known",
    "map": "by the map",
    "geocoder": "by the geocoder",
}


def counts_of(validated: ValidatedFile) -> dict[str, int]:
    read, repeated = validated.table.cells.height, len(validated.repeated_lines)
    rejected = validated.bad.height + validated.marked.height
    return {
        "rows_read": read,
        "rows_loaded": read - repeated - rejected,
        "rows_repeated": repeated,
        "rows_rejected": rejected,
    }


def headline(validated: ValidatedFile) -> str:
    read, loaded, repeated, rejected = counts_of(validated).values()
    summed = f" as {counted(validated.accepted.height, 'order')}" * (
        loaded != validated.accepted.height
    )
    if validated.layout.kind == COURIERS.kind:
        couriers = validated.accepted["courier_id"].n_unique()
        summed = f" as {counted(couriers, 'courier')}" * (loaded != couriers)
    return (
        f"{validated.table.name}: {counted(read, 'row')} of {validated.layout.kind}, {loaded:,} "
        f"loaded{summed}, {rejected:,} rejected, {repeated:,} repeated."
    )


def how_it_was_read(validated: ValidatedFile) -> str:
    headers = validated.headers
    names = [ours if ours == h else f"{ours} from '{h}'" for ours, h in headers.of.items()]
    address = list(headers.address.values()) if validated.matches is not None else []
    names += [f"the place from {' and '.join(map(repr, address))}"] * bool(address)
    if validated.layout.kind == REQUESTS.kind:
        if "customer_id" not in headers.of and not headers.only_updates:
            names.append("customer_id from the place")
        if "date" not in headers.of:
            names.append(
                f"date {some_of(validated.accepted['date'].unique().sort().cast(str).to_list())}"
            )
    if headers.has_break_without_length:
        names.append("break_minutes from the break's start to its end")
    others = [
        name
        for name in validated.table.cells.columns
        if name not in (*headers.of.values(), *address)
    ]
    carried = f" Carried along: {some_of(others, 20)}." if others else ""
    return f"  Read as {validated.table.form}: {', '.join(names)}.{carried}"


def of_addresses(matches: pl.DataFrame) -> Summary:
    def counts(column: str, words: dict[str, str]) -> str:
        found = ((int((matches[column] == key).sum()), text) for key, text in words.items())
        return ", ".join(f"{count:,} {text}" for count, text in found if count)

    sources = counts("source", _SOURCES)
    qualities = counts("quality", {name: name for name in QUALITIES})
    line = f"  Addresses: {qualities}{f' ({sources})' * bool(sources)}. The view is addresses."
    rough = matches.filter(quality="rough")
    warnings = [
        f"line {first}: '{address}' is placed roughly: {note}. rvrp locate corrects it. To see the "
        f"{counted(rough.height, 'rough place')}: rvrp sql 'from addresses where is_flagged'"
        for first, address, note in rough["line", "address", "note"][:1].rows()
    ]
    return Summary(lines=[line], warnings=warnings, problems=list(warnings))


def of_no_orders(warehouse: Warehouse, file: str, day: date | None, replaces: bool) -> Summary:
    """Such a file may also be an export gone wrong, so it is an alarm if the day has orders."""
    summary = Summary(lines=[f"{file}: only a header, so no orders{f' for {day}' if day else ''}."])
    if day and warehouse.rows("workspace/operating_days.sql", first=day, last=day):
        fate = "are cancelled. To take that back: rvrp undo"
        fate = fate if replaces else f"stay. If there are none, run: rvrp cancel {day} --all"
        summary.add(alarm(f"{file} has no orders. Those already loaded for {day} {fate}"))
    elif replaces and not day:
        summary.warnings.append(f"{file} names no day, so --replace cancels nothing. Add --date.")
    return summary


def on_bad_rows(validated: ValidatedFile) -> Iterator[str]:
    for line, reason in validated.bad["line", "reason"][:1].rows():
        rejected = counted(validated.bad.height, "rejected row")
        yield f"line {line}: {reason}. To see the {rejected}: {_TO_SEE}"


def reading_warnings(validated: ValidatedFile, settings: IngestSettings) -> Iterator[str]:
    table = validated.table
    yield from on_bad_rows(validated)
    for line, reason in validated.marked["line", "reason"][:1].rows():
        rows, names = counted(validated.marked.height, "marked row"), _names_of_marked(validated)
        yield f"line {line}: {reason} ({rows}: {some_of(names, 10)}). See: {_TO_SEE}"
    if lines := [str(line) for line in validated.repeated_lines]:
        hint = f" If {SUM_HINT}." * (
            "demand" in validated.headers.of and not settings.repeated_rows
        )
        yield f"line {some_of(lines)}: an exact copy of an earlier row, loaded once.{hint}"
    if lines := [str(line) for line in table.hidden_lines]:
        yield (
            f"line {some_of(lines)}: {counted(len(lines), 'hidden row')} read like the others. To "
            "leave out what a filter hides, copy the visible rows to a new workbook."
        )
    yield from validated.warnings
    yield from doubtful_marks(table, validated.layout, settings)
    yield from unread_warnings(table, validated.layout, validated.headers, settings)


def _names_of_marked(validated: ValidatedFile) -> list[str]:
    names = validated.marked[validated.layout.key[-1]]
    if validated.layout.kind == REQUESTS.kind:
        names = names.fill_null(validated.marked["customer_id"])
    return names.drop_nulls().to_list()
