from datetime import timedelta

import polars as pl
import pytest

from rvrp import InputError, tasks
from support.depot import FRIDAY, FUTURE, HISTORY, MONDAY

DAY = FUTURE.filter(date=MONDAY)
FAILED = "select distinct check_name from validations where not passed"


def test_an_ordinary_week_has_no_finding(planned):
    assert tasks.schedule(planned.root, MONDAY, FRIDAY).warnings == []
    assert planned.value("select count(distinct date) from validations where scope = 'day'") == 5
    assert planned.column(FAILED) == []


@pytest.mark.parametrize(
    ("check", "requests"),
    [
        ("volume", DAY.head(2)),
        ("new_customers", DAY.with_columns(customer_id="new" + pl.col("customer_id"))),
        ("service_drift", DAY.with_columns(service_minutes=12)),
        ("missing_days", DAY.with_columns(date=FRIDAY + timedelta(5))),
    ],
)
def test_a_strange_day_warns_and_still_gets_routes(planned, check, requests):
    day = requests["date"][0]
    planned.ingest(requests, replace=True)
    summary = tasks.schedule(planned.root, day)
    assert (
        planned.value(
            f"select message from validations where date = '{day}' and check_name = '{check}'"
        )
        in summary.warnings
    )
    assert planned.value("select count(*) from schedule_stops") == requests.height


def test_a_setting_makes_a_finding_stop_the_run(planned):
    planned.configure(validation__stop_on='["volume"]').ingest(DAY.head(2), replace=True)
    with pytest.raises(InputError, match=r"6% of that weekday.*validation\.stop_on"):
        tasks.schedule(planned.root, MONDAY)
    assert planned.rows("from daily_kpis") == []
    assert planned.value("select status from runs where kind = 'schedule'") == "failed"
    assert "volume" in planned.column(FAILED)


def test_a_history_out_of_reach_makes_planning_meaningless(depot):
    with pytest.raises(InputError, match="too far from every depot"):
        depot.configure(travel__speed_kmh="0.01").with_plan(HISTORY)
    assert depot.rows("from plans") == []
