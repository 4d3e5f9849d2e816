"""Erasing a customer.

Files go first, while the warehouse still knows what to look for. The warehouse changes in one
transaction, and is then copied, since a database keeps old bytes in its free blocks. Running it
again after a kill does whatever is left.
"""

import os
import secrets
import shutil
from contextlib import ExitStack
from typing import Any

import polars as pl

from rvrp import InputError, MissingError
from rvrp.geo.addresses.lookup import AddressBook
from rvrp.sql import snapshot
from rvrp.tasks.dispatching.customer_in_files import CustomerFiles, find_files
from rvrp.tasks.dispatching.customer_in_warehouse import CustomerRecords, digest, find_records
from rvrp.tasks.ingestion.inbox import open_for_writing
from rvrp.tasks.publishing import export, report, rounds, written_files
from rvrp.tasks.workspace import (
    Summary,
    Workspace,
    as_stored,
    counted,
    ledger,
    locked_run,
    recorded,
    write_whole,
)


def forget(workspace: Workspace, customer_id: str, *, yes: bool) -> Summary:
    """Erase a customer. It is never a flow, as Prefect would keep the id as a parameter."""
    customer_id = as_stored(customer_id)
    if not yes:
        with workspace.locked():
            records, files_found = _find(workspace, customer_id)
        summary = _account(records, files_found, done=False)
        summary.lines.append("Nothing was changed. To erase for good, add --yes.")
        return summary
    with ExitStack() as rewriting:
        with locked_run(workspace):
            records, files_found = _find(workspace, customer_id)
            _require_unused(files_found)
            removed = filter(None, files_found.exports.values())
            owed = rewriting.enter_context(written_files.owing(workspace, removed))
            _remove_files(workspace, records, files_found)
            with recorded(workspace, "forget") as run:
                if records.versions or records.rejected:  # or else a killed run has erased them
                    run.step(erase_customer, workspace, run.id, customer_id, records)
            snapshot.rewrite(workspace.database)
        summary = _account(records, files_found, done=True)
        summary.add(run.summary)
        for exported in owed:
            summary.add(_written_again(workspace, exported))
    return summary


def _find(workspace: Workspace, customer_id: str) -> tuple[CustomerRecords, CustomerFiles]:
    with workspace.transaction() as warehouse:
        book = AddressBook(workspace, warehouse)
        records = find_records(warehouse, book, customer_id) if customer_id else None
    if not records or not (records.versions or records.rejected or records.was_erased):
        raise InputError(
            f"There is no customer '{customer_id}', so nothing was erased. List them with: "
            "rvrp sql 'select distinct customer_id from all_runs.requests'"
        )
    return records, find_files(workspace, records)


def _require_unused(files_found: CustomerFiles) -> None:
    in_use = open_for_writing() if files_found.caches else set()
    for cache in files_found.caches:
        if any(path.startswith(os.path.realpath(cache)) for path in in_use):
            raise InputError(
                f"{cache} may hold the customer and is in use, so nothing was erased. Stop rvrp "
                "serve, or wait for the backtest, and run this again."
            )


def _remove_files(
    workspace: Workspace, records: CustomerRecords, files_found: CustomerFiles
) -> None:
    for path in (*files_found.caches, *files_found.exports):
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
    for path in files_found.reasons:
        write_whole(path, "The reason named a customer who has been erased.\n")
    written_files.drop_records(workspace, records.pattern)


def erase_customer(
    workspace: Workspace, run_id: int, customer_id: str, records: CustomerRecords
) -> Summary:
    schemas: dict[str, tuple[list[dict[str, Any]], dict[str, Any]]] = {
        "rows": (records.rejected, {"load_id": int, "line": int}),
        "runs": (records.runs, {"run_id": int, "message": str, "input_hashes": str}),
        "loads": (records.loads, {"load_id": int, "file": str}),
    }
    today, salt = workspace.settings.today(), secrets.token_hex(16)
    with workspace.transaction() as warehouse:
        for name, (rows, schema) in schemas.items():
            warehouse.provide(f"scrubbed_{name}", pl.DataFrame(rows, schema))
        load_id = ledger.add_load(warehouse, run_id, "erasure", "rvrp forget")
        erasure = {"run_id": run_id, "salt": salt, "sha256": digest(salt, customer_id)}
        warehouse.execute(
            "dispatching/erase_places.sql", ids=records.ids, addresses=records.addresses
        )
        warehouse.execute(
            "dispatching/erase_customer.sql",
            ids=records.ids,
            load_id=load_id,
            today=today,
            **erasure,
        )
        return Summary(warnings=ledger.on_routes(warehouse, run_id, load_id))


def _written_again(workspace: Workspace, exported: written_files.Export) -> Summary:
    form, first, last, out, streets, plan = exported
    out = out and workspace.root / out
    if form == "report":
        return report.write_report(workspace, out, last, streets)
    try:
        if plan:
            return rounds.export_rounds(workspace, plan, form, out)
        return Summary(lines=export.export(workspace, first, last, form, out).lines)
    except MissingError:
        return Summary(lines=[f"There are no routes of {first or f'plan {plan}'} to write again."])


def _account(records: CustomerRecords, files_found: CustomerFiles, *, done: bool) -> Summary:
    erased, removed = ("Erased", "Removed") if done else ("Would erase", "Would remove")
    lines = [
        f"{erased} {', '.join(records.ids)} from {counted(records.versions, 'version')} of "
        f"requests and lists, {counted(len(records.rejected), 'rejected row')}, the plans "
        "and the record of runs."
    ]
    if records.addresses:
        lines.append(f"{erased} the customer's addresses, with their places and corrections.")
    lines += [f"{erased} the customer from {path}" for path in files_found.reasons]
    lines += [f"{removed} {path}" for path in files_found.caches]
    lines += [f"{removed}, to write anew: {path}" for path in files_found.exports]
    warnings = []
    if files_found.users_files:
        files = "".join(f"\n  {path}" for path in files_found.users_files)
        warnings.append(
            f"These files of yours still hold the customer, and rvrp leaves them alone:{files}"
        )
    if records.mentions:
        warnings.append(
            f"Other customers' requests hold this id in {counted(records.mentions, 'text')}, "
            "which rvrp leaves alone. Look in the column extra of all_runs.requests."
        )
    if os.environ.get("PREFECT_API_URL"):
        warnings.append("The logs on your Prefect server may name the customer too.")
    return Summary(lines=lines, warnings=warnings)
