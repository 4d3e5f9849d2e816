"""Writing the routes to the firm's database."""

import json
import sqlite3

import pytest

from rvrp import MissingError, tasks
from support.findings import codes
from support.orders import DAY
from support.web import web_server

STOPS = "select request_id, sequence from {} order by 1"


def send_to(depot, url):
    return depot.configure(destination__url=json.dumps(url))


@pytest.mark.slow
def test_it_follows_each_change_and_erasure(routed, database):
    def assert_alike(stops):
        theirs = database.run(STOPS.format("rvrp_stops"))
        assert (len(theirs), theirs) == (stops, routed.rows(STOPS.format("schedule_stops")))

    tasks.export(send_to(routed, database.url).root, format="database")
    assert_alike(3)
    assert database.run("select workspace, stops from rvrp_routes") == [("routed", 3)]
    first, second, _ = routed.rows("select request_id, customer_id from schedule_stops order by 1")
    tasks.cancel(routed.root, DAY, first[0])
    tasks.schedule(routed.root, DAY, keep=True)
    assert_alike(2)
    tasks.forget(routed.root, second[1], yes=True)
    assert second[1] not in str(database.run("select * from rvrp_stops"))
    assert_alike(2)


@pytest.mark.slow
def test_a_day_that_loses_its_routes_leaves_it(routed, sqlite):
    tasks.export(send_to(routed, sqlite.url).root, format="database")
    tasks.cancel(routed.root, DAY, all=True)
    assert sqlite.run("select date from rvrp_days union select date from rvrp_stops") == []


@pytest.mark.slow
def test_two_depots_share_it(routed, sqlite, tmp_path):
    other = send_to(routed, sqlite.url).copy(tmp_path / "other")
    for depot in (routed, other):
        tasks.export(depot.root, DAY, format="database")
    assert sqlite.run("select workspace from rvrp_days order by 1") == [("other",), ("routed",)]


def test_while_it_is_down_routes_are_published_and_a_later_run_catches_up(routed, hook):
    summary = tasks.schedule(send_to(routed, "sqlite:///share/routes.db").root, DAY)
    assert codes(summary) == ["destination"]
    assert routed.value("select run_id from daily_kpis") == summary.run_id
    assert "destination.url" in json.loads(hook[0][1])["text"]
    (routed.root / "share").mkdir()
    routed.ingest("date,lat,lon\n2026-03-03,52.3,4.9", "later.csv")
    opened = sqlite3.connect(routed.root / "share/routes.db")
    assert opened.execute("select run_id from rvrp_days").fetchall() == [(summary.run_id,)]
    opened.close()


@pytest.mark.slow
def test_a_day_is_replaced_whole_or_not_at_all(routed, postgresql):
    before = tasks.schedule(send_to(routed, postgresql.url).root, DAY).run_id
    postgresql.run(f"alter table rvrp_stops add check (run_id = {before})")
    assert codes(tasks.schedule(routed.root, DAY)) == ["destination"]
    assert postgresql.run("select run_id from rvrp_days") == [(before,)]
    assert postgresql.run("select count(*) from rvrp_stops") == [(3,)]


@pytest.mark.slow
def test_a_night_writes_its_day_and_calls_the_heartbeat(routed, sqlite, monkeypatch, no_replan):
    with web_server() as (url, received):
        monkeypatch.setenv("RVRP_NIGHTLY__HEARTBEAT", f"{url}/alive")
        tasks.nightly(send_to(routed, sqlite.url).root, DAY)
        with pytest.raises(MissingError):
            tasks.nightly(routed.root, "2026-02-10")
    assert received == [("/alive", b"")]
    assert sqlite.run("select count(*) from rvrp_stops") == [(3,)]
