"""Workspaces of every released format still open. The dumps are synthetic; never edit one."""

import json
import shutil
from pathlib import Path

import duckdb
import pytest

from rvrp import tasks
from rvrp.sql._migrate import FORMAT_VERSION
from support.depot import MONDAY, Depot


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_stored_workspace_shows_what_it_showed_and_carries_on(tmp_path, version):
    dump, depot = Path(__file__).with_name(f"format-{version}"), Depot(tmp_path)
    shutil.copy(dump / "rvrp.toml", tmp_path)
    (tmp_path / ".rvrp").mkdir()
    with duckdb.connect(tmp_path / ".rvrp/working.duckdb") as connection:
        connection.execute(f"import database '{dump}'")
    tasks.init(tmp_path)
    for view, shown in json.loads((dump / "views.json").read_text()).items():
        columns = ", ".join(f'"{column}"::varchar' for column in shown["columns"])
        assert depot.rows(f"select {columns} from {view} order by all") == list(
            map(tuple, shown["rows"])
        )
    run = tasks.schedule(tmp_path, MONDAY).run_id
    assert depot.rows("select run_id, requests, unserved from daily_kpis") == [(run, 4, 1)]
