"""The manual's examples run, and its references are current."""

import importlib
import os
import re
import runpy
import shlex
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from support.depot import Depot

DOCS = Path(__file__).parent.parent / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_the_reference_pages_are_current():
    for page, text in runpy.run_path(DOCS / "refresh.py")["pages"]().items():
        assert page.read_text() == text, "run python docs/refresh.py"


@pytest.mark.parametrize(
    "package",
    ["rvrp", "rvrp.tasks", "rvrp.flows", "rvrp_model", "rvrp_model.cvrp", "rvrp_model.exact"],
)
def test_the_manual_shows_every_exported_name(package):
    shown = set(re.findall(r"`(\w+)`", (DOCS / "python.md").read_text()))
    assert set(importlib.import_module(package).__all__) <= shown


def test_every_link_leads_to_a_page_and_a_heading():
    for page in [*DOCS.rglob("*.md"), *DOCS.parent.glob("*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]
                assert anchor in anchors, (page.name, file, anchor)


def follow(rvrp, page):
    """Write the page's files, and run its commands."""
    files = r"`(\w+\.\w+)`\n\n```(?:csv|text)\n(.*?)```"
    for name, content in re.findall(files, (DOCS / page).read_text(), re.DOTALL):
        Path(name).write_text(content)
    for line in "".join(blocks(page, "sh")).splitlines():
        outcome = rvrp(*shlex.split(line)[1:])
        assert outcome.code == 0, (line, outcome.err)


@pytest.mark.slow
def test_the_example_of_changing_the_routes(rvrp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(rvrp, "dispatch.md")
    moved = "select courier_id, sequence, is_fixed from schedule_stops where request_id = 'SO-2'"
    assert Depot(tmp_path).rows(moved) == [("south", 1, True)]


@pytest.mark.slow
def test_the_tutorial_and_the_examples_that_build_on_it(rvrp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(rvrp, "tutorial.md")
    follow(rvrp, "research/solve.md")
    for code in blocks("python.md", "python") + blocks("research/solve.md", "python"):
        exec(code, {})
    depot = Depot(tmp_path / "depot")
    assert depot.column("select customer_id from schedule_stops order by all") == [
        "bakery",
        "dairy",
        "florist",
        "garage",
    ]
    answers = [depot.rows(query) for query in blocks("tables.md", "sql")[0].split(";")[:-1]]
    assert (len(answers[0]), len(answers[-1])) == (4, 3)


@pytest.mark.slow
def test_each_recipe_for_fleets_gives_the_result_that_it_shows(rvrp, tmp_path, monkeypatch):
    init, *commands = (shlex.split(line)[1:] for line in blocks("fleets.md", "sh")[0].splitlines())
    (tmp_path / "new").mkdir()
    monkeypatch.chdir(tmp_path / "new")
    assert rvrp(*init).code == 0
    recipes = (DOCS / "fleets.md").read_text().split("\n## ")[1:-1]
    assert len(recipes) == len(blocks("fleets.md", "sql")) == 12
    for recipe in recipes:
        title = recipe.splitlines()[0]
        couriers, orders, *setting, query, shown = re.findall(
            r"```\w+\n(.*?)```", recipe, re.DOTALL
        )
        monkeypatch.chdir(shutil.copytree(tmp_path / "new", tmp_path / title))
        Path("couriers.csv").write_text(couriers)
        Path("orders.csv").write_text(orders)
        with Path("fleet/rvrp.toml").open("a") as settings:
            settings.writelines(setting)
        for command in commands:
            outcome = rvrp(*command)
            assert outcome.code == 0, (title, outcome.err)
            assert all("could not be served" in line for line in outcome.err.splitlines()), title
        assert rvrp("-w", "fleet", "sql", query).out == shown, title


@pytest.mark.slow
def test_the_notebook_and_the_flow_from_a_database_to_a_database(tmp_path):
    *notebook, flow, suite = blocks("stack.md", "python")
    erp = sqlite3.connect(tmp_path / "erp.db")
    erp.executescript(
        "create table orders (delivery_date, order_no, lat, lon);"
        "insert into orders values ('2026-01-08', 'c', 52.38, 4.9), ('2026-01-09', 'd', 52.3, 4.9)"
    )
    settings = blocks("stack.md", "toml")[0].replace("///", "///../")
    use = f"""
open("depot/rvrp.toml", "a").write({settings!r})
assert deliveries("depot", "2026-01-08") == 0
flows.ingest("depot", orders.to_pandas(), date="2026-01-12")
from prefect import get_client
print([run.parameters.get("files") for run in get_client(sync_client=True).read_flow_runs()])
"""
    script = "\n".join([*notebook, suite, flow, use])
    own = os.environ | {"PREFECT_HOME": str(tmp_path / "prefect"), "GX_ANALYTICS_ENABLED": "false"}
    own["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"] = "120"
    command = [sys.executable, "-c", f"import rvrp.no_telemetry\n{script}"]
    printed = subprocess.check_output(command, cwd=tmp_path, env=own, text=True)
    assert "expectation" in printed
    assert "'<DataFrame>'" in printed
    written = erp.execute("select request_id from rvrp_stops order by 1").fetchall()
    erp.close()
    assert written == [("a",), ("b",), ("c",)]
