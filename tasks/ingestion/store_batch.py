"""Storing judged files."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import polars as pl

from rvrp import InputError
from rvrp.geo.addresses.columns import ADDRESS_NAMES
from rvrp.geo.addresses.lookup import AddressBook
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import change_warnings, load_summary, quantities, rule_columns
from rvrp.tasks.ingestion.dated_couriers import require_all_rows, with_usual_values
from rvrp.tasks.ingestion.geocode_rows import Placer
from rvrp.tasks.ingestion.infeasible_requests import fit_warnings, on_units
from rvrp.tasks.ingestion.plausibility import IngestContext, courier_warnings, request_warnings
from rvrp.tasks.ingestion.reading import limits
from rvrp.tasks.ingestion.reading.files import expand
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.ingestion.reading.vocabulary import KILOGRAMS_IN
from rvrp.tasks.ingestion.reading.words import load_unit_of
from rvrp.tasks.ingestion.request_changes import Changes, find_changes
from rvrp.tasks.ingestion.schemas import COLUMN_NAMES, COURIERS, REQUESTS, Layout
from rvrp.tasks.ingestion.validate_rows import (
    NoOrdersError,
    ValidatedFile,
    require_mostly_good,
    validate_file,
)
from rvrp.tasks.workspace import (
    Settings,
    Summary,
    Workspace,
    alarm,
    counted,
    ledger,
    report_progress,
    some_of,
)

_LISTED = {"date": pl.Date, "request_id": pl.String, "customer_id": pl.String}


def load_files(
    workspace: Workspace,
    run_id: int,
    files: Sequence[Path],
    couriers: Path | None,
    day: date | None,
    replace: bool,
    *,
    unattended: bool = False,
) -> Summary:
    """All the files or, if one is refused, none of them. When `unattended`, the day is only that
    of the night's routes, and results are never the whole truth."""
    summary, settings = Summary(), workspace.settings
    mapped = {name for name, header in settings.ingest.columns.items() if header}
    mapped -= COLUMN_NAMES | ADDRESS_NAMES
    if unknown := sorted(name for name in mapped if not rule_columns.is_further(name)):
        raise InputError(
            f"ingest.columns in rvrp.toml names {unknown[0]}, which is not a column of ours. Ours "
            'goes on the left, as in { customer_id = "id" }.'
        )
    work = [(couriers, COURIERS)] if couriers else []
    work += [(path, REQUESTS) for path in expand(files, but=couriers)]
    with workspace.transaction() as warehouse:
        book = AddressBook(workspace, warehouse)
        loader = _Loader(warehouse, run_id, settings, book, day, replace, unattended)
        for done, (path, layout) in enumerate(work):
            report_progress("Files", done, len(work))
            summary.add(loader.load(path, layout))
        if summary.run_id:
            summary.add(loader.finish())
        warehouse.execute("ingestion/record_inputs.sql", run_id=run_id, first=None, last=None)
    report_progress("Files", len(work), len(work))
    return summary


@dataclass(eq=False)
class _Loader:
    warehouse: Warehouse
    run_id: int
    settings: Settings
    book: AddressBook
    day: date | None
    is_whole_truth: bool
    unattended: bool
    is_new_fleet: bool = False
    listed: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=_LISTED))

    def load(self, path: Path, layout: Layout) -> Summary:
        if self.settings.travel.source == "matrix":
            layout = layout.with_optional(*layout.place)
        context = self._context()
        try:
            validated = validate_file(path, layout, self.settings, self.day, context)
        except NoOrdersError as empty:
            return self._store_no_orders(empty.table)
        identity = {
            "kind": layout.kind,
            "sha256": validated.table.sha256,
            "reading": self._reading(validated),
        }
        earlier = self.warehouse.rows("ingestion/earlier_load.sql", **identity)
        if earlier and earlier[0]["is_repeat"] and not self.is_whole_truth:
            line = (
                f"{path}: already loaded by run {earlier[0]['run_id']}, so nothing changed. "
                "To make it the truth for its dates again, add --replace."
            )
            return Summary(lines=[line])
        if layout.kind == COURIERS.kind:
            summary = self._store_couriers(validated, context)
        else:
            summary = self._store_requests(validated, context)
            if earlier and not earlier[0]["is_read_alike"] and "date" in validated.headers.of:
                summary.warnings += change_warnings.on_other_reading(
                    self.warehouse, earlier[0]["load_id"]
                )
        summary.warnings = [f"{path}, {warning}" for warning in summary.warnings]
        summary.problems = [f"{path}, {problem}" for problem in summary.problems]
        return summary

    def finish(self) -> Summary:
        warehouse = self.warehouse
        summary = on_units(warehouse)
        if self.listed.height:
            warehouse.provide("listed", self.listed)
            ledger.withdraw(warehouse, gone := warehouse.frame("ingestion/unlisted_requests.sql"))
            names = f": {ledger.named(gone)}" if gone.height else ""
            line = f"Cancelled {counted(gone.height, 'request')} no longer listed{names}."
            (summary.warnings if self.unattended and names else summary.lines).append(line)
        for crowded in warehouse.rows("ingestion/busiest_day.sql"):
            where = f"With these files, {crowded['date']}"
            limits.require_at_most(
                crowded["requests"], limits.MOST_REQUESTS_A_DAY, "requests", where
            )
        summary.warnings += ledger.withdraw_empty_days(warehouse, self.run_id)
        summary.warnings += ledger.on_off_routes(warehouse) if self.is_new_fleet else []
        summary.warnings += fit_warnings(warehouse, self.run_id, self.is_new_fleet)
        return summary

    def _context(self) -> IngestContext:
        fleet = self.warehouse.frame("from internal.fleet")
        return IngestContext(
            depots=fleet.select("depot_lat", "depot_lon").drop_nulls().unique().rows(),
            has_night_shift=(fleet["shift_end"] > 24 * 60).any(),
            customers=self.warehouse.frame(
                "select customer_id, arg_max(lat, (date, request_id)) as lat, arg_max(lon, (date, "
                "request_id)) as lon from store.requests where superseded_by is null group by "
                "customer_id"
            ),
            couriers=fleet["courier_id"].to_list(),
            skills=[skill for skills in fleet["skills"].to_list() for skill in skills],
            is_day_given=bool(self.day) and not self.unattended,
            has_pickups=self.warehouse.row("ingestion/rules_in_use.sql")["has_pickups"],
            placer=None
            if self.settings.travel.source == "matrix"
            else Placer(self.book, self.warehouse),
        )

    def _reading(self, validated: ValidatedFile) -> str:
        """The same bytes read in another way are another load."""
        is_fleet = validated.layout.kind == COURIERS.kind
        dated = is_fleet or "date" in validated.headers.of
        day = (
            None
            if dated
            else str(pl.concat([validated.accepted["date"], validated.marked["date"]])[0])
        )
        choices = self.settings.ingest.model_dump(
            exclude={"columns", "max_rejected_share", "unread"}, exclude_defaults=True
        )
        unit = {"unit": unit} if is_fleet and (unit := _unit_of(validated, "capacity")) else {}
        read = {"headers": validated.headers.of, "date": day, "rows": validated.accepted.height}
        if not is_fleet and (several := validated.accepted["further_windows"].count()):
            read["several_windows"] = several
        if validated.matches is not None:
            places = validated.matches.select("line", "lat", "lon").write_csv()
            read["places"] = hashlib.sha256(places.encode()).hexdigest()[:16]
        return json.dumps(read | choices | {"timezone": self.settings.timezone} | unit)

    def _add_load(
        self,
        validated: ValidatedFile,
        unit: str | None,
        day: date | None = None,
        kind: str | None = None,
    ) -> tuple[int, Summary]:
        load_id = ledger.add_load(
            self.warehouse,
            self.run_id,
            kind or validated.layout.kind,
            str(Path(validated.table.name).absolute()),
            sha256=validated.table.sha256,
            reading=self._reading(validated),
            only_updates=validated.headers.only_updates,
            load_date=day,
            unit=unit,
            unit_kg=KILOGRAMS_IN.get(unit or ""),
            **load_summary.counts_of(validated),
        )
        self.warehouse.append("rejected_rows", validated.rejected.with_columns(load_id=load_id))
        lines = [load_summary.headline(validated), load_summary.how_it_was_read(validated)]
        warnings = list(load_summary.reading_warnings(validated, self.settings.ingest))
        summary = Summary(run_id=self.run_id, lines=lines, warnings=warnings)
        summary.problems += load_summary.on_bad_rows(validated)
        if validated.matches is not None:
            matches = validated.matches.unique(
                ["customer_id", "address"], keep="first", maintain_order=True
            )
            self.warehouse.append("addresses", matches.with_columns(load_id=load_id))
            summary.add(load_summary.of_addresses(matches))
        return load_id, summary

    def _store_no_orders(self, table: Table) -> Summary:
        file = str(Path(table.name).absolute())
        facts = {"sha256": table.sha256, "load_date": self.day}
        load_id = ledger.add_load(self.warehouse, self.run_id, REQUESTS.kind, file, **facts)
        summary = load_summary.of_no_orders(
            self.warehouse, table.name, self.day, self.is_whole_truth
        )
        if self.day and self.is_whole_truth:
            # As a marked row does, this makes the date one that the files speak of.
            nothing = pl.DataFrame([(self.day, "", None)], _LISTED, orient="row")
            listed = nothing.with_columns(load_id=load_id, is_bad=False)
            self.listed = pl.concat([self.listed, listed], how="diagonal")
        summary.run_id = self.run_id
        return summary

    def _store_couriers(self, validated: ValidatedFile, context: IngestContext) -> Summary:
        rows, unit = validated.accepted, _unit_of(validated, "capacity")
        if "date" in validated.headers.of:
            require_all_rows(validated.bad, validated.table.name)
            stored = self.warehouse.frame("ingestion/usual_couriers.sql")
            needs_places = self.settings.travel.source != "matrix"
            rows, unit = with_usual_values(rows, stored, unit, needs_places, validated.table.name)
        is_rota = not rows["date"].has_nulls()
        kind = "rota" if is_rota else None
        load_id, summary = self._add_load(validated, unit, self.settings.today(), kind)
        self.warehouse.provide("incoming", rows)
        self.warehouse.execute("ingestion/replace_couriers.sql", load_id=load_id)
        self.is_new_fleet = True
        now = set(self.warehouse.frame("select courier_id from couriers")["courier_id"])
        before = set(context.couriers)
        if dated := rows["date"].count():
            rest = " The rest of the fleet stays as it is." if is_rota else ""
            summary.lines.append(f"  For a single day each: {counted(dated, 'row')}.{rest}")
        if before and now - before:
            summary.lines.append(f"  Added to the fleet: {some_of(sorted(now - before), 50)}.")
        if before - now:
            removed = (
                f"removed from the fleet: {some_of(sorted(before - now), 50)}. A couriers file is "
                "the whole fleet. To take it back: rvrp undo"
            )
            summary.add(alarm(removed))
        summary.warnings += courier_warnings(rows)
        return summary

    def _store_requests(self, validated: ValidatedFile, context: IngestContext) -> Summary:
        warehouse, (validated, unit, converted) = self.warehouse, self._in_orders_unit(validated)
        cancels = self.is_whole_truth and not validated.headers.only_updates
        today = self.settings.today()
        changes = find_changes(
            warehouse, validated, context, today, self.listed if cancels else None
        )
        require_mostly_good(changes.validated, self.settings)
        load_id, summary = self._add_load(changes.validated, unit)
        changes.store(warehouse, load_id)
        summary.lines[0] += change_warnings.tally(changes)
        summary.add(converted)
        if cancels:
            self._list(changes, load_id)
        elif self.is_whole_truth and not self.unattended:
            summary.warnings.append("it only updates requests, so --replace cancels nothing.")
        is_unit_set = bool(self.settings.ingest.service_unit)
        if not validated.headers.only_updates:
            summary.warnings += request_warnings(changes.rows, context, is_unit_set)
        summary.warnings += change_warnings.on_changes(changes)
        if not cancels:
            summary.add(alarm(*change_warnings.on_unlisted(changes)))
        summary.warnings += change_warnings.on_other_dates(warehouse, load_id, changes)
        return summary

    def _list(self, changes: Changes, load_id: int) -> None:
        """A bad row is a mistake and no cancellation, so its earlier version stays."""
        rows = pl.concat([changes.rows, changes.still_cancelled])
        marked = changes.validated.marked.drop_nulls("date")
        if self.unattended:
            reported = rows.filter("reports")
            rows, marked = (part.join(reported, on="date", how="anti") for part in (rows, marked))
        # A marked row makes its date one that the file speaks of, and lists no request.
        marked = marked.with_columns(request_id=pl.lit(""))
        parts = ((rows, False), (marked, False), (changes.validated.bad, True))
        listed = [part.select(*_LISTED, load_id=load_id, is_bad=flag) for part, flag in parts]
        self.listed = pl.concat([self.listed, *listed], how="diagonal")

    def _in_orders_unit(
        self, validated: ValidatedFile
    ) -> tuple[ValidatedFile, str | None, Summary]:
        unit = _unit_of(validated, "demand" if "demand" in validated.headers.of else "pickup")
        usual = self.warehouse.rows("from internal.orders_unit")
        if not unit or not usual or unit == (to := usual[0]["unit"]):
            return validated, unit, Summary()
        if not {unit, to} <= KILOGRAMS_IN.keys():
            if self.warehouse.row("from internal.load_kinds")[
                "named_kinds"
            ]:  # each goes with its own capacity
                return validated, unit, Summary()
            warning = f"its loads are in {unit} and earlier ones in {to}. Give all in one unit."
            return validated, unit, Summary(warnings=[warning])
        amounts = [quantities.converted(name, unit, to) for name in ("demand", "pickup")]
        kind = pl.col("load_kind").replace(unit, to)
        line = f"  Loads are converted from {unit} to {to}, the unit of earlier files."
        return (
            replace(validated, accepted=validated.accepted.with_columns(*amounts, kind)),
            to,
            Summary(lines=[line]),
        )


def _unit_of(validated: ValidatedFile, column: str) -> str | None:
    return load_unit_of(validated.headers.of.get(column, ""))
