"""The published snapshot: writing it, and reading it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from rvrp import InputError, MissingError, TransientError
from rvrp.sql.migrate import is_current, migrate, stored_format
from rvrp.sql.view_definitions import literal
from rvrp.sql.warehouse import Warehouse, connect, database, writing

if TYPE_CHECKING:
    import polars as pl

# EXPLAIN ANALYZE and PIVOT may run any statement inside them, so they are shut off from files.
_WRAPPERS = (duckdb.StatementType.EXPLAIN, duckdb.StatementType.MULTI)


def publish(working: Path, snapshot: Path) -> None:
    """Write aside, then rename: a reader sees the old state or the new, and blocks nothing."""
    draft = _copied(working)
    draft.chmod(snapshot.stat().st_mode & 0o444 if snapshot.exists() else 0o440)
    # A log left by someone who wrote to the snapshot would be replayed onto the new one.
    _remove(_log_of(snapshot))
    try:
        if os.name == "nt" and snapshot.exists():
            snapshot.chmod(0o644)  # Windows does not replace a read-only file
        draft.replace(snapshot)
    except PermissionError as error:
        raise TransientError(
            f"Could not replace {snapshot}: {error}. Close the programs that have it open and run "
            f"the command again. The new results are safe, and can be read in {draft}."
        ) from error


def rewrite(working: Path) -> None:
    """Replace the working database with a copy, which holds no trace of rows that are gone."""
    _copied(working).replace(working)


def _copied(working: Path) -> Path:
    draft = working.with_name("draft.duckdb")
    _remove(draft, _log_of(draft))
    try:
        with connect(working) as connection:
            # The storage version lets DuckDB 1.x clients open the file.
            connection.execute(f"attach {literal(str(draft))} as draft (storage_version 'v1.0.0')")
            connection.execute(f'copy from database "{working.stem}" to draft')
            connection.execute("checkpoint draft; detach draft")
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
    except BaseException:
        _remove(draft, _log_of(draft))
        raise
    return draft


def restore(snapshot: Path, working: Path, aside: Path) -> None:
    """Start the working database from a snapshot. The one that it replaces is moved to `aside`."""
    draft = working.with_name("draft.duckdb")
    _remove(draft, _log_of(draft))
    with _opened(snapshot) as connection, writing(working):
        connection.execute(f"attach {literal(str(draft))} as draft (read_write)")
        connection.execute(f'copy from database "{snapshot.stem}" to draft')
        connection.execute("checkpoint draft; detach draft")
    for old, new in ((working, aside), (_log_of(working), _log_of(aside))):
        if old.exists():
            aside.parent.mkdir(exist_ok=True)
            old.replace(new)
    draft.replace(working)


class DamagedError(InputError):
    """The file is no sound database."""


def runs_in(path: Path, *, read_all: bool = False) -> set[tuple[int, datetime]]:
    """The id and start of each run in a database. `read_all` looks for damage in every table."""
    path.open("rb").close()  # a lack of permission is no damage
    with database() as connection:
        try:
            connection.execute(f"attach {literal(str(path))} as found (read_only); use found")
            if not stored_format(connection, path)[0]:
                return set()
            for (table,) in connection.sql("show tables from store").fetchall() if read_all else ():
                connection.sql(f"select max(hash(columns(*))) from store.{table}").fetchall()
            return set(connection.sql("select run_id, started_at from store.runs").fetchall())
        except duckdb.Error as error:
            if "Could not set lock" in str(error) or isinstance(error, duckdb.OutOfMemoryException):
                raise TransientError(
                    f"Could not read {path}: {error}. Close the program that holds it."
                ) from error
            raise DamagedError(f"{path} is damaged ({error})") from error


@dataclass(frozen=True)
class Answer:
    columns: list[str]
    rows: list[tuple[Any, ...]]


@contextmanager
def reading(snapshot: Path) -> Iterator[Warehouse]:
    """Open the snapshot for reading.

    One that an earlier release published is migrated in memory.
    """
    with _opened(snapshot) as connection:
        if not is_current(connection, snapshot):
            connection.execute(f'copy from database "{snapshot.stem}" to memory; use memory')
            migrate(connection, snapshot)
        yield Warehouse(connection)


def ask(snapshot: Path, sql: str) -> Answer:
    with _for_asking(snapshot, sql) as connection:
        result = connection.execute(sql)
        return Answer([column[0] for column in result.description or ()], result.fetchall())


def ask_for_frame(snapshot: Path, sql: str) -> "pl.DataFrame":
    """Polars has no 24:00, and would make it null, so it becomes the instant before."""
    with _for_asking(snapshot, sql) as connection:
        found = connection.sql(sql)
        columns = (
            f"if(#{at} = time '24:00', time '23:59:59.999999', #{at})"
            if kind == "TIME"
            else f"#{at}"
            for at, kind in enumerate(map(str, found.types), start=1)
        )
        names = (name.replace('"', '""') for name in found.columns)
        named = (f'{column} as "{name}"' for column, name in zip(columns, names, strict=True))
        frame: pl.DataFrame = found.project(", ".join(named)).pl()
        return frame


@contextmanager
def _for_asking(snapshot: Path, sql: str) -> Iterator[duckdb.DuckDBPyConnection]:
    """A connection for a user's query, which may read other files, but writes to none."""
    with _opened(snapshot) as connection:
        try:
            connection.execute("set temp_directory = ''")
            _require_reading(connection, sql)
            # Table functions such as enable_logging write files by changing a setting.
            connection.execute("set lock_configuration = true")
            yield connection
        except duckdb.Error as error:
            raise InputError(
                f"The query failed. {error}\nList the views with: rvrp sql 'show tables'"
            ) from error


def _require_reading(connection: duckdb.DuckDBPyConnection, sql: str) -> None:
    statements = connection.extract_statements(sql)
    if not statements:
        raise InputError("The query is empty. Try: rvrp sql 'from daily_kpis'")
    for statement in statements:
        if statement.type in _WRAPPERS:
            connection.execute("set enable_external_access = false")
        elif statement.type != duckdb.StatementType.SELECT:
            raise InputError(
                f"rvrp sql only reads, and this is a {statement.type.name} statement. To change "
                "the data use rvrp ingest; to save a result use --format csv."
            )


@contextmanager
def _opened(snapshot: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    if not snapshot.exists():
        raise MissingError(
            f"There is no {snapshot}. Make it with: rvrp init {snapshot.parent}, or name another "
            "workspace with -w FOLDER."
        )
    # Attached rather than opened: DuckDB would hand back a connection that this process still
    # has on an older snapshot of the same name.
    with database() as connection:
        try:
            connection.execute(f'attach {literal(str(snapshot))} as "{snapshot.stem}" (read_only)')
        except duckdb.Error as error:
            raise InputError(
                f"Could not open {snapshot}: {error}. If a program has it open for writing, open "
                "it read-only there. If it is damaged, rvrp init publishes it again."
            ) from error
        connection.execute(f'use "{snapshot.stem}"; set enable_progress_bar = false')
        stored_format(connection, snapshot)
        yield connection


def _log_of(database: Path) -> Path:
    return database.with_name(database.name + ".wal")


def _remove(*paths: Path) -> None:
    for path in paths:
        if os.name == "nt" and path.exists():
            path.chmod(0o644)
        path.unlink(missing_ok=True)
