"""The ranges that customers are told, and keeping to them."""

import polars as pl
import pytest

from rvrp import tasks
from support.depot import MONDAY

pytestmark = pytest.mark.slow
VAN = "courier_id,depot_lat,depot_lon,shift_start,shift_end\nvan,52,5,08:00,17:00\n"
ORDERS = """request_id,lat,lon,service_minutes,Customer name,Phone,E-mail,Driver email
a,52.02,5.0,10,=Ann,+31 6 1234 5678,ann@example.test,van@example.test
b,52.04,5.01,10,Bo,,,van@example.test
c,52.02,5.03,10,Cy,,,
"""
RANGES = "select request_id, promised_from, promised_until from schedule_stops order by 1 limit 3"
LEFT = "select request_id, change from schedule_changes where leaves_range order by 1"


@pytest.fixture
def told(depot):
    depot.configure(travel__speed_kmh=40).hire(VAN)
    depot.ingest(ORDERS, date=MONDAY)
    tasks.nightly(depot.root, MONDAY)
    return depot


def notices(depot):
    path = depot.root / "reports" / f"notices-{MONDAY}.csv"
    return pl.read_csv(path, infer_schema=False).sort("request_id")


def test_the_night_writes_a_notice_for_each_visit(told):
    rows = notices(told)
    assert rows.select("name", "phone", "email", "courier_id", "changed").rows()[:2] == [
        ("'=Ann", "+31612345678", "ann@example.test", "van", "false"),
        ("Bo", None, None, "van", "false"),
    ]
    said = rows.select("promised_from", "promised_until").rows()
    for (first, last), (_, lowest, highest) in zip(said, told.rows(RANGES), strict=True):
        assert first <= f"{lowest:%H:%M}" <= f"{highest:%H:%M}" < last
        assert {first[-1], last[-1]} <= {"0", "5"}
    tasks.forget(told.root, "52.02,5.0", yes=True)
    assert "Ann" not in notices(told).write_csv()


def test_two_orders_for_one_recipient_are_one_visit(depot):
    depot.hire(VAN)
    depot.ingest("request_id,customer_id,lat,lon\na,c,52.01,5\nb,c,52.01,5\n", date=MONDAY)
    tasks.schedule(depot.root, MONDAY)
    tasks.export(depot.root, format="notices")
    assert [set(ids.split(" | ")) for ids in notices(depot)["request_id"]] == [{"a", "b"}]


def test_new_orders_go_where_they_keep_the_promises(told):
    before, first = told.rows(RANGES), notices(told)
    told.ingest("request_id,lat,lon,service_minutes\nx,52.01,5,90\ny,52.01,5.015,90\n", date=MONDAY)
    tasks.schedule(told.root, MONDAY, keep=True)
    assert (told.rows(RANGES), told.rows(LEFT)) == (before, [])
    assert notices(told).head(3).equals(first)


def test_a_stop_that_leaves_its_range_is_listed_and_stays_marked(told):
    told.ingest("request_id,lat,lon,service_minutes,latest\nx,52.01,5,90,08:05\n", date=MONDAY)
    said = tasks.schedule(told.root, MONDAY, keep=True)
    assert "Outside the promised range, 3 stops" in str(said.lines)
    assert sorted(change for _, change in told.rows(LEFT)) == ["other time"] * 3
    tasks.schedule(told.root, MONDAY, keep=True)
    assert told.rows(LEFT) == []
    assert notices(told)["changed"].to_list() == ["true", "true", "true", "false"]
    assert notices(told)["promised_from"][0] > "09:00"


@pytest.mark.parametrize("edit", ["move", "absent"])
def test_a_move_and_an_absence_keep_the_other_couriers_promises(depot, edit):
    depot.configure(travel__speed_kmh=40).hire(VAN + "other,52,5,08:00,17:00\n")
    depot.ingest(ORDERS, date=MONDAY)
    depot.ingest("request_id,lat,lon,service_minutes\nx,52.01,5,90\n", date=MONDAY)
    depot.ingest("request_id,pinned_to\na,van\nb,van\nc,van\n", date=MONDAY)
    tasks.schedule(depot.root, MONDAY)
    tasks.move(depot.root, MONDAY, "x", to="other")
    tasks.release(depot.root, MONDAY, "x")
    before = depot.rows(RANGES)
    if edit == "move":
        tasks.move(depot.root, MONDAY, "x", to="van")
    else:
        tasks.absent(depot.root, "other", MONDAY)
    assert depot.rows(RANGES) == before
    assert depot.value("select sequence from schedule_stops where request_id = 'x'") == 4


def test_a_departure_keeps_a_margin_where_that_only_lengthens_a_wait(depot):
    depot.configure(travel__speed_kmh=40).hire(VAN)
    windows = "first,52.01,5,08:00,08:15,5\nlast,52.01,5.01,14:00,14:30,5\n"
    depot.ingest("request_id,lat,lon,earliest,latest,service_minutes\n" + windows, date=MONDAY)
    tasks.schedule(depot.root, MONDAY)
    assert depot.value("select strftime(start, '%H:%M') from schedule_routes") == "08:00"
