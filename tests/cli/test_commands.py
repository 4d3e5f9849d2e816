import json
import os
import subprocess
import sys
import tomllib
from importlib.metadata import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

from support.depot import FUTURE


def test_sql_in_each_format(rvrp, depot):
    query = "select '[b]007' as id, 1.5::double as x, date '2026-01-05' as d, null as n"
    outputs = [
        rvrp("-w", depot.root, "sql", query, "--format", f).out for f in ("table", "csv", "json")
    ]
    assert outputs[0].splitlines()[2].split() == ["[b]007", "1.5", "2026-01-05"]
    assert outputs[1] == "id,x,d,n\n[b]007,1.5,2026-01-05,\n"
    assert json.loads(outputs[2]) == [{"id": "[b]007", "x": 1.5, "d": "2026-01-05", "n": None}]


@pytest.mark.parametrize(
    ("style", "code", "text"),
    [("table", 0, r"Caf\xe9"), ("json", 0, r"Caf\u00e9"), ("csv", 2, "Set PYTHONIOENCODING")],
)
def test_a_name_that_the_locale_cannot_spell(depot, style, code, text):
    outcome = subprocess.run(
        [sys.executable, "-m", "rvrp", "sql", "select 'Caf' || chr(233)", "--format", style],
        cwd=depot.root,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert outcome.returncode == code
    assert text in outcome.stdout + outcome.stderr


def test_the_workspace_is_the_current_folder_or_the_variable(rvrp, planned, monkeypatch):
    monkeypatch.chdir(planned.root)
    assert "Couriers:  3" in rvrp("status").out
    monkeypatch.chdir(planned.root.parent)
    assert "rvrp init" in rvrp("status").err
    monkeypatch.setenv("RVRP_WORKSPACE", str(planned.root))
    assert "Couriers:  3" in rvrp("status").out


def test_status_names_the_next_command(rvrp, depot):
    assert "rvrp ingest --couriers FILE" in rvrp("-w", depot.root, "status").out


def test_status_warns_of_an_outdated_day(rvrp, planned):
    assert "Scheduled 1 day" in rvrp("-w", planned.root, "schedule", "2026-01-26").out
    planned.ingest(FUTURE.head(30), replace=True)
    assert "rvrp schedule 2026-01-26" in rvrp("-w", planned.root, "status").err


def test_init_keeps_what_is_there(rvrp, planned):
    settings = (planned.root / "rvrp.toml").read_text()
    assert rvrp("init", planned.root).code == 0
    assert (planned.root / "rvrp.toml").read_text() == settings
    assert planned.value("select count(*) from plans") == 1


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (["sql", "from nowhere"], "show tables"),
        (["ingest"], "Name what to load"),
        (["ingest", "absent.csv"], "absent.csv"),
        (["plan", "--start", "5/1/2026"], "Write it as 2026-01-05"),
        (["plan", "--start", "2026-01-05", "--end", "2026-01-01"], "before the first day"),
        (["schedule", "2026-01-05"], "no requests for 2026-01-05"),
    ],
)
def test_a_users_error_is_a_message(rvrp, depot, command, message):
    outcome = rvrp("-w", depot.root, *command)
    assert (outcome.code in (2, 3), outcome.out) == (True, "")
    assert message in outcome.err


def test_the_demo_leaves_a_folder_in_use_alone(rvrp, depot):
    assert "is in use" in rvrp("demo", depot.root).err
    assert not (depot.root / "sample").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "variable",
    ["VALIDATION_ENABLED=False", "VALIDATION_DEPTH=SCHEMA_ONLY", "USE_NARWHALS_BACKEND=1"],
)
def test_panderas_variables_switch_no_rule_off(depot, variable):
    name, value = f"PANDERA_{variable}".split("=")
    orders = depot.write("orders.csv", "date,lat,lon\n2026-01-05,52,4\n2026-01-05,95,4\n")
    command = [sys.executable, "-m", "rvrp", "-w", depot.root, "ingest", orders]
    subprocess.run(command, env=os.environ | {name: value}, check=True)
    assert depot.column("select lat from requests") == [52]


def test_the_python_versions_are_those_that_the_dependencies_allow():
    def minors(allowed):
        return {minor for minor in range(8, 30) if f"3.{minor}.0" in SpecifierSet(allowed or "")}

    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    needed = [
        metadata(Requirement(line).name)["Requires-Python"] for line in project["dependencies"]
    ]
    assert minors(project["requires-python"]) == set.intersection(*map(minors, needed))
