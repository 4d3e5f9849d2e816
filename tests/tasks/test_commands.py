from dataclasses import replace
from datetime import date

import polars as pl
import pytest

import rvrp_model as model
from rvrp import MissingError, RvrpError, tasks
from rvrp.tasks.planning import route_days as _routing
from rvrp_model.estimation import Sigmas
from support.depot import COURIERS, FIRM, FRIDAY, FUTURE, HISTORY, MONDAY, STOPS

ACCOUNTED = """
    select date, request_id from schedule_stops union all select date, request_id from unserved
    order by all
"""
ACCEPTED = "select date, request_id from requests semi join daily_kpis using (date) order by all"


@pytest.mark.parametrize("uncertainty", ["hull", "box", "ellipsoid", "sigma"])
def test_the_warehouses_estimates_are_the_models(planned, uncertainty):
    planned.configure(plan__uncertainty=f'"{uncertainty}"', plan__sigmas="1.5")
    tasks.plan(planned.root, MONDAY)
    estimates = model.estimate(FIRM.days[:15], FIRM.fleet)
    worst = estimates.worst_case(Sigmas(1.5) if uncertainty == "sigma" else uncertainty)
    for column, expected in {
        "probability": estimates.probability,
        "nominal_service_minutes": estimates.service.nominal,
        "worst_service_minutes": worst.service,
        "epoch(worst_latest) / 60": worst.latest,
    }.items():
        found = planned.column(f"select {column} from customer_estimates order by customer_id")
        assert found == pytest.approx(expected.tolist())


@pytest.mark.parametrize(
    ("settings", "params"),
    [
        ({"plan__phase_two": '"unserved"'}, {"phase_two": "unserved"}),
        ({"plan__uncertainty": '"sigma"', "plan__sigmas": "9"}, {"uncertainty": Sigmas(9)}),
    ],
)
def test_the_settings_of_two_phase_reach_the_master(planned, settings, params):
    def by_the_model(**params):
        estimates, travel = model.estimate(FIRM.days[:15], FIRM.fleet), model.GreatCircle(15)
        params = model.TwoPhaseParams(**params)
        master = model.plan_two_phase(FIRM.days[:15], estimates, FIRM.fleet, travel, params)
        return [customer for route in master.routes.values() for customer in route]

    tasks.plan(planned.configure(plan__method='"two-phase"', **settings).root, MONDAY)
    stored = planned.column("select customer_id from master_stops order by courier_id, sequence")
    assert stored == by_the_model(**params) != by_the_model()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["search", "two-phase", "independent"])
def test_shuffled_rows_and_any_thread_count_give_the_same_plan(depot, tmp_path, method):
    other = depot.copy(tmp_path / "other").configure(threads="3", plan__method=f'"{method}"')
    depot.configure(threads="1", plan__method=f'"{method}"').with_plan()
    other.with_plan(*(rows.sample(fraction=1, shuffle=True, seed=1) for rows in (HISTORY, FUTURE)))
    tasks.schedule(depot.root, MONDAY, FRIDAY)
    tasks.schedule(other.root, FRIDAY)
    tasks.schedule(other.root, MONDAY, date(2026, 1, 29))
    if method == "search":  # a day knows the days before it, and Friday knew none
        tasks.schedule(other.root, FRIDAY)
    assert len(depot.rows(STOPS)) == FUTURE.height
    assert other.rows(STOPS) == depot.rows(STOPS)


def test_running_again_supersedes_and_keeps_the_earlier_result(planned):
    first = tasks.schedule(planned.root, MONDAY, FRIDAY).run_id
    stops, master = planned.rows(STOPS), planned.value("select count(*) from master_stops")
    second = tasks.schedule(planned.root, MONDAY).run_id
    tasks.plan(planned.root, MONDAY)
    assert planned.rows(STOPS) == stops
    assert planned.column("select run_id from daily_kpis order by date") == [second, *[first] * 4]
    assert planned.value(
        f"select count(*) from all_runs.schedule_stops where run_id = {first}"
    ) == len(stops)
    assert planned.value("select count(*) from master_stops") == master
    assert planned.value("select count(distinct plan_id) from all_runs.master_stops") == 2


def test_a_day_that_does_not_fit_explains_each_request_left_out(planned):
    planned.hire(COURIERS.head(1).with_columns(shift_end=pl.lit("10:00")))
    summary = tasks.schedule(planned.root, MONDAY)
    assert "could not be served" in summary.warnings[-1]
    assert planned.rows(ACCOUNTED) == planned.rows(ACCEPTED)
    reasons = {"crowded out by others", "cannot fit any shift even alone"}
    assert set(planned.column("select reason from unserved")) == reasons


def test_a_request_loaded_after_scheduling_is_not_lost(planned):
    tasks.schedule(planned.root, MONDAY)
    assert planned.value("select is_outdated from daily_kpis") is False
    planned.ingest(FUTURE.head(1).with_columns(request_id=pl.lit("late")))
    assert planned.rows(ACCOUNTED) == planned.rows(ACCEPTED)
    assert planned.rows("select requests, unserved, is_outdated from daily_kpis") == [(37, 1, True)]
    tasks.schedule(planned.root, MONDAY)
    assert planned.rows("select requests, unserved, is_outdated from daily_kpis") == [
        (37, 0, False)
    ]


def test_couriers_keep_their_own_depot_shift_and_capacity(planned):
    planned.configure(schedule__departure='"shift-start"').hire(
        "courier_id,depot_lat,depot_lon,shift_start,shift_end,capacity\n"
        "early,40.81,-124.15,07:00,12:00,20\nlate,40.79,-124.14,11:00,20:00,18\n"
    )
    planned.ingest(FUTURE.with_columns(demand=1))
    tasks.schedule(planned.root, MONDAY)
    assert planned.rows(
        """select courier_id, hour(start), "return"::time <= shift_end, load <= capacity
        from schedule_routes join couriers using (courier_id, depot_lat) order by all"""
    ) == [("early", 7, True, True), ("late", 11, True, True)]
    assert planned.value("select load from schedule_routes where courier_id = 'late'") == 18


def test_a_run_records_its_inputs(planned):
    tasks.schedule(planned.root, MONDAY)
    files = planned.value("select json_keys(input_hashes) from runs where kind = 'schedule'")
    assert sorted(file.rsplit("/", 1)[1] for file in files) == ["couriers.csv", "future.csv"]


def test_the_checker_keeps_a_faulty_plan_out_of_the_warehouse(planned, monkeypatch):
    def lose_a_route(*arguments, **options):
        solved = sound(*arguments, **options)
        routes = tuple(replace(route, visits=()) for route in solved.schedule.routes)
        return solved._replace(schedule=replace(solved.schedule, routes=routes))

    sound = _routing.solve_day
    monkeypatch.setattr(_routing, "solve_day", lose_a_route)
    with pytest.raises(RvrpError, match="The checker refused the routes for 2026-01-26"):
        tasks.schedule(planned.root, MONDAY)
    assert planned.rows("from all_runs.daily_kpis") == []


@pytest.mark.parametrize(
    ("couriers", "requests", "step", "remedy"),
    [
        (True, FUTURE, tasks.plan, "no history.*rvrp ingest FILE"),
        (False, HISTORY, tasks.plan, "no couriers.*rvrp ingest --couriers"),
        (False, FUTURE, tasks.schedule, "no couriers.*rvrp ingest --couriers"),
        (True, HISTORY, tasks.schedule, "no requests for 2026-01-26.*rvrp ingest FILE"),
    ],
)
def test_what_is_missing_is_named_and_nothing_changes(depot, couriers, requests, step, remedy):
    if couriers:
        depot.hire()
    depot.ingest(requests)
    snapshot, runs = (depot.root / "plans.duckdb").read_bytes(), depot.rows("from runs")
    with pytest.raises(MissingError, match=remedy):
        step(depot.root, MONDAY)
    assert (depot.root / "plans.duckdb").read_bytes() == snapshot
    tasks.init(depot.root)
    assert depot.rows("from runs") == runs
