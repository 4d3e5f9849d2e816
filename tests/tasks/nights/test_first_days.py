"""A depot with no history."""

from datetime import timedelta

import polars as pl
import pytest

from rvrp import tasks
from rvrp.tasks.planning import master_plan
from support.depot import DATES, HISTORY, MONDAY, STOPS
from support.nights import at, drop, night, sheets
from support.orders import said

FIRST = HISTORY.filter(date=DATES[0])


def test_day_one_is_routed_with_no_plan_and_by_the_search(depot, tmp_path):
    depot.hire()
    depot.ingest(FIRST.with_columns(latest=None, earliest=None))
    greedy = depot.copy(tmp_path / "greedy").configure(plan__method='"independent"')
    summary = tasks.schedule(depot.root, DATES[0])
    assert ("with no plan" in said(summary), summary.warnings) == (True, [])
    assert depot.rows("select requests, unserved, plan_id from daily_kpis") == [(36, 0, None)]
    tasks.schedule(greedy.root, DATES[0])
    cost = "select avoidable_minutes from daily_kpis"
    assert depot.value(cost) < greedy.value(cost)

    before = depot.rows(STOPS)
    tasks.schedule(depot.root, DATES[0], keep=True)
    assert depot.rows(STOPS) == before
    tasks.export(depot.root)
    assert len(sheets(depot)) == 3


def test_with_a_history_and_no_plan_the_warning_names_the_command(depot):
    depot.hire()
    depot.ingest(HISTORY)
    depot.ingest(FIRST.with_columns(date=MONDAY).drop("service_minutes"))
    assert f"rvrp plan --start {MONDAY}" in "".join(tasks.schedule(depot.root, MONDAY).warnings)
    served = depot.value("select avg(epoch(departure - service_start)) / 60 from schedule_stops")
    assert served == pytest.approx(HISTORY["service_minutes"].mean(), rel=0.3)


@pytest.mark.slow
def test_a_plan_that_cannot_be_made_costs_no_routes(depot, hook):
    depot.configure(validation__stop_on='["history_length"]').hire()
    depot.ingest(HISTORY.filter(pl.col("date") <= DATES[1]))
    assert "No plan could be made" in night(depot, DATES[0]).problems[0]
    assert (len(depot.rows(STOPS)), len(hook)) == (36, 1)


@pytest.mark.slow
def test_nights_start_planning_and_replan_from_who_served_whom(depot, hook, monkeypatch):
    def spy(past, *others, real=master_plan.make_plan, **options):
        starts.append(past)
        return real(past, *others, **options)

    starts = []
    monkeypatch.setattr(master_plan, "make_plan", spy)
    depot.hire()
    for day in DATES[:5]:
        evening = day - timedelta(1)
        drop(depot, "orders.csv", HISTORY.filter(date=day).drop("date"), at(evening, 18))
        night(depot, evening)
    assert depot.column("select date from daily_kpis order by all") == DATES[:5]
    assert depot.column("select history_days from all_runs.plans order by plan_id") == [1, 2, 4]
    assert hook == []
    once = f"""
        select customer_id, min(courier_id) from schedule_stops where date <= '{DATES[3]}'
        group by all having count(distinct courier_id) = 1"""
    assert starts[-1].previous is None
    assert len(depot.rows(once)) > 30
    assert dict(depot.rows(once)).items() <= starts[-1].rounds.now.items()
