"""The private working database."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from rvrp import TransientError
from rvrp.sql.files import query
from rvrp.sql.migrate import migrate

if TYPE_CHECKING:
    import polars as pl

# Never fetch an extension, and never take a Python variable for a table.
_CONFIG: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "python_enable_replacements": False,
}


class Warehouse:
    """Runs queries, each given as its text or as the path of a file in queries/.

    Users' values only ever reach SQL as parameters.
    """

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection

    def execute(self, sql: str, /, **parameters: object) -> None:
        for statement in self._connection.extract_statements(query(sql)):
            used = {key: parameters[key] for key in statement.named_parameters}
            self._connection.execute(statement, used)

    def frame(self, sql: str, /, **parameters: object) -> pl.DataFrame:
        frame: pl.DataFrame = self._connection.sql(query(sql), params=parameters).pl()
        return frame

    def rows(self, sql: str, /, **parameters: object) -> list[dict[str, Any]]:
        self.execute(sql, **parameters)
        names = [column[0] for column in self._connection.description or ()]
        return [dict(zip(names, row, strict=True)) for row in self._connection.fetchall()]

    def row(self, sql: str, /, **parameters: object) -> dict[str, Any]:
        (only,) = self.rows(sql, **parameters)
        return only

    def provide(self, name: str, frame: pl.DataFrame) -> None:
        """Let the queries that follow read the frame as a table."""
        self._connection.register(name, frame.to_arrow())

    def append(self, table: str, frame: pl.DataFrame, maps: Collection[str] = ()) -> None:
        """Append a frame to a table. The columns in `maps` hold lists of a key and a value."""
        if frame.height:
            self.provide("new_rows", frame)
            made = ", ".join(f"map_from_entries({name}) as {name}" for name in maps)
            select = f"select * replace ({made})" if maps else ""
            self._connection.execute(f"insert into store.{table} by name {select} from new_rows")

    def append_row(self, table: str, row: Mapping[str, object]) -> None:
        values = ", ".join(f"${name} as {name}" for name in row)
        self._connection.execute(f"insert into store.{table} by name select {values}", row)


@contextmanager
def database(path: Path | str = ":memory:", **config: str) -> Iterator[duckdb.DuckDBPyConnection]:
    """Every connection opens here. DuckDB meets Ctrl-C or SIGTERM in a query with a plain error,
    and drops what the signal's handler raised. A run that was stopped would count as failed."""
    try:
        with duckdb.connect(path, config=_CONFIG | config) as connection:
            yield connection
    except RuntimeError as error:
        if str(error) == "Query interrupted":
            raise KeyboardInterrupt from error
        raise


@contextmanager
def connect(path: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    with writing(path), database(path) as connection:
        connection.execute("set enable_progress_bar = false")
        migrate(connection, path)
        yield connection


@contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise TransientError(
            f"Could not write next to {path}: {error}. Free some disk space, or close the program "
            "that holds the file, and run the command again. What was stored before is intact."
        ) from error


@contextmanager
def transaction(path: Path) -> Iterator[Warehouse]:
    """Commits if the block ends well; closing the connection undoes it otherwise."""
    with connect(path) as connection:
        connection.begin()
        yield Warehouse(connection)
        connection.commit()
