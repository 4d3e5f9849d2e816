"""Loads that are known only at the door."""

from datetime import timedelta

import numpy as np
import polars as pl
import pytest

from rvrp import InputError, tasks
from support.depot import MONDAY

pytestmark = pytest.mark.slow
RISKS = "select expected_load, overload_probability from schedule_routes where stops > 0"
ORDERS = "date,request_id,customer_id,lat,lon"


def trucks(count, capacity=100, header="capacity"):
    rows = "".join(f"t{k},52,5,08:00,17:00,{capacity}\n" for k in range(count))
    return f"courier_id,depot_lat,depot_lon,shift_start,shift_end,{header}\n{rows}"


def sites(days, column=None):
    """Six sites with 30 each on average, on so many days before Monday."""
    random = np.random.default_rng(0)
    rows = [
        (MONDAY - timedelta(day), f"{day}-{k}", f"c{k}", 52.01, 5 + k / 500, random.gamma(25, 1.2))
        for day in days
        for k in range(6)
    ]
    table = pl.DataFrame(rows, [*ORDERS.split(","), column or "none"], orient="row")
    return table.with_columns(pl.nth(5).round(1)) if column else table.drop("none")


def collecting(depot, count, column="served_pickup", **fleet):
    depot.hire(trucks(count, **fleet))
    depot.ingest(sites(range(1, 13), column), "history.csv")
    depot.ingest(sites([0]))
    return depot


@pytest.mark.parametrize("method", [None, "search", "two-phase", "independent"])
def test_unknown_loads_are_estimated_and_each_trip_is_protected(depot, method):
    collecting(depot, 4)
    if method:
        tasks.plan(depot.configure(plan__method=f'"{method}"').root, MONDAY)
        assert depot.value("select avg(nominal_demand) from customer_estimates") == 0
    said = tasks.schedule(depot.root, MONDAY)
    assert "6 loads estimated from the history" in str(said.lines)
    assert said.problems == []
    loads, chances = zip(*depot.rows(RISKS), strict=True)
    assert (len(loads) >= 3, sum(loads)) == (True, pytest.approx(180, rel=0.06))
    assert max(chances) <= 0.05
    assert depot.value("select sum(estimated_pickup) from schedule_stops") == pytest.approx(
        sum(loads)
    )


def test_mean_loads_fill_the_trucks_and_sheets_mark_estimates(depot):
    tasks.schedule(collecting(depot, 4).configure(schedule__within_capacity=0.5).root, MONDAY)
    assert [0.05 < chance < 0.5 for _, chance in depot.rows(RISKS)] == [True, True]
    tasks.export(depot.root)
    sheets = "".join(path.read_text() for path in depot.root.glob("reports/sheets/*"))
    assert sheets.count('data-label="Collect"><bdi>~') == 6
    assert "~ marks an estimated service time or load." in sheets


def test_a_short_fleet_serves_all_and_says_what_it_risks(depot):
    said = tasks.schedule(collecting(depot, 2).root, MONDAY)
    assert depot.value("select unserved from daily_kpis") == 0
    assert "Not every trip of 2026-01-26 fits with a chance of 95%" in said.problems[0]


def test_the_hull_holds_every_past_day_on_every_trip(depot):
    collecting(depot, 4, "demand").configure(schedule__load_protection='"set"')
    tasks.schedule(depot.root, MONDAY)
    assert (
        60
        < depot.value(
            "select max(load) from (select sum(past.demand) as load from schedule_stops "
            "inner join requests as past using (customer_id) group by courier_id, past.date)"
        )
        <= 100
    )


def test_with_no_history_it_says_that_capacity_is_not_checked(depot):
    depot.hire(trucks(1))
    rows = [
        f"{MONDAY},{k},c{k},52.01,5,{cells}\n" for k, cells in enumerate(["0,", ",5", "5,", ","])
    ]
    depot.ingest(f"{ORDERS},demand,pickup\n{''.join(rows[:3])}")
    assert "not being checked" not in str(tasks.schedule(depot.root, MONDAY).warnings)
    assert [chance for _, chance in depot.rows(RISKS)] == [0]
    depot.ingest(f"{ORDERS},demand,pickup\n{''.join(rows)}")
    warnings = tasks.schedule(depot.root, MONDAY).warnings
    assert "Capacity is not being checked for 1 request with no quantity" in str(warnings)
    assert depot.rows(RISKS) == [(None, None)]


@pytest.mark.parametrize(
    ("column", "header", "capacity"),
    [
        ("Served pickup (kg)", "capacity", 100),
        ("served_pickup_kg", "capacity_t", 0.1),
        ("served_demand_pallets", "capacity_kg,capacity_pallets", "9000,100"),
    ],
)
def test_a_served_load_counts_towards_the_capacity_of_its_kind(depot, column, header, capacity):
    tasks.schedule(collecting(depot, 4, column, header=header, capacity=capacity).root, MONDAY)
    assert depot.column("select stops from schedule_routes where stops > 0") == [2, 2, 2]


@pytest.mark.parametrize(
    ("ordered", "columns", "cells", "served"),
    [
        ("demand", "served_demand", "7", (7, None)),
        ("demand", "served_by,demand", "t0,7", (7, None)),
        ("demand", "served_by,demand", "t0,5", (None, None)),
        ("demand_kg", "served_demand_t", "0.007", (7, None)),
        ("demand_kg", "served_by,demand_kg,demand_m3", "t0,7,2", (7, {"m3": 2})),
    ],
)
def test_a_result_never_overwrites_what_was_ordered(depot, ordered, columns, cells, served):
    depot.hire(trucks(1))
    depot.ingest(f"{ORDERS},{ordered}\n{MONDAY},a,c,52.01,5,5\n")
    tasks.schedule(depot.root, MONDAY)
    depot.ingest(f"date,request_id,{columns}\n{MONDAY},a,{cells}\n", "results.csv")
    shown = "select demand, demands, served_demand, served_demands from requests"
    assert depot.rows(shown) == [(5, None, *served)]
    assert not depot.value("select is_outdated from daily_kpis")
    tasks.forget(depot.root, "c", yes=True)
    assert set(depot.rows(shown.replace("from ", "from all_runs."))) == {(None,) * 4}


def test_orders_that_turned_out_heavier_get_room(depot):
    depot.hire(trucks(4))
    history = sites(range(1, 13), "served_demand").with_columns(demand=15)
    depot.ingest(pl.concat([history, sites([0]).with_columns(demand=15)], how="diagonal"))
    assert "6 ordered loads that may turn out" in str(tasks.schedule(depot.root, MONDAY).lines)
    assert depot.column("select load from schedule_routes where stops > 0") == [30, 30, 30]
    assert [load for load, _ in depot.rows(RISKS)] == pytest.approx([60] * 3, rel=0.1)


def test_a_blind_backtest_judges_by_the_loads_that_it_did_not_see(depot):
    depot.hire(trucks(4))
    last = sites([0]).with_columns(demand=45.0, service_minutes=5)
    depot.ingest(pl.concat([sites(range(1, 13), "demand"), last], how="diagonal"))
    asked = {"start": MONDAY, "end": MONDAY, "methods": ["independent"]}
    said = tasks.backtest(depot.root, **asked, blind=True, protection=[0.5, 0.95])
    assert [row["Overloaded"] for row in said.table] == ["100.0%", "0.0%"]
    shown = "select load_protection, overloaded_share from backtests order by all"
    assert depot.rows(shown) == [("0.5", 1), ("0.95", 0)]
    with pytest.raises(InputError, match="Add --blind"):
        tasks.backtest(depot.root, **asked, protection=["hull"])
    with pytest.raises(InputError, match="not 95"):
        tasks.backtest(depot.root, **asked, blind=True, protection=["95"])
