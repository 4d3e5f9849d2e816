"""Customers and depots as lists of their own."""

import json
from datetime import date, time, timedelta

import pytest

from rvrp import tasks
from support.findings import codes, finding, refused
from support.orders import FLEET, said

PAST, MONDAY = date(2026, 2, 2), date(2199, 1, 7)
LIST = (
    "Kundennummer,Name,Address,lat,lon,Phone,E-Mail,Notes,service_minutes,opening_hours,Gate\n"
    "7,Fern Deli,1 Quay,52.31,4.9,555 0107,fern@example.org,side door,12,"
    '"Mo-Fr 09:00-10:00,14:00-17:00",G7\n'
    "8,Oak Clinic,2 Quay,52.32,4.9,555 0108,,,,Sa 08:00-12:00,\n"
)
MOVED = "customer_id,lat,lon\n7,52.35,4.9\n"
OUTDATED = "select is_outdated from daily_kpis order by date"


def enlist(depot, text=LIST, name="customers.csv"):
    return tasks.ingest(depot.root, customers=depot.write(name, text))


def orders(*rows):
    return "date,order,customer,kg\n" + "".join(f"{day},{key},{who},5\n" for day, key, who in rows)


@pytest.fixture
def listed(depot):
    depot.hire(FLEET.format(99))
    enlist(depot)
    return depot


@pytest.fixture
def both_days(listed):
    listed.ingest(orders((PAST, "a", 7), (MONDAY, "b", 7)))
    for day in (PAST, MONDAY):
        tasks.schedule(listed.root, day)
    return listed


def test_an_order_takes_what_it_does_not_give(listed):
    text = "date,order,customer,lat,lon,latest,service_minutes,Phone,Gate\n"
    listed.ingest(text + f"{MONDAY},a,7,,,,,,\n{MONDAY},b,7,52.4,4.9,16:00,3,555 0199,G9\n")
    columns = "name, address, lat, phone, service_minutes, earliest, latest, len(further_windows)"
    assert listed.rows(f"select {columns} from requests order by request_id") == [
        ("Fern Deli", "1 Quay", 52.31, "555 0107", 12, time(9), time(10), 1),
        ("Fern Deli", None, 52.4, "555 0199", 3, None, time(16), None),
    ]
    extras = listed.column("select extra from requests order by request_id")
    assert [json.loads(own)["Gate"] for own in extras] == ["G7", "G9"]
    assert listed.column("select name from customers order by all") == ["Fern Deli", "Oak Clinic"]


def test_an_unknown_customer_and_a_shut_one_are_named(listed):
    summary = listed.ingest(text := orders((MONDAY, "a", 7), (MONDAY, "b", 8), (MONDAY, "c", 9)))
    assert [finding(summary, code).line for code in ("misfit_shut", "unknown_customer")] == [3, 4]
    tasks.schedule(listed.root, MONDAY)
    assert listed.rows("select request_id, reason from unserved") == [
        ("b", "the customer is shut on that day")
    ]
    enlist(listed, "customer_id,lat,lon\n9,52.33,4.9\n", "more.csv")
    listed.ingest(text)
    assert listed.rows("from rejected_rows") == []
    assert listed.column("select lat from requests order by request_id") == [52.31, 52.32, 52.33]


def test_without_a_list_such_orders_are_refused_with_the_way_to_load_one(depot):
    for text in (orders((MONDAY, "a", 7)), f"date,customer\n{MONDAY},7\n"):
        with refused("missing_column") as raised:
            depot.ingest(text)
        assert "--customers" in raised.value.finding.remedy


@pytest.mark.slow
def test_a_change_outdates_only_the_days_to_come_and_undo_takes_it_back(both_days):
    places = "select lat from requests order by date"
    assert "outdated" in codes(enlist(both_days, MOVED, "moved.csv"))
    assert (both_days.column(OUTDATED), both_days.column(places)) == ([False, True], [52.31, 52.35])
    assert both_days.rows("select name, phone from customers where customer_id = '7'") == [
        ("Fern Deli", "555 0107")
    ]
    assert both_days.column("select lat from schedule_stops") == [52.31, 52.31]
    tasks.undo(both_days.root)
    assert (both_days.column(OUTDATED), both_days.column(places)) == (
        [False, False],
        [52.31, 52.31],
    )
    enlist(both_days, MOVED, "moved.csv")
    tasks.schedule(both_days.root, MONDAY, keep=True)
    assert both_days.column("select lat from schedule_stops order by date") == [52.31, 52.35]
    assert "2 were known" in said(both_days.ingest(orders((MONDAY, "b", 7), (PAST, "a", 7))))
    assert both_days.column(OUTDATED) == [False, False]


def test_orders_can_be_taken_back_after_their_customer_has_changed(listed):
    listed.ingest(orders((MONDAY, "a", 7)))
    load = listed.value("select max(load_id) from loads")
    enlist(listed, MOVED, "moved.csv")
    assert listed.rows("select line, file like '%requests.csv' from requests") == [(2, True)]
    tasks.undo(listed.root, load)
    assert listed.rows("from requests") == []


def test_orders_keep_their_place_aloud_when_its_only_source_is_taken_back(listed):
    load = listed.value("select max(load_id) from loads")
    listed.ingest(orders((MONDAY, "a", 7)))
    assert "a of 2199-01-07 keep" in said(tasks.undo(listed.root, load))
    assert (listed.rows("from customers"), listed.column("select lat from requests")) == (
        [],
        [52.31],
    )


@pytest.mark.slow
def test_the_driver_and_the_notices_get_the_customers_details_and_forget_takes_them(both_days):
    tasks.export(both_days.root, MONDAY)
    tasks.export(both_days.root, MONDAY, format="notices")
    files = [*both_days.root.glob("reports/sheets/*"), *both_days.root.glob("reports/notices*")]
    texts = ["Fern Deli", "1 Quay", "555 0107", "side door", "fern@example.org"]
    assert all(any(text in path.read_text() for path in files) for text in texts)
    tasks.forget(both_days.root, "7", yes=True)
    assert both_days.column("select customer_id from all_runs.customers") == ["8"]
    kept = [p for p in both_days.root.rglob("*") if p.is_file() and p.name != "customers.csv"]
    assert [p.name for p in kept for text in texts if text.encode() in p.read_bytes()] == []


@pytest.mark.slow
def test_the_inbox_loads_the_customers_before_their_orders(depot, no_replan):
    depot.hire(FLEET.format(99))
    depot.write("inbox/a.csv", orders((MONDAY, "a", 7)))
    depot.write("inbox/b.csv", LIST)
    assert tasks.nightly(depot.root, MONDAY).problems == []
    assert depot.rows("select name, hour(service_start) from schedule_stops") == [("Fern Deli", 9)]


@pytest.mark.slow
def test_a_fleet_takes_its_depots_from_their_list(depot):
    fleet = depot.write(
        "fleet.csv", "vehicle_id,assigned_depot,shift,end_id\nV1,north,7-17,south\n"
    )
    with refused("missing_column") as raised:
        tasks.ingest(depot.root, couriers=fleet)
    assert "--depots" in raised.value.finding.remedy
    places = "depot,lat,lon\nnorth,52.4,4.9\nsouth,52.2,4.9\n"
    tasks.ingest(depot.root, couriers=fleet, depots=depot.write("depots.csv", places))
    assert depot.rows("select depot_lat, end_lat from couriers") == [(52.4, 52.2)]
    with refused("missing", line=2):
        depot.hire("vehicle_id,assigned_depot,shift\nV1,west,7-17\n")
    depot.ingest(f"date,lat,lon\n{PAST},52.3,4.9\n{MONDAY + timedelta(1)},52.3,4.9\n")
    tasks.schedule(depot.root, PAST, MONDAY + timedelta(1))
    tasks.ingest(depot.root, depots=depot.write("depots.csv", places.replace("52.4", "52.5")))
    assert depot.column(OUTDATED) == [False, True]
    tasks.undo(depot.root)
    assert depot.column(OUTDATED) == [False, False]


def test_a_footer_is_no_customer(depot):
    summary = enlist(depot, LIST + "Printed on Monday\n")
    assert finding(summary, "missing").line == 4
    assert depot.column("select customer_id from customers order by 1") == ["7", "8"]


def test_a_row_of_sums_is_left_out_and_a_customer_called_total_is_not(depot):
    rows = "customer_id,lat,lon,service_minutes\na,52.1,4.1,3\nb,52.2,4.2,4\nc,52.3,4.3,5\n"
    enlist(depot, rows + "Total,156.6,12.6,12\n")
    assert depot.rows("select count(*), (select count(*) from rejected_rows) from customers") == [
        (3, 0)
    ]
    enlist(depot, rows + "Total,52.4,4.4,12\n")
    assert depot.column("select count(*) from customers") == [4]
