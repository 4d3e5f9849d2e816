"""What a file of requests changes in those that are stored."""

from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from rvrp import InputError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import request_updates, row_faults
from rvrp.tasks.ingestion.plausibility import IngestContext
from rvrp.tasks.ingestion.reading.columns import lacking
from rvrp.tasks.ingestion.request_keys import Keying, with_keys
from rvrp.tasks.ingestion.request_updates import KEY, VALUES, was
from rvrp.tasks.ingestion.schemas import REQUESTS
from rvrp.tasks.ingestion.validate_rows import ValidatedFile
from rvrp.tasks.workspace.ledger import next_load, withdraw

_LINKS = ("batch", "planned_load_id", "planned_line", "carried_from", "carried_id")
_UNKNOWN = "no such request is known on that date, and the file gives no place to add it"


@dataclass(frozen=True, eq=False)
class Changes:
    validated: ValidatedFile  # less the rows that do not fit what is stored
    rows: pl.DataFrame  # the accepted ones, as `request_updates.beside_stored` gives them
    cancelled: pl.DataFrame  # stored requests that the file marks as cancelled
    misread: pl.DataFrame  # stored requests from the same bytes, which now read differently
    unlisted: pl.DataFrame  # the other stored requests of its dates
    still_cancelled: pl.DataFrame  # rows that repeat a request that rvrp cancel took out

    def store(self, warehouse: Warehouse, load_id: int) -> None:
        new = self.rows.filter(~pl.col("is_unchanged"))
        same = self.rows.filter("is_unchanged")
        warehouse.provide(
            "incoming",
            new.select(*KEY, *VALUES, "load_kind", "placed_address", "extra", "line", *_LINKS),
        )
        warehouse.provide("repeated", same.select(*KEY, load_id=was("load_id"), line=was("line")))
        warehouse.execute("ingestion/merge_requests.sql", load_id=load_id)
        withdraw(warehouse, self.cancelled, load_id)
        withdraw(warehouse, self.misread, load_id)


def find_changes(
    warehouse: Warehouse,
    validated: ValidatedFile,
    context: IngestContext,
    today: date,
    safe: pl.DataFrame | None,
) -> Changes:
    """With `safe`, every stored request but those keys is cancelled unless the file lists it."""
    headers = validated.headers
    marked = validated.marked.select(validated.accepted.columns).drop_nulls("date")
    rows = pl.concat(
        [validated.accepted.with_columns(is_marked=False), marked.with_columns(is_marked=True)]
    ).with_columns(reports=request_updates.has_results(headers).any().over("date"))
    warehouse.provide("dates", rows.select(pl.col("date").unique()))
    stored = warehouse.frame("ingestion/stored_requests.sql", sha256=validated.table.sha256)
    former = warehouse.frame("ingestion/former_requests.sql")
    is_doomed = (
        pl.lit(False) if safe is None else ~pl.struct(KEY).is_in(safe[KEY].to_struct().implode())
    )
    keying = Keying(next_load(warehouse), former, by_place="customer_id" not in headers.of)
    rows = with_keys(rows, stored.with_columns(is_doomed=is_doomed), keying)

    marked, rows = rows.filter("is_marked"), rows.filter(~pl.col("is_marked"))
    current = stored.filter(pl.col("cancelled_by").is_null())
    unlisted = current.join(rows, on=KEY, how="anti", maintain_order="left")
    late = marked.select(*KEY, is_after_the_day=pl.col("reports") & (pl.col("date") < today))
    cancelled = unlisted[KEY].join(late.unique(KEY), on=KEY, maintain_order="left")
    unlisted = _less(unlisted, cancelled, validated.bad)
    rows = request_updates.beside_stored(rows, stored, headers, today)
    validated, rows = _without_bad_updates(validated, rows, context)
    is_misread = pl.col("is_of_this_file") & (not headers.only_updates)
    misread, unlisted = unlisted.filter(is_misread), unlisted.filter(~is_misread)
    stays = pl.col("stays_cancelled")
    return Changes(validated, rows.filter(~stays), cancelled, misread, unlisted, rows.filter(stays))


def _less(stored: pl.DataFrame, cancelled: pl.DataFrame, bad: pl.DataFrame) -> pl.DataFrame:
    """A bad row is a mistake and no omission."""
    unnumbered = bad.filter(pl.col("request_id").is_null())
    for rows, key in ((cancelled, KEY), (bad, KEY), (unnumbered, ["date", "customer_id"])):
        stored = stored.join(rows, on=key, how="anti", maintain_order="left")
    return stored


def _without_bad_updates(
    validated: ValidatedFile, rows: pl.DataFrame, context: IngestContext
) -> tuple[ValidatedFile, pl.DataFrame]:
    """An update is rejected if its request is unknown, or would get a crossed window."""
    is_unknown = (
        ~pl.col("is_known") & pl.col("placed_address").is_null() & validated.headers.only_updates
    )
    crossed = pl.when("is_update").then(row_faults.crossed(rows, context.has_night_shift))
    reason = pl.when(is_unknown).then(pl.lit(_UNKNOWN)).otherwise(crossed)
    rows = rows.with_columns(reason=reason, is_replaced=False)
    if rows.height and rows.select(is_unknown.all()).item():
        error = lacking(validated.table.name, validated.table.cells.columns, REQUESTS.place)
        raise InputError(
            f"{error}. Without them it can only update requests, and none of its own is known on "
            "its date."
        )
    is_good = pl.col("reason").is_null()
    if (rejected := rows.filter(~is_good)).is_empty():
        return validated, rows
    columns = [name for name in validated.bad.columns if name in rejected]
    bad = pl.concat([validated.bad[columns], rejected[columns]]).sort("line")
    accepted = validated.accepted.join(rejected, on="line", how="anti", maintain_order="left")
    return replace(validated, accepted=accepted, bad=bad), rows.filter(is_good)
