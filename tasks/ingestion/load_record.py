"""The record of a file's load: how it was read, and which of its rows were rejected."""

import hashlib
import json
from typing import Any

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import load_summary
from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.read_batch import as_json
from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN, LOAD_UNITS
from rvrp.tasks.ingestion.schemas import REQUESTS
from rvrp.tasks.workspace import Settings, ledger


def _reading(batch: Batch, settings: Settings) -> dict[str, str]:
    """The same bytes read in another way are another load, with another digest."""
    layout, is_undated = (
        batch.layout,
        batch.layout.schema is REQUESTS and "date" not in batch.headers,
    )
    day = next(map(str, batch.rows["date"].drop_nulls()[:1]), None) if is_undated else None
    places = [matches.select("line", "lat", "lon").write_csv() for matches in batch.matches]
    lines = batch.rejected["line"].to_list()
    facts = (layout.table.form, layout.columns, layout.used, day, places, lines, settings.timezone)
    return {
        "reading": json.dumps({"headers": layout.headers, "date": day}),
        "digest": hashlib.sha256(repr(facts).encode()).hexdigest()[:16],
    }


def earlier_load(warehouse: Warehouse, batch: Batch, settings: Settings) -> dict[str, Any] | None:
    """The last load of the same bytes, and whether this one `is_repeat` of it."""
    identity = {"kind": batch.layout.schema.name, "sha256": batch.layout.table.sha256}
    reading = _reading(batch, settings)
    identity |= {"digest": reading["digest"], "day": json.loads(reading["reading"])["date"]}
    return next(iter(warehouse.rows("ingestion/earlier_load.sql", **identity)), None)


def add_load(
    warehouse: Warehouse, run_id: int, batch: Batch, settings: Settings, kind: str = ""
) -> int:
    table, schema = batch.layout.table, batch.layout.schema
    unit = batch.main_kind if batch.main_kind in LOAD_UNITS else None
    load_id = ledger.add_load(
        warehouse,
        run_id,
        kind or schema.name,
        table.origin,
        sha256=table.sha256,
        only_updates=batch.only_updates,
        load_date=None if schema is REQUESTS else settings.today(),
        unit=unit,
        unit_kg=KILOGRAMS_IN.get(unit or ""),
        **_reading(batch, settings),
        **load_summary.counts_of(batch),
    )
    rows = REQUESTS.completed(batch.rows, ["date"])
    if warehouse.rows("from rejected_rows where kind = $kind limit 1", kind=kind or schema.name):
        names = pl.selectors.by_name(
            schema.key[-1], "customer_id", "name", "address", require_all=False
        )
        warehouse.provide(
            "later", rows.select("date", names).unpivot(index="date", value_name="subject")
        )
        warehouse.execute("ingestion/replace_rejected.sql", load_id=load_id)
    rejected = REQUESTS.completed(batch.rejected, ["date"])
    cells = table.cells.filter(table.lines.is_in(rejected["line"].implode()))
    facts = rejected["line", "code", "reason", "date"].with_columns(
        load_summary.subjects_of(batch, rejected)
    )
    warehouse.append(
        "rejected_rows", facts.with_columns(row_as_read=as_json(cells), load_id=load_id)
    )
    if batch.matches:
        warehouse.append("addresses", load_summary.matches_of(batch).with_columns(load_id=load_id))
    return load_id
