"""Storing the fleet, the customers and the depots."""

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import stored_form
from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.request_updates import beside, is_same, was, with_extra_merged
from rvrp.tasks.workspace import counted, some_of


def store_fleet(warehouse: Warehouse, batch: Batch, load_id: int, before: set[str]) -> None:
    rows = batch.accepted
    stored_form.insert(warehouse, batch.layout.schema, rows, load_id)
    warehouse.execute("ingestion/current_couriers.sql", load_id=load_id)
    now = set(warehouse.frame("select courier_id from couriers")["courier_id"])
    say = batch.layout.say
    if dated := rows["date"].count():
        rest = "The rest of the fleet stays as it is." if dated == rows.height else ""
        say("single_days", f"For a single day each: {counted(dated, 'row')}.", rest, None, "note")
    if before and (names := some_of(sorted(now - before), 50)):
        say("joined", f"Added to the fleet: {names}.", severity="note")
    if names := some_of(sorted(before - now), 50):
        remedy = "A couriers file is the whole fleet. To take it back: rvrp undo"
        say("left", f"removed from the fleet: {names}.", remedy, severity="alarm")


def changed_rows(warehouse: Warehouse, batch: Batch) -> pl.DataFrame:
    """The customers or depots that are new or differ. What the file has no column for stays."""
    schema = batch.layout.schema
    stored = stored_form.read(warehouse, schema, f"from internal.{schema.name}")
    values = [name for name in stored.columns if name not in (*schema.key, "load_id", "line")]
    rows = beside(batch.accepted, stored, schema.key)
    if "lat" in rows:
        rows = rows.with_columns(
            placed_address=rows.get_column("placed_address", default=pl.lit(None, pl.String))
        )
    rows = rows.with_columns(was(name).alias(name) for name in values if name not in rows)
    rows = with_extra_merged(rows, was("line").is_not_null(), pl.lit(True))
    return rows.filter(was("line").is_null() | ~is_same(*values))


def store_list(warehouse: Warehouse, batch: Batch, rows: pl.DataFrame, load_id: int) -> None:
    """Store the `changed_rows`."""
    stored_form.insert(warehouse, batch.layout.schema, rows, load_id)
    changed = rows["line was"].count()
    batch.tally = f" {rows.height - changed:,} are new, and {changed:,} have changed."
