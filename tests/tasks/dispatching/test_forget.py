import gzip
import sqlite3
import sys
import zipfile
from datetime import date

import polars as pl
import pytest

from rvrp import InputError, tasks
from rvrp.sql import snapshot
from support.files import workbook
from support.orders import HEADER, STATE, B, C, ids, on, said

pytestmark = pytest.mark.slow

WHO, FUTURE = "Zoë & Co", date(2199, 1, 7)
SECRETS = ["Zoë", "Zo\\u00eb", "gate 4471", "52.38765", "Q-77", "old gate"]
ROW = f"2026-02-03,Q-77,{WHO},52.38765,4.9,12:00,10,0,gate 4471\n"
FIGURES = "select date, requests, drive_minutes, is_outdated from daily_kpis order by date"


def records(root):
    found = set()
    for path in filter(lambda path: path.is_file(), root.rglob("*")):
        data = path.read_bytes()
        if path.suffix == ".xlsx":
            with zipfile.ZipFile(path) as archive:
                data = b"".join(map(archive.read, archive.namelist()))
        elif path.suffix == ".parquet":
            data = pl.read_parquet(path).write_csv().encode()
        elif path.suffix == ".gz":
            data = gzip.decompress(data)
        if any(secret.encode() in data for secret in SECRETS):
            found.add(str(path.relative_to(root)))
    return found


@pytest.fixture(scope="module")
def _known(_routed, tmp_path_factory):
    depot = _routed.copy(tmp_path_factory.mktemp("forget") / "depot")
    past = on("2026-02-02", ROW).replace("gate 4471", "old gate").replace("52.38765", "52.2")
    bad = ROW.replace("12:00", "soon").replace("Q-77", "Q-771")
    depot.write("inbox/day.csv", HEADER + past + ROW + bad + on(FUTURE, ROW, B) + C)
    depot.write("inbox/refused.csv", HEADER + bad.replace("soon", WHO))
    tasks.plan(depot.root, date(2026, 2, 3))
    tasks.nightly(depot.root, date(2026, 2, 3))
    tasks.move(depot.root, date(2026, 2, 3), "Q-77", to="ida", first=True)
    tasks.move(depot.root, date(2026, 2, 3), "SO3", to="ida", after="Q-77")
    tasks.move(depot.root, date(2026, 2, 3), "SO3", to="ida")
    tasks.plan(depot.root, FUTURE)
    tasks.schedule(depot.root, FUTURE)
    for form in ("sheets", "csv", "xlsx", "parquet", "geojson", "gpx"):
        tasks.export(depot.root, date(2026, 2, 3), format=form)
    tasks.export(depot.root, format="csv", out=depot.root / "handed out.csv")
    tasks.report(depot.root, depot.root / "board.html")
    depot.write("inbox/archive/old.xlsx", workbook(Orders=[["who"], [WHO]]))
    depot.write("inbox/archive/old.csv.gz", gzip.compress(ROW.encode()))
    depot.write("inbox/archive/others.csv", HEADER + B)
    with sqlite3.connect(depot.root / ".rvrp/osrm-cache.sqlite") as cache:
        cache.execute("create table points as select '4.900000,52.387650' as point")
    cache.close()
    return depot


@pytest.fixture
def known(_known, tmp_path):
    return _known.copy(tmp_path / "known")


USERS = {
    "inbox/archive/2026-02-03/day.csv",
    "inbox/archive/old.csv.gz",
    "inbox/archive/old.xlsx",
    "inbox/refused/refused.csv",
}


def test_without_yes_it_only_says_what_it_would_do(known, rvrp):
    before = records(known.root), known.rows(STATE), known.rows("from runs")
    outcome = rvrp("-w", known.root, "forget", WHO)
    assert f"Would erase {WHO} from 3 versions of requests and lists, 1 rejected row" in outcome.out
    assert (records(known.root), known.rows(STATE), known.rows("from runs")) == before
    assert {"plans.duckdb", "handed out.csv", "reports/routes-2026-02-03.xlsx"} < before[0]


def test_nothing_is_left_but_in_the_users_own_files_which_are_listed(known):
    others = [row for row in known.rows(STATE) if WHO not in row]
    figures, files = known.rows(FIGURES), set(known.root.rglob("*"))
    summary = tasks.forget(known.root, WHO, yes=True)
    assert records(known.root) == USERS
    listed = next(w for w in summary.warnings if "files of yours" in w).split("\n  ")[1:]
    assert listed == sorted(str(known.root / name) for name in USERS)
    assert files - set(known.root.rglob("*")) == {known.root / ".rvrp/osrm-cache.sqlite"}
    assert known.rows(STATE) == others
    for view in ("requests", "schedule_stops", "customer_estimates", "master_stops", "unserved"):
        assert "52.38765" not in str(known.rows(f"from all_runs.{view}"))
    assert known.rows(FIGURES) == [figures[0], (*figures[1][:3], True)]
    assert f"rvrp schedule {FUTURE}" in said(summary)


def test_afterwards_the_workspace_carries_on_and_no_undo_brings_the_customer_back(known):
    tasks.forget(known.root, WHO, yes=True)
    assert "from 0 versions" in said(tasks.forget(known.root, WHO, yes=True))
    with pytest.raises(InputError, match="cannot be taken back"):
        tasks.undo(known.root)
    tasks.schedule(known.root, FUTURE, keep=True)
    assert known.column(f"select request_id from schedule_stops where date = '{FUTURE}'") == ["SO2"]
    tasks.undo(known.root, 3)
    assert known.value("select count(*) from requests where customer_id like 'erased%'") == 0


def test_an_erasure_that_was_cut_short_is_finished_by_running_it_again(known, monkeypatch):
    files = set(known.root.rglob("*"))
    with monkeypatch.context() as patch:
        patch.setattr(snapshot, "rewrite", lambda _: sys.exit())
        with pytest.raises(SystemExit):
            tasks.forget(known.root, WHO, yes=True)
    tasks.forget(known.root, WHO, yes=True)
    assert records(known.root) == USERS
    assert files - set(known.root.rglob("*")) == {known.root / ".rvrp/osrm-cache.sqlite"}


def test_a_cache_that_is_in_use_stops_it(known):
    with (
        (known.root / ".rvrp/osrm-cache.sqlite").open("ab"),
        pytest.raises(InputError, match="in use"),
    ):
        tasks.forget(known.root, WHO, yes=True)
    assert "plans.duckdb" in records(known.root)


def test_an_unknown_customer_is_an_error(routed):
    with pytest.raises(InputError, match="no customer 'shop'"):
        tasks.forget(routed.root, "shop", yes=True)


def test_a_plan_can_lose_all_its_customers(routed):
    for name in "AB":
        tasks.forget(routed.root, f"shop {name}", yes=True)
    tasks.schedule(routed.root, date(2026, 2, 3))
    assert routed.column("select request_id from schedule_stops") == ["SO3"]


def test_a_short_id_takes_only_its_own_rows_and_those_named_by_its_place(depot):
    text = "date,customer_id,lat,lon,demand\n" + "".join(
        f"2026-02-03,{row}\n"
        for row in ("5,52.1,4,1", "6,52.2,4,5", "7,52.3,4,5", "5,52.1,x,1", "6,x,4,5")
    )
    depot.ingest(text)
    depot.ingest("date,lat,lon\n2026-02-03,52.10,4\n", "by place.csv")
    assert "by place.csv" in said(tasks.forget(depot.root, "5", yes=True))
    assert ids(depot) == ["6#1", "7#1"]
    assert depot.column(
        "select row_as_read ->> 'customer_id' from rejected_rows order by line"
    ) == [None, "6"]
