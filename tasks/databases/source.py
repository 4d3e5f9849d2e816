"""Pulling the source's queries, and loading their answers as if they were files."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

import polars as pl
import sqlalchemy as sa

from rvrp import InputError
from rvrp.findings import Finding
from rvrp.sql import snapshot
from rvrp.tasks.databases.connection import in_transaction
from rvrp.tasks.ingestion.load_files import load_files
from rvrp.tasks.ingestion.pulls import Pull
from rvrp.tasks.ingestion.reading.frames import column_of, table_from
from rvrp.tasks.ingestion.reading.table import Table
from rvrp.tasks.workspace import Summary, Workspace

_RESULT_DAYS = 7  # results may come so late


class Dates(NamedTuple):
    first: date
    last: date


def dates_ahead(workspace: Workspace, first: date, last: date) -> dict[str, Dates]:
    """For each query, its dates when these days are next to be routed.

    Results are asked for only from the first day that has requests.
    """
    week = Dates(first - timedelta(_RESULT_DAYS), first - timedelta(1))
    with snapshot.reading(workspace.snapshot) as warehouse:
        days = [
            row["date"] for row in warehouse.rows("workspace/operating_days.sql", **week._asdict())
        ]
    dates = dict.fromkeys(("couriers", "customers", "requests"), Dates(first, last))
    return dates | ({"results": Dates(min(days), week.last)} if days else {})


def dates_asked(workspace: Workspace, first: date | None, last: date | None) -> dict[str, Dates]:
    if first:
        return dict.fromkeys(workspace.settings.source.queries, Dates(first, last or first))
    tomorrow = workspace.settings.today() + timedelta(1)
    return dates_ahead(workspace, tomorrow, last or tomorrow)


def fetch_source(workspace: Workspace, dates: Mapping[str, Dates]) -> dict[str, Table]:
    """The whole answer of each query that is set and has dates."""
    source = workspace.settings.source
    if not (source.url and source.queries):
        raise InputError("Set source.url in rvrp.toml, and a query such as source.requests.")

    def ask(connection: sa.Connection) -> dict[str, Table]:
        asked = {name: query for name, query in source.queries.items() if name in dates}
        return {name: _answer(connection, name, q, dates[name]) for name, q in asked.items()}

    return in_transaction("source.url", source.url, workspace.root, ask, writes=False)


def _answer(connection: sa.Connection, name: str, query: str, dates: Dates) -> Table:
    clause = sa.text(query)
    wanted = {end: day for end, day in dates._asdict().items() if end in clause.compile().params}
    bound = clause.bindparams(*(sa.bindparam(end, day, sa.Date) for end, day in wanted.items()))
    result = connection.execute(bound)
    headers, rows = list(result.keys()), result.fetchall()
    if twice := [header for header in headers if headers.count(header) > 1]:
        raise InputError(f"source.{name} gives two columns called {twice[0]}. Rename one with AS.")
    columns = (column_of(header, [row[at] for row in rows]) for at, header in enumerate(headers))
    return table_from(pl.DataFrame(columns), f"source.{name}", "a query's answer")


def load_source(
    workspace: Workspace,
    run_id: int,
    answers: Mapping[str, Table],
    dates: Mapping[str, Dates],
    is_trusted: bool,
    unattended: bool,
) -> Summary:
    """Load all the answers or none. Unless it `is_trusted`, a short answer cancels nothing."""
    summary, sources = Summary(), dict[str, list[list[Table]]]()
    for name, table in answers.items():
        if table.cells.height:
            sources.setdefault("requests" if name == "results" else name, []).append([table])
        elif name != "results":
            span = " to ".join(map(str, dict.fromkeys(dates[name])))
            message = f"it gave no rows for {span}, so what is stored stays."
            summary.report(Finding("empty_answer", "alarm", message, table.name))
    first, last = dates.get("requests", Dates(date.max, date.min))
    pull = Pull(answers.get("requests"), first, last, is_trusted)
    day = last if first == last or (unattended and first < last) else None
    summary.add(
        load_files(workspace, run_id, sources, day, False, unattended=unattended, pull=pull)
    )
    return summary
