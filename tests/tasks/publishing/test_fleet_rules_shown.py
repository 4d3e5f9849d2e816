"""Reloads, pick-ups, pairs, ends and costs, from the stored routes to what people read."""

import csv
import json
import re
from datetime import date, datetime, timedelta

import openpyxl
import polars as pl
import pytest

from rvrp import tasks
from support.depot import Depot

pytestmark = pytest.mark.slow

DAY, NEXT = date(2026, 1, 5), date(2026, 1, 6)
PAIR, KIND = "=1+1<b>", "pallets"
KM = 1.11195  # a hundredth of a degree of latitude, which takes four times as many minutes
COURIERS = """\
courier_id,depot_lat,depot_lon,shift_start,shift_end,capacity_kg,capacity_pallets,max_trips,\
reload_minutes,end_lat,end_lon,returns,fixed_cost,cost_per_km
van,52.00,5,08:00,17:00,100,2,2,20,52.05,5,,50,2
bike,52.00,5,08:00,17:00,10,,,,,,no,10,1
"""
ORDERS = f"""\
request_id,customer_id,lat,lon,service_minutes,demand_kg,demand_pallets,pickup_kg,pair,ready_at,\
window,pinned_to
a,bakery,52.01,5,10,60,2,5,,,08:00-08:30,van
b,garage,52.02,5,10,30,1,,,10:00,07:00-07:30|10:00-12:00,van
c,clinic,52.03,5,10,,,4,{PAIR},,,bike
d,lab,52.01,5,10,,,,{PAIR},,,bike
"""
TRIPS = "select request_id, trip from schedule_stops where courier_id = 'van' order by sequence"


@pytest.fixture(scope="module")
def _fleet(_empty, tmp_path_factory):
    depot = _empty.copy(tmp_path_factory.mktemp("fleet") / "depot")
    depot.configure(schedule__departure='"shift-start"').hire(COURIERS)
    depot.ingest(ORDERS, date=DAY)
    tasks.schedule(depot.root, DAY)
    return depot


@pytest.fixture
def fleet(_fleet, tmp_path) -> Depot:
    return _fleet.copy(tmp_path / "fleet")


def sheet(depot, courier):
    """Its lines of text, with a bar between two cells."""
    tasks.export(depot.root, DAY)
    page = (depot.root / "reports" / "sheets" / f"{DAY}-{courier}.html").read_text()
    parts = re.split("</tr>|</p>", re.sub("</t[dh]>", "|", page.split("</h1>")[1]))
    return [" ".join(re.sub("<[^>]+>", "", part).split()) for part in parts]


def exported(depot, form):
    tasks.export(depot.root, DAY, format=form)
    return depot.root / "reports" / f"routes-{DAY}.{form}"


def test_the_views_hold_trips_loads_distances_and_costs(fleet):
    stops = "select request_id, sequence, trip, load_after, loads_after from schedule_stops"
    assert fleet.rows(f"{stops} order by all") == [
        ("a", 1, 1, 5, {KIND: 0}),
        ("b", 2, 2, 0, {KIND: 0}),
        ("c", 1, 1, 4, {KIND: 0}),
        ("d", 2, 1, 0, {KIND: 0}),
    ]
    assert fleet.rows("select trip, departure, load_after, loads_after from schedule_reloads") == [
        (2, datetime(2026, 1, 5, 10, 20), 30, {KIND: 1})
    ]
    routes = "select kilometres, cost, trips, peak_load, end_lat from schedule_routes"
    bike, van = fleet.rows(f"{routes} order by courier_id")
    assert bike == pytest.approx((5 * KM, 10 + 5 * KM, 1, 4, None), abs=0.001)
    assert van == pytest.approx((7 * KM, 50 + 14 * KM, 2, 60, 52.05), abs=0.001)
    totals = fleet.rows("select kilometres, cost from daily_kpis")[0]
    assert totals == pytest.approx((12 * KM, 60 + 19 * KM), abs=0.001)


def test_sheets_say_what_to_load_deliver_and_collect(fleet):
    assert sheet(fleet, "van")[:5] == [
        "Leave at 08:00, at the route&#39;s end at 10:52. Stops: 2. Trips: 2. "
        "Load before leaving: 60 kg + 2 pallets.",
        "Stop|Time|Window|Service|Customer|Request| Deliver|Collect|On board|",
        "1| 08:04| 08:00-08:30| 10 min| bakery Navigate| a| 60 kg + 2 pallets| 5 kg| 5 kg|",
        "| Reload for trip 2: back at the depot at 08:18, leave at 10:20. "
        "Load: 30 kg + 1 pallets.|",
        "2| 10:28| 07:00-07:30 or 10:00-12:00| 10 min| garage Navigate| b| 30 kg + 1 pallets| | |",
    ]
    leaving, _, first, its_pair, second, and_its_pair = sheet(fleet, "bike")[:6]
    assert leaving == "Leave at 08:00, done at the last stop at 08:42. Stops: 2."
    assert first.endswith("c| | 4 kg| 4 kg|")
    assert its_pair == "| Pair: =1+1&lt;b&gt;, to stop 2 |"
    assert second.endswith("d| 4 kg| | |")
    assert and_its_pair == "| Pair: =1+1&lt;b&gt;, from stop 1 |"


def test_exports_tell_of_reloads_and_keep_text_as_text(fleet):
    rows = csv.DictReader(exported(fleet, "csv").read_text("utf-8-sig").splitlines())
    c, _, a, b = rows
    assert (c["pair"], c["pickup"], c["load_kind"]) == (f"'{PAIR}", "4.0", "kg")
    assert (a["reload_departure"], b["reload_departure"]) == ("", f"{DAY} 10:20:00")
    assert (b["trip"], b["reload_load"], b["reload_load_pallets"]) == ("2", "30.0", "1.0")
    assert (b["further_windows"], b["demand_pallets"]) == ("10:00-12:00", "1.0")
    assert not [name for name in b if name.endswith("(file)")]
    cells = [
        cell for row in openpyxl.load_workbook(exported(fleet, "xlsx"))["Stops"] for cell in row
    ]
    assert [cell.data_type for cell in cells if cell.value == PAIR] == ["s", "s"]
    lines = json.loads(exported(fleet, "geojson").read_text())["features"][4:]
    assert [[lat for _, lat in line["geometry"]["coordinates"]] for line in lines] == [
        [52, 52.03, 52.01],
        [52, 52.01, 52, 52.02, 52.05],
    ]


def test_a_depot_with_none_of_the_rules_sees_none(routed):
    tasks.export(routed.root, format="parquet")
    names = pl.read_parquet(next(routed.root.glob("reports/*.parquet"))).columns
    assert names[names.index("promised_until") :][:4] == ["promised_until", "demand", "lat", "lon"]
    assert not {"trip", "pair", "pickup", "load_after", "load_kind"} & set(names)
    tasks.export(routed.root)
    page = next(routed.root.glob("reports/sheets/*")).read_text()
    assert not re.search("Deliver|Collect|On board|Pair|Trips", page)
    assert routed.rows("select kilometres > 0, cost from daily_kpis") == [(True, None)]


def test_the_report_shows_reloads_pick_ups_and_ends(fleet, page):
    tasks.plan(fleet.root, NEXT)
    tasks.report(fleet.root)
    page.goto((fleet.root / "reports" / "report.html").as_uri())
    page.wait_for_selector("#map .point")
    assert page.inner_text("#reloads tr:last-child") == "van\t2\t08:18\t10:20\t30 kg + 1 pallets"
    assert f"clinic\t4 kg\t\t4 kg\t{PAIR}, to stop 2" in page.inner_text("#pickups")
    assert page.inner_text("#routes tr:last-child").endswith("2 pallets\t0%\t2\t8\t65.57")
    bike, van = page.evaluate("document.getElementById('map').data.slice(0, 2).map(t => t.text)")
    assert (len(bike), van[-1]) == (3, "End")
    assert "reload for trip 2" in van[2]
    assert "=1+1&lt;b&gt;, from stop 1" in bike[-1]
    page.select_option("#courier", label="van")
    assert "clinic" not in page.inner_text("#pickups")
    page.select_option("#day", label="Master plan")
    assert page.locator("#reloads").is_hidden()
    assert (page.locator("b").count(), page.problems) == (0, [])


def test_keep_holds_a_reload_that_is_no_longer_needed(fleet):
    fleet.ingest(ORDERS.replace("60,2,5", "6,0,5").replace(",10:00,", ",,"), date=DAY)
    tasks.schedule(fleet.root, DAY, keep=True)
    assert fleet.rows(TRIPS) == [("a", 1), ("b", 2)]


@pytest.mark.parametrize(("minutes", "delay"), [(1, 0), (120, 8 * KM)])
def test_the_replay_waits_for_the_goods_of_a_reload(fleet, minutes, delay):
    fleet.ingest(ORDERS.replace("bakery,52.01,5,10", f"bakery,52.01,5,{minutes}"), date=DAY)
    behind = "select replayed_start - planned_start from planned_vs_actual order by request_id"
    assert [gap / timedelta(minutes=1) for gap in fleet.column(behind)] == pytest.approx(
        [0, delay, 0, 0], abs=0.01
    )


def test_no_load_on_board_gives_away_an_erased_customers_demand(fleet):
    tasks.forget(fleet.root, "garage", yes=True)
    assert fleet.rows("select load_after, loads_after from all_runs.schedule_reloads") == [
        (None, None)
    ]
    assert fleet.column("select load_after from schedule_stops order by courier_id, sequence") == [
        4,
        0,
        5,
        None,
    ]
    assert not [line for line in sheet(fleet, "van") if "30 kg" in line]


def test_a_master_plan_keeps_its_trips_and_a_backtest_has_the_live_cost(fleet):
    fleet.configure(plan__method='"two-phase"').ingest(ORDERS, "next.csv", date=NEXT)
    tasks.plan(fleet.root, NEXT)
    trips = "select customer_id, trip from master_stops where courier_id = 'van' order by sequence"
    assert fleet.rows(trips) == [("bakery", 1), ("garage", 2)]
    live = tasks.schedule(fleet.root, NEXT).table[0]
    assert (live["Unserved"], live["km/day"], live["Cost/day"]) == ("0", "13.3", "81.13")
    table = tasks.backtest(fleet.root, NEXT, NEXT).table
    assert [row["Cost/day"] for row in table] == ["81.13"] * 5
    assert fleet.column("select kilometres from backtests") == pytest.approx([12 * KM] * 5, 1e-4)


def test_what_was_really_driven_is_costed_by_its_weekday(depot):
    depot.hire(
        "courier_id,depot_lat,depot_lon,shift_start,shift_end,weekdays,fixed_cost,max_trips\n"
        "van,52,5,08:00,17:00,Wed-Mon,50,1\nvan,52,5,08:00,17:00,Tue,70,2\n"
    )
    rows = [f"{day},52.0{n},5,van,{n}\n" for day in (DAY, NEXT) for n in (1, 2)]
    depot.ingest("date,lat,lon,served_by,served_order\n" + "".join(rows))
    summary = tasks.backtest(depot.root, NEXT, NEXT, methods=["independent"])
    assert depot.value("select cost from backtests where planner = 'actual'") == 70
    assert [text for text in summary.warnings if "timed as one trip" in text]
