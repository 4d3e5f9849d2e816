from datetime import date

import polars as pl
import pytest

from rvrp import tasks
from support.depot import FRIDAY, FUTURE, MONDAY, STOPS

LIVE = """select avg(avoidable_minutes), sum(same_courier_share * revisits) / sum(revisits)
from daily_kpis"""


@pytest.mark.slow
def test_a_backtest_foretells_the_live_result_and_changes_no_live_plan(rvrp, planned):
    tasks.schedule(planned.root, MONDAY, FRIDAY)
    live = planned.rows(STOPS), planned.rows("from all_runs.plans")
    outcome = rvrp("-w", planned.root, "backtest", "--start", MONDAY, "--end", FRIDAY)
    assert (planned.rows(STOPS), planned.rows("from all_runs.plans")) == live
    names = [line.split("  ")[0] for line in outcome.out.splitlines()[3:]]
    assert names == ["search 0.95", "search 0", "two-phase", "independent", "hindsight 0.95"]
    search, hindsight = planned.rows(
        "select avoidable_minutes, same_courier_share from backtests where same_courier_target > 0 "
        "order by planner desc"
    )
    assert search == pytest.approx(planned.rows(LIVE)[0])
    assert hindsight[1] >= 0.948
    assert hindsight[0] <= search[0]
    assert next(planned.root.glob("reports/backtest-*.png")).read_bytes().startswith(b"\x89PNG")


def test_what_the_firm_really_did_is_timed_in_its_own_order(planned):
    tasks.schedule(planned.root, MONDAY, FRIDAY)
    rows = planned.rows("select request_id, courier_id, sequence from schedule_stops")
    driven = pl.DataFrame(rows, ["request_id", "served_by", "served_order"], orient="row")
    planned.ingest(FUTURE.join(driven, on="request_id"))
    tasks.backtest(planned.root, MONDAY, FRIDAY, methods=["independent"])
    query = "select avoidable_minutes, same_courier_share from backtests where planner = 'actual'"
    assert planned.rows(query)[0] == pytest.approx(planned.rows(LIVE)[0])


@pytest.mark.slow
def test_a_later_horizon_starts_from_the_last_plan_and_the_same_horizon_does_not(planned):
    usual = "select customer_id, courier_id from usual_couriers order by all"
    first = planned.rows(usual)
    tasks.plan(planned.root, MONDAY)
    assert planned.rows(usual) == first
    regulars = planned.rows("select customer_id, courier_id from master_stops")
    tasks.plan(planned.configure(seed="7").root, date(2026, 2, 2))
    assert len(set(regulars) & set(planned.rows(usual))) >= 0.9 * len(regulars) > 0


def test_a_table_keeps_a_column_that_only_some_rows_have():
    summary = tasks.Summary(table=[{"Planner": "a"}])
    summary.add(tasks.Summary(table=[{"Planner": "b", "Cost/day": "5.00"}]))
    assert [row["Cost/day"] for row in summary.table] == ["-", "5.00"]
