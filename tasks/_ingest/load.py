"""Storing judged files."""

import json
from collections.abc import Sequence
from datetime import date
from pathlib import Path

import polars as pl

from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._feedback import Summary, counted, report_progress
from rvrp.tasks._ingest.judge import Judged, judge
from rvrp.tasks._ingest.layouts import COURIERS, REQUESTS
from rvrp.tasks._reading.table import read_table
from rvrp.tasks._workspace import Workspace

_COORDINATES = ("lat", "lon", "depot_lat", "depot_lon")


def load_files(
    workspace: Workspace,
    run_id: int,
    files: Sequence[Path],
    couriers: Path | None,
    day: date | None,
    replace: bool,
) -> Summary:
    """All the files or, if one is refused, none of them."""
    summary, by_name = Summary(), workspace.settings.travel.source == "matrix"
    work = [(couriers, COURIERS)] if couriers else []
    work += [(path, REQUESTS) for path in files]
    with workspace.transaction() as warehouse:
        keys = []
        for done, (path, layout) in enumerate(work):
            report_progress("Files", done, len(work))
            rules = layout.with_optional(*_COORDINATES) if by_name else layout
            judged = judge(read_table(path), rules, workspace.settings.ingest, day)
            summary.add(_store(warehouse, run_id, judged, again=replace))
            if replace and layout is REQUESTS:
                keys.append(_keys(judged))
        if keys:
            summary.add(_cancel_others(warehouse, pl.concat(keys)))
        warehouse.execute("record_inputs", run_id=run_id, first=None, last=None)
    report_progress("Files", len(work), len(work))
    return summary


def _store(warehouse: Warehouse, run_id: int, judged: Judged, *, again: bool) -> Summary:
    table, kind = judged.table, judged.layout.kind
    identity = {"kind": kind, "sha256": table.sha256, "reading": _reading(judged)}
    if not again and (earlier := warehouse.rows("earlier_load", **identity)):
        line = (
            f"{table.name}: already loaded by run {earlier[0]['run_id']}, so nothing changed. "
            "To make it the truth for its dates again, add --replace."
        )
        return Summary(lines=[line])
    load_id = warehouse.row("next_load")["load_id"]
    counts = {
        "rows_read": table.cells.height,
        "rows_loaded": judged.accepted.height,
        "rows_repeated": judged.repeated,
        "rows_rejected": judged.rejected.height,
    }
    names = {"load_id": load_id, "run_id": run_id, "file": str(Path(table.name).absolute())}
    warehouse.append_row("loads", names | identity | counts)
    rejected = judged.rejected.select("line", "reason", "row_as_read", load_id=load_id)
    warehouse.append("rejected_rows", rejected)
    warehouse.provide("incoming", judged.accepted)
    line = (
        f"{table.name}: {counted(table.cells.height, 'row')} of {kind}, {judged.accepted.height:,} "
        f"loaded, {rejected.height:,} rejected, {judged.repeated:,} repeated."
    )
    if judged.layout.kind == COURIERS.kind:
        warehouse.execute("replace_couriers", load_id=load_id)
    elif any((known := warehouse.row("merge_requests", load_id=load_id)).values()):
        line += f" {known['replaced']:,} replace earlier rows; {known['unchanged']:,} were known."
    return Summary(lines=[line], warnings=_warnings(judged))


def _reading(judged: Judged) -> str:
    """The same bytes read in another way are another load."""
    dated = judged.layout.kind == COURIERS.kind or "date" in judged.headers
    day = None if dated else str(judged.accepted["date"][0])
    return json.dumps({"headers": judged.headers, "date": day, "rows": judged.accepted.height})


def _keys(judged: Judged) -> pl.DataFrame:
    """A rejected row is a mistake and no cancellation, so its earlier version stays."""
    parts = ((judged.accepted, True), (judged.rejected, False))
    return pl.concat([rows.select(*REQUESTS.key, accepted=flag) for rows, flag in parts])


def _cancel_others(warehouse: Warehouse, keys: pl.DataFrame) -> Summary:
    warehouse.provide("listed", keys)
    cancelled = warehouse.row("cancel_unlisted")["Count"]
    return Summary(lines=[f"Cancelled {counted(cancelled, 'request')} no longer listed."])


def _warnings(judged: Judged) -> list[str]:
    warnings = []
    if judged.rejected.height:
        line, reason = judged.rejected.row(0)[:2]
        warnings.append(
            f"{judged.table.name}, line {line}: {reason}. For all "
            f"{counted(judged.rejected.height, 'rejected row')}: rvrp sql 'from rejected_rows'"
        )
    warnings += [
        f"{judged.table.name}: {name} is stored, but routes do not yet respect it."
        for name in ("priority", "pinned_to", "skills")
        if name in judged.headers
    ]
    return warnings
