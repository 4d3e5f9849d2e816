"""Bringing a warehouse up to this release's format."""

from pathlib import Path

import duckdb

from rvrp import InputError
from rvrp.sql import view_definitions
from rvrp.sql.files import files_in, read

FORMAT_VERSION = len(files_in("migrations"))

_BOOTSTRAP = """
create schema store;
create schema all_runs;
create table store.format as select 0 as version, '' as views_sha256;
"""


def stored_format(connection: duckdb.DuckDBPyConnection, path: Path) -> tuple[int, str]:
    """The format version and the hash of the views; refuses a format from a later release."""
    try:
        version, views = connection.sql(
            "select version, views_sha256 from store.format"
        ).fetchall()[0]
    except duckdb.CatalogException:
        return 0, ""
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} is stored in format {version}, but this rvrp reads formats up to "
            f"{FORMAT_VERSION}. Upgrade rvrp. Nothing was changed."
        )
    return version, views


def is_current(connection: duckdb.DuckDBPyConnection, path: Path) -> bool:
    """Whether the tables and the views are those of this release."""
    return stored_format(connection, path) == (FORMAT_VERSION, view_definitions.sha256())


def migrate(connection: duckdb.DuckDBPyConnection, path: Path) -> None:
    """Apply the missing migrations in one transaction, and make the views again if they changed."""
    if is_current(connection, path):
        return
    version, _ = stored_format(connection, path)
    connection.begin()
    if version == 0:
        connection.execute(_BOOTSTRAP)
    for migration in files_in("migrations")[version:]:
        connection.execute(read(migration))
    connection.execute(view_definitions.script())
    connection.execute(
        "update store.format set version = ?, views_sha256 = ?",
        [FORMAT_VERSION, view_definitions.sha256()],
    )
    connection.commit()
