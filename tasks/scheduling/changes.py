"""Saying what has changed in a day's published routes."""

from collections import Counter

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import Summary, counted, some_of

_MOST_CHANGES_LISTED = 50


def on_changes(warehouse: Warehouse, run_id: int) -> list[str]:
    rows = warehouse.rows(
        "select date, request_id, change, courier_before, courier_after, sequence_after "
        "from all_runs.schedule_changes where run_id = $run_id order by date, change, "
        "request_id",
        run_id=run_id,
    )
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in Counter(row["change"] for row in rows).items())
    lines = [f"Changes to the published routes: {kinds or 'none'}. The view is schedule_changes."]
    for row in rows[:_MOST_CHANGES_LISTED]:
        was = f", was with {row['courier_before']}" if row["courier_before"] else ""
        now = (
            f", now stop {row['sequence_after']} of {row['courier_after']}"
            if row["courier_after"]
            else ""
        )
        lines.append(f"  {row['date']} {row['request_id']}: {row['change']}{was}{now}")
    return lines


def on_promises(warehouse: Warehouse, run_id: int) -> Summary:
    rows = warehouse.rows(
        "select request_id, start_before, start_after from all_runs.schedule_changes where "
        "run_id = $run_id and leaves_range order by date, start_after, request_id",
        run_id=run_id,
    )
    stops = [
        f"{r['request_id']} ({r['start_before']:%H:%M} to {r['start_after']:%H:%M})" for r in rows
    ]
    line = (
        f"Outside the promised range, {counted(len(stops), 'stop')}: {some_of(stops, 10)}. The "
        "notices mark them as changed: rvrp export --format notices"
    )
    return Summary(lines=[line] if stops else [])
