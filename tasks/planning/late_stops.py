"""Naming the stops that are planned late."""

from itertools import groupby
from typing import Any

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import counted


def on_late_stops(warehouse: Warehouse, run_id: int | None = None) -> list[str]:
    """A line for each day of that run or, with no run, for the last routed day and those to
    come.
    """
    rows = warehouse.rows("scheduling/late_stops.sql", run_id=run_id)
    days = {day: list(own) for day, own in groupby(rows, lambda row: row["date"])}
    return [
        f"Late on {day}, {counted(len(stops), 'stop')}: {'; '.join(map(_in_words, stops))}."
        for day, stops in days.items()
    ]


def _in_words(stop: dict[str, Any]) -> str:
    minutes = f"{stop['late_minutes']:,.0f}" if stop["late_minutes"] >= 1 else "under 1"
    cause = f" ({stop['late_cause']})" if stop["late_cause"] else ""
    return f"{stop['request_id']} with {stop['courier_id']}, by {minutes} min{cause}"
