"""Writing the published days to the destination's flat tables.

A file in .rvrp/ names the last run whose days the destination has, so any later run catches up.
"""

import hashlib
from collections.abc import Sequence
from datetime import date
from typing import Any

import polars as pl
import sqlalchemy as sa

from rvrp import InputError, MissingError, RvrpError
from rvrp.findings import Finding
from rvrp.sql import snapshot
from rvrp.sql.flat import flat_frame
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.databases.connection import in_transaction
from rvrp.tasks.workspace import Summary, Workspace, counted, write_whole
from rvrp.tasks.workspace.runs import next_run_id

_VIEWS = {
    "rvrp_days": "daily_kpis",
    "rvrp_routes": "schedule_routes",
    "rvrp_stops": "schedule_stops",
    "rvrp_unserved": "unserved",
}
_DAYS_AT_ONCE = 31


def catch_up(workspace: Workspace) -> Summary:
    """Write the days that the destination lacks. The caller holds the workspace's lock."""
    settings, summary = workspace.settings, Summary()
    address = hashlib.sha256(f"{_address(workspace)} {_name(workspace)}".encode()).hexdigest()
    mark = workspace.private / "destination"
    written, _, to = (mark.read_text("utf-8") if mark.exists() else "").partition(" ")
    with workspace.transaction() as warehouse:
        latest = next_run_id(warehouse) - 1
        since = int(written) if to == address and int(written) <= latest else 0
        owed = warehouse.rows("publishing/days_changed.sql", since=since, today=settings.today())
        try:
            summary.add(_write(workspace, warehouse, [row["date"] for row in owed]))
        except RvrpError as error:
            remedy = "It is behind plans.duckdb until the next run catches up."
            summary.report(
                Finding("destination", "alarm", f"{str(error).rstrip('.')}.", remedy=remedy)
            )
            return summary
    write_whole(mark, f"{latest} {address}")
    return summary


def export_days(workspace: Workspace, first: date | None, last: date | None) -> Summary:
    """Write a day or a range, by default the latest day."""
    if not workspace.settings.destination.url:
        raise InputError("Set destination.url in rvrp.toml, or choose another format.")
    with workspace.locked(), snapshot.reading(workspace.snapshot) as warehouse:
        found = warehouse.frame("select distinct date from store.schedules order by date")["date"]
        days = found.filter(found.is_between(first or date.min, last or first or date.max))
        if days.is_empty():
            raise MissingError(
                f"There are no routes to export. Run: rvrp schedule {first or 'DATE'}"
            )
        return _write(workspace, warehouse, days.to_list()[0 if first else -1 :])


def _name(workspace: Workspace) -> str:
    return workspace.settings.destination.workspace or workspace.root.name


def _address(workspace: Workspace) -> str:
    """The address without its login, which may change and must not be stored."""
    return workspace.settings.destination.url.rpartition("@")[2].partition("?")[0]


def _write(workspace: Workspace, warehouse: Warehouse, days: Sequence[date]) -> Summary:
    for start in range(0, len(days), _DAYS_AT_ONCE):
        _replace(workspace, warehouse, days[start : start + _DAYS_AT_ONCE])
    return Summary(lines=[f"Wrote {counted(len(days), 'day')} to the destination."] if days else [])


def _replace(workspace: Workspace, warehouse: Warehouse, days: Sequence[date]) -> None:
    name, where = _name(workspace), "where list_contains($days, date)"
    frames = {table: flat_frame(warehouse, v, where, days=days) for table, v in _VIEWS.items()}

    def write(connection: sa.Connection) -> None:
        tables = {own: _table(connection, own, frame) for own, frame in frames.items()}
        for own, table in tables.items():
            of_days = (table.c.workspace == name) & table.c.date.in_(days)
            connection.execute(table.delete().where(of_days))
            # A table that an earlier release made, or that its owner trimmed, has fewer columns.
            rows = frames[own].select(column for column in frames[own].columns if column in table.c)
            if rows.height:
                connection.execute(table.insert().values(workspace=name), rows.to_dicts())

    url = workspace.settings.destination.url
    in_transaction("destination.url", url, workspace.root, write, writes=True)


def _table(connection: sa.Connection, name: str, frame: pl.DataFrame) -> sa.Table:
    if sa.inspect(connection).has_table(name):
        table = sa.Table(name, sa.MetaData(), autoload_with=connection)
        if not {"workspace", "date"} <= set(table.c.keys()):
            raise InputError(f"The destination's {name} needs the columns workspace and date.")
        return table
    columns = (sa.Column(own, _type_of(dtype)) for own, dtype in frame.schema.items())
    index = sa.Index(f"{name}_by_day", "workspace", "date")
    table = sa.Table(name, sa.MetaData(), sa.Column("workspace", sa.String(200)), *columns, index)
    table.create(connection)
    return table


def _type_of(dtype: pl.DataType) -> sa.types.TypeEngine[Any]:
    if dtype.is_numeric():
        return sa.BigInteger() if dtype.is_integer() else sa.Double()
    others: dict[object, sa.types.TypeEngine[Any]] = {
        pl.Date: sa.Date(),
        pl.Datetime: sa.DateTime(),
        pl.Boolean: sa.Boolean(),
    }
    return next((own for kind, own in others.items() if dtype == kind), sa.Text())
