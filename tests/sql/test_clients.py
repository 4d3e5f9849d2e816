"""Every view gives the same rows to DuckDB's older clients, which make test-all installs."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from rvrp import tasks
from rvrp.sql.view_definitions import views
from support.depot import MONDAY, Depot
from support.dumps import stored
from support.orders import DAY, NEXT_DAY

CLIENTS = Path(__file__).parents[2] / "build" / "duckdb"
READ_ALL = """
import duckdb, json, sys
def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return round(value, 6) + 0.0 if isinstance(value, float) else str(value)
connection = duckdb.connect(sys.argv[1], read_only=True)
names = "select schema_name || '.' || view_name from duckdb_views() where not internal"
rows = {
    name: sorted(str(list(map(plain, row))) for row in connection.sql(f"from {name}").fetchall())
    for (name,) in connection.sql(names).fetchall()
    if not name.startswith("internal.")
}
print(json.dumps([duckdb.__version__, rows]))
"""


def read_all(snapshot, **variables):
    command = [sys.executable, "-c", READ_ALL, snapshot]
    return json.loads(subprocess.check_output(command, env=os.environ | variables))


@pytest.fixture(scope="module")
def snapshot(tmp_path_factory):
    stored(root := tmp_path_factory.mktemp("clients"), 8, "plans.duckdb")
    lat, lon = Depot(root).rows("select lat, lon from requests where lat is not null limit 1")[0]
    lists = {
        "customers": f"customer_id,lat,lon,opening_hours\nnew,{lat},{lon},Mo-Fr 08:00-12:00",
        "depots": f"depot_id,lat,lon\nelsewhere,{lat},{lon}",
    }
    tasks.ingest(
        root, **{name: Depot(root).write(f"{name}.csv", own) for name, own in lists.items()}
    )
    tasks.schedule(root, MONDAY)
    assert Depot(root).rows("from all_runs.schedule_reloads")
    return root / "plans.duckdb"


@pytest.mark.slow
@pytest.mark.parametrize("version", ["1.4.0", "1.5.6"])
def test_an_older_client_reads_the_same_rows(snapshot, version):
    if not (CLIENTS / version).is_dir():
        pytest.skip(f"DuckDB {version} is not installed; make test-all installs it")
    _, expected = read_all(snapshot)
    assert [name for name in expected if "all_runs." in name and not expected[name]] == []
    assert read_all(snapshot, PYTHONPATH=str(CLIENTS / version)) == [version, expected]


def test_every_view_of_things_that_are_superseded_has_its_twin():
    alone = [view.name for view in views() if not {"run_id", "is_current"} <= view.columns.keys()]
    assert alone == ["runs", "loads", "validations"]


def test_the_twins_keep_what_was_undone_or_scheduled_again(routed):
    tasks.locate(routed.root, "Dam 1", 52.3, 4.9)
    tasks.move(routed.root, DAY, "SO1", to="ida", first=True)
    tasks.absent(routed.root, "ida", NEXT_DAY)
    for _ in range(3):
        tasks.undo(routed.root)
    counts = "select count(*), count(*) filter (is_current), (select count(*) from main.{0}) "
    found = {
        view: routed.rows((counts + "from all_runs.{0}").format(view))[0]
        for view in ("addresses", "moves", "absences", "planned_vs_actual")
    }
    assert found.pop("planned_vs_actual") == (9, 3, 3)
    assert set(found.values()) == {(1, 0, 0)}
