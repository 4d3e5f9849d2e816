"""Writing loads, and the removal of requests, so that each can be taken back."""

from datetime import date

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace.summary import some_of

_NO_FILE = {"sha256": "", "reading": "{}", "only_updates": False} | dict.fromkeys(
    ("rows_read", "rows_loaded", "rows_repeated", "rows_rejected"), 0
)


def next_load(warehouse: Warehouse) -> int:
    load_id: int = warehouse.row(
        "select coalesce(max(load_id), 0) + 1 as load_id from store.loads"
    )["load_id"]
    return load_id


def add_load(warehouse: Warehouse, run_id: int, kind: str, file: str, **facts: object) -> int:
    """Record a load. For a change by rvrp itself, `file` says what made it."""
    load_id = next_load(warehouse)
    names = {"load_id": load_id, "run_id": run_id, "kind": kind, "file": file}
    warehouse.append_row("loads", names | _NO_FILE | facts)
    return load_id


def withdraw(warehouse: Warehouse, keys: pl.DataFrame, load_id: int | None = None) -> None:
    """Take requests out.

    `keys` may have each request's `load_id`, and say that it goes after its day was driven.
    """
    if keys.height:
        keys = keys.with_columns(load_id=load_id) if load_id else keys
        late = keys.get_column("is_after_the_day", default=False)
        warehouse.provide(
            "gone", keys.select("load_id", "date", "request_id", is_after_the_day=late)
        )
        warehouse.execute("workspace/withdraw_requests.sql")


def withdraw_empty_days(warehouse: Warehouse, run_id: int) -> list[str]:
    days = sorted(
        str(row["date"])
        for row in warehouse.rows("workspace/withdraw_empty_days.sql", run_id=run_id)
    )
    return [f"No request is left on {some_of(days)}, so the routes are withdrawn."] if days else []


def follow_customers(warehouse: Warehouse, load_id: int, today: date) -> None:
    """Let the requests that are still to be driven draw on the customers as they are now."""
    if warehouse.rows("from store.customers limit 1"):
        warehouse.execute("workspace/follow_customers.sql", load_id=load_id, today=today)


def named(keys: pl.DataFrame, most: int = 10) -> str:
    """Word some requests' keys, as in: 501, 502 of 2026-01-05; 17 of 2026-01-06 and 3 more."""
    days = keys.head(most).group_by("date", maintain_order=True).agg("request_id").rows()
    rest = f" and {keys.height - most:,} more" if keys.height > most else ""
    return "; ".join(f"{', '.join(ids)} of {day}" for day, ids in days) + rest


def on_routes(warehouse: Warehouse, run_id: int, load_id: int) -> list[str]:
    """Withdraws the routes of days that the load has emptied, and warns of outdated ones."""
    warnings = withdraw_empty_days(warehouse, run_id)
    if days := [
        str(row["date"])
        for row in warehouse.rows("workspace/outdated_by_load.sql", load_id=load_id)
    ]:
        warnings.append(
            f"The routes of {some_of(days)} no longer fit the requests. Run: rvrp schedule "
            f"{days[0]} --keep"
        )
    return warnings


def on_off_routes(warehouse: Warehouse) -> list[str]:
    """Warns of published routes that the fleet can no longer drive."""
    if not (routes := warehouse.rows("from internal.undrivable_routes")):
        return []
    names = some_of([f"{route['courier_id']} on {route['date']}" for route in routes], 10)
    return [
        f"With this fleet, published routes cannot be driven: {names}. Run: rvrp schedule "
        f"{routes[0]['date']} --keep"
    ]
