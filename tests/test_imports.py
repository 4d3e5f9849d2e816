"""What each command loads. The direction of imports is held by import-linter, in make lint."""

import subprocess
import sys

import pytest

MAPS = ["osmium", "rapidfuzz", "geopy", "shapely"]


@pytest.mark.parametrize(
    ("command", "spared"),
    [
        (["--help"], ["duckdb", "polars", "numba", "pydantic", "prefect"]),
        (["sql", "from runs"], ["polars", "numba", "pydantic_settings", "prefect"]),
        (["ingest", "--couriers", "couriers.csv"], ["great_expectations", "prefect", *MAPS]),
        (["undo", "3"], ["pandera", "great_expectations", "prefect"]),
        (
            ["schedule", "2026-01-26"],
            ["pandera", "great_expectations", "sqlalchemy", "prefect", *MAPS],
        ),
    ],
)
def test_a_command_loads_only_what_it_needs(planned, command, spared):
    arguments = [sys.executable, "-X", "importtime", "-m", "rvrp", *command]
    trace = subprocess.run(arguments, cwd=planned.root, capture_output=True, text=True, check=True)
    loaded = {line.rsplit("|", 1)[-1].strip() for line in trace.stderr.splitlines()}
    assert "typer" in loaded
    assert loaded.isdisjoint(spared)
