"""The direction of imports."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
ABOVE = ["rvrp.board", "rvrp.deployments", "rvrp.cli"]
FORBIDDEN = {
    "rvrp_model": ["prefect", "duckdb", "polars", "rvrp"],
    "sql": ["prefect", "rvrp_model", "rvrp.tasks", "rvrp.flows", *ABOVE],
    "tasks": ["prefect", "duckdb", "starlette", "uvicorn", "rvrp.flows", *ABOVE],
    "board": ["prefect", "duckdb", "rvrp.flows", "rvrp.deployments", "rvrp.cli"],
    "flows": ["duckdb", *ABOVE],
    "deployments": ["duckdb", "rvrp.cli"],
    "cli": ["duckdb"],
}
MAPS = ["osmium", "rapidfuzz", "geopy"]  # and not shapely, which Great Expectations imports
# Each package's stages, earliest first.
STAGES = {
    "rvrp_model": "_support _problem _engine _routes _history _two_phase _daily _dispatch "
    "_learning cvrp exact",
    "rvrp.tasks": "_workspace _reading _map _addresses _ingest _inputs _validate _solving _plan "
    "_schedule _edit _backtest _publish _correct _research _operate",
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_a_folder_imports_nothing_above_it(folder):
    paths = list((ROOT / folder).rglob("*.py"))
    banned = tuple(f"{name}." for name in FORBIDDEN[folder])
    assert paths
    assert [(p, name) for p in paths for name in imported(p) if f"{name}.".startswith(banned)] == []


@pytest.mark.parametrize("package", STAGES)
def test_a_stage_imports_only_what_earlier_stages_offer(package):
    folder, order = ROOT / package.removeprefix("rvrp."), STAGES[package].split()
    assert sorted(path.parent.name for path in folder.glob("*/__init__.py")) == sorted(order)
    offered = {stage: import_module(f"{package}.{stage}").__all__ for stage in order}
    crossings = [
        (path, own, *name.removeprefix(f"{package}.").split(".")[:2])
        for own in order
        for path in (folder / own).rglob("*.py")
        for name in imported(path)
        if name.startswith(f"{package}.") and not name.startswith(f"{package}.{own}.")
    ]
    assert crossings
    for path, own, stage, name in crossings:
        assert stage in order[: order.index(own)], path
        assert name in offered[stage], path


@pytest.mark.parametrize(
    ("command", "spared"),
    [
        (["--help"], ["duckdb", "polars", "numba", "pydantic", "prefect"]),
        (["sql", "from runs"], ["polars", "numba", "pydantic_settings", "prefect"]),
        (["ingest", "--couriers", "couriers.csv"], ["great_expectations", "prefect", *MAPS]),
        (["undo"], ["pandera", "great_expectations", "prefect"]),
        (["schedule", "2026-01-26"], ["pandera", "prefect", *MAPS]),
    ],
)
def test_a_command_loads_only_what_it_needs(planned, command, spared):
    arguments = [sys.executable, "-X", "importtime", "-m", "rvrp", *command]
    trace = subprocess.run(arguments, cwd=planned.root, capture_output=True, text=True, check=True)
    loaded = {line.rsplit("|", 1)[-1].strip() for line in trace.stderr.splitlines()}
    assert "typer" in loaded
    assert loaded.isdisjoint(spared)
