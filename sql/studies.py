"""The studies' database. `cases` holds each finished case; the other tables are made from it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from rvrp import TransientError
from rvrp.sql.files import query
from rvrp.sql.warehouse import database

if TYPE_CHECKING:
    import polars as pl


def results(path: Path, study: str) -> dict[str, str]:
    with _opened(path) as connection:
        found = connection.execute("select settings, results from cases where study = ?", [study])
        return dict(found.fetchall())


def store_result(path: Path, study: str, settings: str, rows: str) -> None:
    with _opened(path) as connection:
        connection.execute("insert into cases values (?, ?, ?)", [study, settings, rows])


def store_tables(path: Path, name: str, rows: pl.DataFrame) -> pl.DataFrame:
    """Store a study's tables, and return its summary. `name` is never a user's text."""
    with _opened(path) as connection:
        connection.register("results", rows.to_arrow())
        connection.execute(f"create or replace table {name} as from results")
        summarise = query(f"research/{name}.sql")
        connection.execute(f"create or replace table {name}_summary as {summarise}")
        summary: pl.DataFrame = connection.sql(f"from {name}_summary").pl()
        return summary


@contextmanager
def _opened(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    try:
        with database(path, storage_compatibility_version="v1.0.0") as connection:
            connection.execute(
                "create table if not exists cases (study text, settings text, results text)"
            )
            yield connection
    except duckdb.IOException as error:
        raise TransientError(
            f"Could not write {path}: {error}. Close the program that holds it, or free some disk "
            "space, and run the command again. The finished cases are kept."
        ) from error
