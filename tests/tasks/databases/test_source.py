"""Pulling orders from the firm's database."""

import json
import traceback
from datetime import date

import pytest

from rvrp import InputError, TransientError, tasks
from support.findings import codes, refused
from support.orders import FLEET

DAY, NEXT = date(2026, 2, 3), date(2026, 2, 4)
ORDERS = "select * from orders where date between :first and :last"
IDS = "select request_id from requests order by all"


def connect(depot, database, **settings):
    given = {"source__url": database.url, "source__requests": ORDERS} | settings
    return depot.configure(**{key: json.dumps(value) for key, value in given.items()})


def fill(database):
    rows = ", ".join(f"('{DAY}', 'a{n}', 52.3{n}, 4.9, 1.250, '16:00')" for n in range(5))
    database.run(
        "create table orders (date date, order_no text, lat float, lon float, kg numeric, "
        "latest time)",
        f"insert into orders values {rows}, ('{NEXT}', 'b', 52.3, 4.9, null, null)",
    )


@pytest.fixture
def pulled(depot, database):
    fill(database)
    connect(depot, database).hire(FLEET.format(99))
    tasks.ingest(depot.root, source=True, date=DAY)
    return depot


def test_the_answer_is_the_whole_truth_for_its_dates_until_undone(pulled, database):
    found = "select distinct date, demand, latest::varchar, file from requests"
    assert pulled.rows(found) == [(DAY, 1.25, "16:00:00", "source.requests")]
    database.run("delete from orders where order_no = 'a0'")
    tasks.ingest(pulled.root, source=True, date=DAY, to=NEXT)
    assert pulled.column(IDS) == ["a1", "a2", "a3", "a4", "b"]
    tasks.undo(pulled.root)
    assert pulled.column(IDS) == ["a0", "a1", "a2", "a3", "a4"]


def test_a_short_or_empty_answer_cancels_nothing(pulled, database):
    database.run("delete from orders where order_no in ('a0', 'a1', 'a2')")
    assert codes(tasks.ingest(pulled.root, source=True, date=DAY)) == ["short_answer"]
    assert len(pulled.column(IDS)) == 5
    tasks.ingest(pulled.root, source=True, date=DAY, replace=True)
    assert pulled.column(IDS) == ["a3", "a4"]
    database.run("delete from orders where order_no like 'a%'")
    assert codes(tasks.ingest(pulled.root, source=True, date=DAY)) == ["empty_answer"]
    assert codes(tasks.ingest(pulled.root, source=True, date=DAY, to=NEXT)) == ["short_answer"]
    assert pulled.column(IDS) == ["a3", "a4", "b"]


def test_a_query_without_dates_cancels_only_on_the_days_asked_for(depot, sqlite):
    fill(sqlite)
    connect(depot, sqlite, source__requests="select * from orders")
    tasks.ingest(depot.root, source=True, date=NEXT)
    sqlite.run("delete from orders where order_no = 'a0'")
    tasks.ingest(depot.root, source=True, date=NEXT)
    assert "a0" in depot.column(IDS)


def test_results_with_no_date_are_not_taken_for_the_day_to_route(depot, sqlite):
    fill(sqlite)
    connect(depot, sqlite, source__results="select order_no, 'ida' as served_by from orders")
    with refused("missing_column"):
        tasks.ingest(depot.root, source=True, date=DAY)


def test_a_much_smaller_fleet_is_not_believed(depot, sqlite):
    sqlite.run(
        "create table vans (courier_id, lat, lon, shift)",
        "insert into vans values " + ", ".join(f"('{n}', 52, 4, '8-17')" for n in "abc"),
    )
    connect(depot, sqlite, source__requests="", source__couriers="select * from vans")
    tasks.ingest(depot.root, source=True)
    sqlite.run("delete from vans where courier_id <> 'a'")
    assert codes(tasks.ingest(depot.root, source=True)) == ["short_answer"]
    assert depot.value("select count(*) from couriers") == 3


@pytest.mark.slow
def test_a_night_pulls_orders_and_results_and_goes_on_without(pulled, database, hook, no_replan):
    results = "select date, order_no, 'ida' as served_by from orders where date <= :last"
    connect(pulled, database, source__results=results)
    tasks.nightly(pulled.root, NEXT)
    assert pulled.column("select request_id from schedule_stops") == ["b"]
    assert (pulled.value("select count(served_by) from requests"), hook) == (5, [])
    connect(pulled, database, source__couriers="select 'bo' as courier_id")
    database.run("update orders set order_no = 'c' where order_no = 'b'")
    tasks.nightly(pulled.root, NEXT)
    database.run("drop table orders")
    tasks.nightly(pulled.root, NEXT)
    refusal, failure = (json.loads(body)["text"] for _, body in hook)
    assert "source.couriers: it has no column" in refusal
    assert "Nothing was pulled" in failure
    assert pulled.column("select request_id from schedule_stops") == ["c"]


def test_a_query_cannot_write(depot, database):
    fill(database)
    connect(depot, database, source__requests="delete from orders returning *")
    with pytest.raises(InputError, match=r"read-?only"):
        tasks.ingest(depot.root, source=True)
    assert database.run("select count(*) from orders") == [(6,)]


@pytest.mark.slow
def test_a_connection_that_drops_midway_is_tried_again_from_the_start(depot, postgresql):
    fill(postgresql)
    drop = "order_no <> 'a3' or not pg_terminate_backend(pg_backend_pid())"
    connect(depot, postgresql, source__requests=f"{ORDERS} and ({drop})")
    with pytest.raises(TransientError, match="terminating connection"):
        tasks.ingest(depot.root, source=True, date=DAY)
    assert depot.column(IDS) == []
    sessions = "select sessions_killed from pg_stat_database where datname = current_database()"
    assert postgresql.run("select pg_sleep(0.5)", sessions) == [(3,)]


@pytest.mark.slow
def test_the_password_is_in_no_message_or_table(depot, postgresql):
    fill(postgresql)
    tasks.ingest(connect(depot, postgresql).root, source=True, date=DAY)
    assert postgresql.password not in str(depot.rows("from store.runs"))
    connect(depot, postgresql, source__url=postgresql.url.replace("ida", "bo"))
    with pytest.raises(TransientError, match="authentication failed") as raised:
        tasks.ingest(depot.root, source=True, date=DAY)
    assert postgresql.password not in "".join(traceback.format_exception(raised.value))


@pytest.mark.parametrize(
    ("url", "said"),
    [
        ("mysql+pymysql://ida:s3cret@127.0.0.1/erp", "needs the driver pymysql"),
        ("nosuch://ida:s3cret@127.0.0.1/erp", "asks for nosuch"),
        ("postgresql://ida:a@s3cret@127.0.0.1/erp", "%40"),
        ("ida:s3cret", "should be like"),
        ("sqlite:///missing.db", "does not exist"),
    ],
)
def test_a_wrong_address_is_named(depot, sqlite, url, said):
    with pytest.raises(InputError, match=said) as raised:
        tasks.ingest(connect(depot, sqlite, source__url=url).root, source=True)
    assert "s3cret" not in str(raised.value)


def test_a_database_given_as_a_file_points_to_the_source(depot, sqlite):
    fill(sqlite)
    with refused("database"):
        tasks.ingest(depot.root, sqlite.engine.url.database)
