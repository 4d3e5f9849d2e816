"""Driving times that are uncertain, and learning them from results."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest

import rvrp_model as model
from rvrp import InputError, tasks
from rvrp.research.demo_data import couriers_table, requests_table
from support import roads
from support.depot import FIRM, HISTORY, MONDAY, STOPS, Depot

START = FIRM.fleet.depots.take([0])
ESTIMATE = "select round(bias, 2), round(spread, 2) from travel_estimates"
WIDTH = "select max(epoch(promised_until - promised_from)) / 60 from schedule_stops"
DRIVE = f"select drive_minutes / kilometres from daily_kpis where date = '{MONDAY}'"


def steady_history(days=15, factor=1.2):
    """The firm's own records: one courier took each day's first stops, by their windows."""
    real, tables = roads.Roads(model.GreatCircle(15), factor=factor, spread=0), []
    for day, rows in zip(FIRM.days[:days], HISTORY.partition_by("date"), strict=False):
        order = np.argsort(day.earliest, kind="stable")[:20]
        served = real.starts(day.take(order), START, 9 * 60, real.a_day())
        driven = rows[order].with_columns(courier_id=pl.lit("K01"), served=served)
        tables.append(roads.results(driven).with_row_index("served_order", 1))
    return pl.concat(tables)


def test_straight_lines_are_called_rough_and_get_wide_ranges(planned):
    assert "Times are rough" in str(tasks.schedule(planned.root, MONDAY).lines)
    assert planned.column("select distinct has_rough_times from schedule_routes") == [True]
    assert planned.rows(ESTIMATE) == []
    # The first leg may take over twice as long, as straight lines at 40 km/h do on a real map.
    assert planned.value(
        "select min(epoch(promised_until - arrival) / 60 / drive_minutes) > 1 from schedule_stops "
        "where sequence = 1 and wait_minutes = 0"
    )
    tasks.export(planned.root, MONDAY)
    assert any("Times are rough" in p.read_text() for p in planned.root.glob("reports/sheets/*"))


def test_roads_can_be_taken_as_certain(planned):
    planned.configure(travel__spread=0, travel__learn="false")
    assert "rough" not in str(tasks.schedule(planned.root, MONDAY).lines)
    assert planned.value(WIDTH) == 0
    with pytest.raises(InputError, match=r"travel\.spread is 25"):
        tasks.schedule(planned.configure(travel__spread=25).root, MONDAY)


def test_a_changed_matrix_voids_what_was_learnt_and_a_reordered_one_does_not(depot):
    def write(minutes, step=1):
        names = ["depot", *(f"c{stop}" for stop in range(21))]
        rows = [f"{a},{b},{minutes * (a != b)}\n" for a in names for b in names]
        depot.write("matrix.csv", "from,to,minutes\n" + "".join(rows[::step]))

    depot.configure(travel__source='"matrix"', plan__method='"independent"')
    depot.hire("courier_id,shift_start,shift_end\nk,08:00,18:00\n")
    rows = [
        f"{MONDAY - timedelta(day)},{day}-{stop},c{stop},5,k,{8 + stop // 4}:{stop % 4 * 15:02}\n"
        for day in range(1, 6)
        for stop in range(21)
    ]
    header = "date,request_id,customer_id,service_minutes,served_by,served_at\n"
    depot.ingest(f"{header}{''.join(rows)}{MONDAY},new,c1,5,,\n")
    write(5)
    tasks.plan(depot.root, MONDAY)
    for minutes, step, driven, is_void in ((5, -1, 10, False), (8, 1, 8, True)):
        write(minutes, step)
        warnings = tasks.schedule(depot.root, MONDAY).warnings
        assert depot.value("select drive_minutes from schedule_stops") == pytest.approx(driven)
        assert ("Run rvrp plan to learn them anew" in str(warnings)) == is_void


@pytest.mark.slow
def test_the_estimate_is_shown_and_used_unless_turned_off_and_only_for_the_same_travel(planned):
    planned.ingest(steady_history())
    said = "\n".join(tasks.plan(planned.root, MONDAY).lines)
    assert "20% longer than assumed" in said
    assert "Routes allow for that" in said
    assert planned.rows(ESTIMATE) == [(0.2, 0)]
    for settings, minutes_a_km, warning in [
        ({"travel__learn": "false"}, 4, ""),
        ({}, 4.8, ""),
        ({"travel__speed_kmh": 12}, 5, "at 15 km/h"),
    ]:
        warnings = tasks.schedule(planned.configure(**settings).root, MONDAY).warnings
        assert planned.value(DRIVE) == pytest.approx(minutes_a_km, abs=0.01)
        assert [warning in text for text in warnings if "driving" in text] == [True] * bool(warning)


@pytest.mark.slow
def test_with_too_few_results_it_says_so_and_changes_nothing(planned):
    planned.ingest(steady_history(3))
    routes = []
    for learn in ("false", "true"):
        planned.configure(travel__learn=learn, travel__spread=0.1, plan__method='"two-phase"')
        said = tasks.plan(planned.root, MONDAY).lines + tasks.schedule(planned.root, MONDAY).lines
        routes.append((planned.rows(STOPS), planned.value(WIDTH)))
    assert routes[0] == routes[1]
    assert "Too few results to learn driving times from" in str(said)
    assert "Times are rough" in str(said)
    assert planned.rows("select bias, spread, days from travel_estimates") == [(None, None, 3)]


@pytest.mark.parametrize(("numbered", "bias"), [(True, 0.2), (False, None)])
def test_a_stop_without_a_time_is_never_taken_for_driving(planned, numbered, bias):
    timed = pl.when(pl.col("served_order") % 7 != 3).then("served_at")
    results = steady_history().with_columns(served_at=timed)
    planned.ingest(results if numbered else results.drop("served_order"))
    tasks.plan(planned.configure(plan__method='"independent"').root, MONDAY)
    assert planned.rows(ESTIMATE)[0][0] == bias


def test_a_night_shift_is_timed_across_midnight(depot):
    depot.hire("courier_id,depot_lat,depot_lon,shift_start,shift_end\nowl,40,5,22:00,06:00\n")
    leg, rows = model.GreatCircle(15).minutes(*(model.Places(["a"], 40, x) for x in (5, 5.01))), []
    for day, stop in np.ndindex(5, 21):
        served = 23 * 60 + stop * (5 + 1.5 * leg.item())
        lon = 5 + stop / 100
        rows.append((MONDAY - timedelta(day + 1), f"{day}-{stop}", f"c{stop}", lon, served))
    driven = pl.DataFrame(
        rows, ["date", "request_id", "customer_id", "lon", "served"], orient="row"
    )
    results = roads.results(driven.with_columns(courier_id=pl.lit("owl")))
    depot.ingest(results.hstack(driven.select("customer_id", "lon", lat=40.0, service_minutes=5)))
    tasks.plan(depot.configure(plan__method='"independent"').root, MONDAY)
    assert depot.rows("select round(bias, 2), legs from travel_estimates") == [(0.5, 100)]


@pytest.mark.slow
def test_a_backtest_learns_as_a_plan_would(planned):
    planned.ingest(steady_history())
    for learn in ("false", "true"):
        tasks.backtest(
            planned.configure(travel__learn=learn).root, MONDAY, MONDAY, methods=["independent"]
        )
    paces = planned.column(
        "select drive_minutes / kilometres from all_runs.backtests order by run_id"
    )
    assert paces == pytest.approx([4, 4.8], abs=0.01)


@pytest.mark.slow
def test_on_slow_roads_learnt_ranges_hold_and_late_stops_halve(tmp_path):
    """Results name no courier here, so the published routes tell who drove."""
    params = model.GeneratorParams(days=65, customers=300, requests_per_day=70, couriers=2)
    firm, dates = (
        model.generate_firm(params),
        np.busday_offset(date(2026, 1, 5), range(65)).tolist(),
    )
    settings = {"travel__speed_kmh": 6, "plan__same_courier": 0}
    depot, real = Depot.create(tmp_path).configure(**settings), roads.Roads(model.GreatCircle(6))
    depot.hire(couriers_table(firm.fleet))
    depot.ingest(pl.concat(map(requests_table, firm.days, dates)))
    tasks.schedule(depot.root, dates[0], dates[59])
    depot.ingest(roads.results(real.drive(roads.published(depot), START)).drop("served_by"))
    driven = {}
    for learn in ("false", "true"):
        depot.configure(**settings, travel__learn=learn, travel__spread=0)
        tasks.plan(depot.root, dates[60])
        tasks.schedule(depot.root, dates[60], dates[-1])
        stops = roads.published(depot).filter(pl.col("date") >= dates[60])
        assert stops.height == 5 * 70
        driven[learn] = pl.concat(real.drive(stops, START) for _ in range(300))
    assert 0.93 <= roads.held(driven["true"]) <= 0.97
    assert roads.late(driven["true"]) <= roads.late(driven["false"]) / 2
