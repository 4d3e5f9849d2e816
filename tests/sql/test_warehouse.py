import shutil

import duckdb
import pytest

from rvrp import InputError, tasks
from rvrp.sql.migrate import FORMAT_VERSION
from support.depot import FRIDAY, MONDAY, STOPS


def test_every_view_and_column_is_commented(depot):
    views = "from duckdb_views() where database_name = 'plans' and not internal"
    views += " and schema_name <> 'internal'"
    assert depot.value(f"select count(*) {views}") > 15
    assert depot.column(f"select view_name {views} and comment is null") == []
    bare = "select table_name, column_name from duckdb_columns() where comment is null"
    assert depot.rows(f"{bare} and table_oid in (select view_oid {views})") == []


@pytest.mark.parametrize("file", [".rvrp/working.duckdb", "plans.duckdb"])
def test_a_newer_format_is_refused(depot, file):
    (depot.root / file).chmod(0o644)
    with duckdb.connect(depot.root / file) as connection:
        connection.execute("update store.format set version = version + 1")
    attempt = depot.hire if "working" in file else lambda: depot.rows("from runs")
    with pytest.raises(InputError, match=rf"format {FORMAT_VERSION + 1}.*Upgrade rvrp"):
        attempt()


def test_an_open_connection_blocks_nothing_and_keeps_its_state(planned):
    with duckdb.connect(planned.root / "plans.duckdb", read_only=True) as reader:
        tasks.schedule(planned.root, MONDAY)
        assert reader.sql("select count(*) from daily_kpis").fetchall() == [(0,)]
        assert planned.value("select count(*) from daily_kpis") == 1


def test_a_log_left_beside_the_snapshot_is_not_replayed(depot):
    log = depot.write("plans.duckdb.wal", b"left by a user")
    depot.hire()
    assert not log.exists()
    assert depot.value("select count(*) from couriers") == 3


def test_views_work_when_attached_under_another_name(planned):
    tasks.schedule(planned.root, MONDAY)
    with duckdb.connect() as connection:
        connection.execute(f"attach '{planned.root / 'plans.duckdb'}' as north (read_only)")
        assert connection.sql("select requests from north.daily_kpis").fetchall() == [(36,)]


def test_the_snapshot_alone_restores_a_workspace(planned):
    tasks.schedule(planned.root, MONDAY, FRIDAY)
    before = planned.rows(STOPS)
    shutil.rmtree(planned.root / ".rvrp")
    tasks.schedule(planned.root, MONDAY)
    assert planned.rows(STOPS) == before


@pytest.mark.parametrize(
    "query",
    [
        "delete from store.runs",
        "select 1; drop view runs",
        "copy (select 1) to '{out}'",
        "explain analyze copy (select 1) to '{out}'",
        "attach '{out}' as other",
        "from enable_profiling(format='json', save_location='{out}'); select 42",
        "from enable_logging(storage='file', storage_path='{out}'); select 42",
        "from query('from enable_profiling(format=''json'', save_location=''{out}'')'); select 42",
        "explain analyze set log_query_path = '{out}'; select 42",
        "explain analyze copy (select 1) to '.tmp/out.csv'",
    ],
)
def test_queries_cannot_write(depot, query, monkeypatch):
    out, files = depot.root / "out.csv", set(depot.root.rglob("*"))
    monkeypatch.chdir(depot.root)
    (depot.root / ".tmp").mkdir()  # where DuckDB would spill
    with pytest.raises(InputError):
        depot.rows(query.format(out=out))
    assert set(depot.root.rglob("*")) - files == {depot.root / ".tmp"}


def test_queries_may_pivot_explain_and_read_files(planned):
    assert planned.rows("explain analyze from couriers")[0][0] == "analyzed_plan"
    assert planned.rows("pivot (select courier_id from couriers) on courier_id") == [(1, 1, 1)]
    assert planned.value(f"select count(*) from '{planned.root / 'couriers.csv'}'") == 3
