"""Workspaces of every released format still open. The dumps are synthetic; never edit one."""

import json

import duckdb
import pytest

from rvrp import tasks
from rvrp.sql.migrate import FORMAT_VERSION
from support.depot import MONDAY, Depot
from support.dumps import stored


@pytest.mark.parametrize("version", [1, 8, FORMAT_VERSION])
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
    tasks.undo(tmp_path, depot.value(f"select load_id from loads where run_id = {last}"))
    assert depot.rows("select date, request_id, line from requests order by all") == before


def test_contacts_are_taken_out_of_the_stored_other_columns(tmp_path):
    stored(tmp_path, 8, ".rvrp/working.duckdb")
    cells = {
        "Firma": "Co",
        "Name": "Al",
        "Straße": "Weg",
        "Hausnr": "1",
        "Ort": "Ede",
        "Tel.": "0123",
    }
    with duckdb.connect(tmp_path / ".rvrp/working.duckdb") as connection:
        connection.execute(
            "update store.requests set extra = ? where extra is null", [json.dumps(cells)]
        )
    tasks.init(tmp_path)
    assert Depot(tmp_path).rows(
        "select distinct name, address, phone from requests order by all"
    ) == [
        ("Co", "Weg 1, Ede", "0123"),
        (None, "Mill Lane 4", None),
        (None, None, None),
    ]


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


def test_a_plan_of_the_first_format_gets_an_aim_and_its_skills_are_split(tmp_path):
    stored(tmp_path, 1, ".rvrp/working.duckdb")
    with duckdb.connect(tmp_path / ".rvrp/working.duckdb") as connection:
        connection.execute("update store.couriers set skills = ['Cold; lift', 'tall van']")
    tasks.init(tmp_path)
    depot = Depot(tmp_path)
    assert depot.column("select distinct skills from couriers") == [["Cold", "lift", "tall van"]]
    assert depot.column(
        "select distinct change_price_minutes > 0 from all_runs.plans where same_courier_target > 0"
    ) == [True]
