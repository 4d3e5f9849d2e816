"""Workspaces of every released format still open. The dumps are synthetic; never edit one."""

import json
import shutil
from pathlib import Path

import duckdb
import pytest

from rvrp import tasks
from rvrp.sql.migrate import FORMAT_VERSION
from support.depot import MONDAY, Depot


def stored(root, version, database):
    dump = Path(__file__).with_name(f"format-{version}")
    shutil.copy(dump / "rvrp.toml", root)
    (root / ".rvrp").mkdir()
    with duckdb.connect(root / database) as connection:
        connection.execute(f"import database '{dump}'")
    return dump


# From format 4 on the fleet reloads, for which the kernels are compiled again.
LATER = [pytest.param(n, marks=pytest.mark.slow) for n in range(4, FORMAT_VERSION + 1)]


@pytest.mark.parametrize("version", [1, 2, 3, *LATER])
def test_a_stored_workspace_shows_what_it_showed_and_carries_on(tmp_path, version):
    dump, depot = stored(tmp_path, version, ".rvrp/working.duckdb"), Depot(tmp_path)
    tasks.init(tmp_path)
    for view, shown in json.loads((dump / "views.json").read_text()).items():
        columns = ", ".join(f'"{column}"::varchar' for column in shown["columns"])
        assert depot.rows(f"select {columns} from {view} order by all") == list(
            map(tuple, shown["rows"])
        )
    run = tasks.schedule(tmp_path, MONDAY).run_id
    assert depot.rows("select run_id, requests, unserved from daily_kpis") == [(run, 4, 1)]


def test_a_snapshot_of_the_first_format_is_read_before_any_run_and_its_loads_can_be_undone(
    tmp_path,
):
    stored(tmp_path, 1, "plans.duckdb")
    tasks.backtest(tmp_path, MONDAY, MONDAY, methods=["independent"])
    depot = Depot(tmp_path)
    last = depot.value("select max(run_id) from loads where kind = 'requests'")
    before = depot.rows(
        f"select date, request_id, line from all_runs.requests where run_id < {last} order by all"
    )
    tasks.undo(tmp_path)
    assert depot.rows("select date, request_id, line from requests order by all") == before


def test_passwords_and_keys_that_a_release_stored_are_taken_out(tmp_path):
    stored(tmp_path, 1, ".rvrp/working.duckdb")
    with duckdb.connect(tmp_path / ".rvrp/working.duckdb") as connection:
        connection.execute("""
            update store.runs set
                settings = replace(settings, '127.0.0.1:5000', 'ann:hush@osrm.test/hush'),
                message = 'OSRM at http://ann:hush@osrm.test/hush did not answer'
            where run_id = 1;
            update store.runs set settings = replace(settings, '.png', '.png?key=hush')
            where run_id = 2""")
    tasks.init(tmp_path)
    assert Depot(tmp_path).rows("from runs where runs::varchar like '%hush%'") == []
    shown = Depot(tmp_path).value(
        "select settings ->> '$.travel.osrm_url' from runs where run_id = 1"
    )
    assert shown == "http://***@osrm.test/***"
