"""Workspaces as each released format stored them."""

import shutil
from pathlib import Path

import duckdb


def stored(root, version, database):
    dump = Path(__file__).parents[1] / "sql" / f"format-{version}"
    shutil.copy(dump / "rvrp.toml", root)
    (root / ".rvrp").mkdir()
    with duckdb.connect(root / database) as connection:
        connection.execute(f"import database '{dump}'")
    return dump
