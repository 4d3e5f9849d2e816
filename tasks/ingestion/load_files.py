"""Loading a command's files: all of them or, if one is refused, none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import polars as pl

from rvrp import InputError
from rvrp.findings import Finding
from rvrp.geo.addresses.lookup import AddressBook
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import change_warnings, fleet_fit, headers, load_record, store_lists
from rvrp.tasks.ingestion.batch import Batch
from rvrp.tasks.ingestion.columns import Schema
from rvrp.tasks.ingestion.context import Context
from rvrp.tasks.ingestion.layouts import Layout, on_new_layout
from rvrp.tasks.ingestion.load_summary import summary_of
from rvrp.tasks.ingestion.pulls import Pull
from rvrp.tasks.ingestion.read_batch import read_batch
from rvrp.tasks.ingestion.reading import limits
from rvrp.tasks.ingestion.reading.table import Table, read_tables
from rvrp.tasks.ingestion.request_changes import Changes, find_changes
from rvrp.tasks.ingestion.schemas import COURIERS, CUSTOMERS, DEPOTS, MAPPABLE, REQUESTS, TABLES
from rvrp.tasks.workspace import Summary, Workspace, counted, ledger, report_progress

Source = Path | list[Table]
_LISTED = {"date": pl.Date, "request_id": pl.String, "customer_id": pl.String}


def load_files(
    workspace: Workspace,
    run_id: int,
    sources: Mapping[str, Sequence[Source]],
    day: date | None,
    replace: bool,
    *,
    unattended: bool = False,
    pull: Pull | None = None,
) -> Summary:
    """Load the `sources` of each table, by its name.

    When `unattended`, the day is only that of the night's routes, and results are never the whole
    truth.
    """
    for name, header in workspace.settings.ingest.columns.items():
        if header and not any(own.declared(name) for own in MAPPABLE):
            raise InputError(
                f"ingest.columns in rvrp.toml names {name}, which is not a column of ours. Ours "
                'goes on the left, as in { customer_id = "id" }.'
            )
    work = [(source, schema) for name, schema in TABLES.items() for source in sources.get(name, ())]
    with workspace.transaction() as warehouse:
        loader = _Loader(workspace, warehouse, run_id, day, replace, unattended, pull)
        for done, (source, schema) in enumerate(work):
            report_progress("Files", done, len(work))
            loader.load(source, schema)
        if loader.summary.run_id:
            loader.finish()
        warehouse.execute("ingestion/record_inputs.sql", run_id=run_id, first=None, last=None)
    report_progress("Files", len(work), len(work))
    return loader.summary


@dataclass(eq=False)
class _Loader:
    workspace: Workspace
    warehouse: Warehouse
    run_id: int
    day: date | None
    is_whole_truth: bool
    unattended: bool
    pull: Pull | None
    summary: Summary = field(default_factory=Summary)
    layouts: list[Layout] = field(default_factory=list)  # of the files that were stored
    listed: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_LISTED))

    @cached_property
    def _book(self) -> AddressBook:
        return AddressBook(self.workspace, self.warehouse)

    def load(self, source: Source, schema: Schema) -> None:
        settings = self.workspace.settings
        tables = read_tables(source, settings.ingest) if isinstance(source, Path) else source
        table, context = (
            headers.chosen_table(tables, schema, settings.ingest),
            self._context(schema),
        )
        if self.pull:
            self.is_whole_truth = table is self.pull.requests
            context = context if self.is_whole_truth else replace(context, day=None)
        if schema is REQUESTS and headers.is_without_orders(table):
            self._store_no_orders(table)
        elif self._store(batch := read_batch(table, schema, settings, context), context):
            on_new_layout(batch.layout, self.unattended)
            self.layouts.append(batch.layout)
            self.summary.add(summary_of(batch))
            self.summary.run_id = self.run_id

    def finish(self) -> None:
        warehouse, summary = self.warehouse, self.summary
        if self.listed.height:
            warehouse.provide("listed", self.listed)
            gone = warehouse.frame("ingestion/unlisted_requests.sql")
            if self.pull:
                gone, doubts = self.pull.to_cancel(warehouse, self.listed, gone)
                summary.report(*doubts)
            ledger.withdraw(warehouse, gone)
            names = f": {ledger.named(gone)}" if gone.height else ""
            line = f"Cancelled {counted(gone.height, 'request')} no longer listed{names}."
            (summary.warnings if self.unattended and names else summary.lines).append(line)
        for day, count in warehouse.frame("ingestion/busiest_day.sql").rows():
            limits.require_at_most(
                count, limits.MOST_REQUESTS_A_DAY, "requests", f"With these files, {day}"
            )
        lists = {layout.schema for layout in self.layouts} - {REQUESTS}
        summary.report(*fleet_fit.on_units(warehouse, self.run_id, self.workspace.settings.ingest))
        summary.warnings += ledger.withdraw_empty_days(warehouse, self.run_id)
        summary.warnings += ledger.on_off_routes(warehouse) if lists - {CUSTOMERS} else []
        summary.report(*fleet_fit.on_misfits(warehouse, self.run_id, bool(lists)))
        for layout in self.layouts:
            layout.save()

    def _context(self, schema: Schema) -> Context:
        warehouse, by_matrix = self.warehouse, self.workspace.settings.travel.source == "matrix"
        fleet = warehouse.frame("from internal.fleet")
        named = DEPOTS if schema is COURIERS else CUSTOMERS
        listed = f"select {named.key[0]} from internal.{named.name} where lat is not null or $all"
        return Context(
            day=self.day,
            is_unattended=self.unattended,
            readings=self.workspace.readings,
            warehouse=warehouse,
            needs_places=not by_matrix,
            book=None if by_matrix else self._book,
            depots=fleet.select("depot_lat", "depot_lon").drop_nulls().unique().rows(),
            couriers=fleet["courier_id"].to_list(),
            skills=[skill for skills in fleet["skills"].to_list() for skill in skills],
            has_night_shift=(fleet["shift_end"] > 24 * 60).any(),
            listed=warehouse.frame(listed, all=by_matrix).to_series(),
            unit=warehouse.row("select max(unit) as unit from internal.orders_unit")["unit"],
        )

    def _is_repeat(self, batch: Batch) -> bool:
        earlier = load_record.earlier_load(self.warehouse, batch, self.workspace.settings)
        has_orders, file = batch.layout.schema is REQUESTS, batch.layout.table.name
        if not (earlier and earlier["is_repeat"]) or (self.is_whole_truth and has_orders):
            return False
        line = f"{file}: already loaded by run {earlier['run_id']}, so nothing changed."
        again = " To make it the truth for its dates again, add --replace."
        self.summary.lines.append(line + again if has_orders and not self.pull else line)
        return True

    def _store(self, batch: Batch, context: Context) -> bool:
        """Store a file, unless it was loaded before."""
        warehouse, settings, schema = self.warehouse, self.workspace.settings, batch.layout.schema
        is_a_list = schema in (CUSTOMERS, DEPOTS)
        changed = store_lists.changed_rows(warehouse, batch) if is_a_list else pl.DataFrame()
        if self.pull and schema is COURIERS:
            doubts = self.pull.doubts_of_fleet(batch.accepted, len(set(context.couriers)))
            self.summary.report(*doubts)
            if doubts:
                return False
        if changed.is_empty() and self._is_repeat(batch):
            return False
        if schema is REQUESTS:
            return self._store_requests(batch, context)
        kind = "" if is_a_list or batch.accepted["date"].has_nulls() else "rota"
        load_id = load_record.add_load(warehouse, self.run_id, batch, settings, kind)
        if not is_a_list:
            store_lists.store_fleet(warehouse, batch, load_id, set(context.couriers))
            return True
        store_lists.store_list(warehouse, batch, changed, load_id)
        ledger.follow_customers(warehouse, load_id, settings.today())
        for warning in ledger.on_routes(warehouse, self.run_id, load_id):
            batch.layout.say("outdated", warning)
        return True

    def _store_requests(self, batch: Batch, context: Context) -> bool:
        warehouse, settings, before = self.warehouse, self.workspace.settings, batch.rejected.height
        cancels = self.is_whole_truth and not batch.only_updates
        safe = self.listed if cancels else None
        changes = find_changes(warehouse, batch, context, settings.today(), safe)
        if batch.rejected.height > before and self._is_repeat(batch):
            return False
        batch.require_mostly_good()
        earlier = load_record.earlier_load(warehouse, batch, settings)
        if not batch.only_updates:
            last_places = warehouse.frame("ingestion/last_places.sql")
            change_warnings.on_moves(batch, changes.rows, last_places)
        load_id = load_record.add_load(warehouse, self.run_id, batch, settings)
        changes.store(warehouse, load_id)
        change_warnings.on_changes(batch, changes)
        if cancels:
            self._list(batch, changes, load_id)
        else:
            change_warnings.on_unlisted(batch, changes)
        if self.is_whole_truth and not (cancels or self.unattended):
            batch.layout.say("only_updates", "it only updates, so --replace cancels nothing.")
        twice = warehouse.frame("ingestion/open_twice.sql", load_id=load_id)
        change_warnings.on_open_twice(batch, twice)
        if earlier and not earlier["is_read_alike"] and "date" in batch.headers:
            change_warnings.on_other_reading(batch, warehouse, earlier["load_id"])
        batch.tally = change_warnings.tally(changes)
        return True

    def _list(self, batch: Batch, changes: Changes, load_id: int) -> None:
        """A bad row is a mistake and no cancellation, so its earlier version stays."""
        rows = pl.concat([changes.rows, changes.still_cancelled])
        # A marked row makes its date one that the file speaks of, and lists no request.
        marked = batch.marked.drop_nulls("date").with_columns(request_id=pl.lit(""))
        if self.unattended:
            reported = rows.filter("reports")
            rows, marked = (part.join(reported, on="date", how="anti") for part in (rows, marked))
        for part, is_bad in ((rows, False), (marked, False), (batch.bad, True)):
            self._add_listed(part, load_id, is_bad)

    def _add_listed(self, rows: pl.DataFrame, load_id: int, is_bad: bool) -> None:
        listed = rows.select(*_LISTED, load_id=load_id, is_bad=is_bad)
        self.listed = pl.concat([self.listed, listed], how="diagonal")

    def _store_no_orders(self, table: Table) -> None:
        """Such a file may also be an export gone wrong, so it is an alarm if the day has orders."""
        warehouse, summary, day, file = self.warehouse, self.summary, self.day, table.name
        facts, summary.run_id = {"sha256": table.sha256, "load_date": day}, self.run_id
        load_id = ledger.add_load(warehouse, self.run_id, "requests", table.origin, **facts)
        summary.lines.append(f"{file}: only a header, so no orders{f' for {day}' if day else ''}.")
        if day and warehouse.rows("workspace/operating_days.sql", first=day, last=day):
            fate, remedy = "stay", f"If there are none, run: rvrp cancel {day} --all"
            if self.is_whole_truth:
                fate, remedy = "are cancelled", "To take that back: rvrp undo"
            message = f"it has no orders. Those already loaded for {day} {fate}."
            summary.report(Finding("no_orders", "alarm", message, file, None, remedy))
        if day and self.is_whole_truth:
            self._add_listed(pl.DataFrame([(day, "", None)], _LISTED, orient="row"), load_id, False)
        elif self.is_whole_truth:
            message = "it names no day, so --replace cancels nothing."
            summary.report(Finding("no_day", "warning", message, file, None, "Add --date."))
