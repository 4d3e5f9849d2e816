import json
import threading
from datetime import date, datetime, timedelta

import polars as pl
import pytest

from rvrp import MissingError, tasks
from rvrp.tasks.nights.due_dates import day_after_the_night
from rvrp.tasks.workspace.workspace import open_workspace
from support.depot import COURIERS, FRIDAY, FUTURE, HISTORY, MONDAY
from support.nights import at, drop, night
from support.web import web_server

DAY = FUTURE.filter(date=MONDAY)


def inbox(depot):
    folder = depot.root / "inbox"
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def test_the_first_night_needs_only_files_in_the_inbox(depot):
    for name, content in {
        "couriers.csv": COURIERS,
        "orders.csv": pl.concat([HISTORY, DAY]),
    }.items():
        depot.write(f"inbox/{name}", content)
    night(depot, date(2026, 1, 23))  # a Friday
    assert depot.rows("select date, requests from daily_kpis") == [(MONDAY, 36)]
    assert (depot.root / "reports" / "report.html").exists()


def test_files_are_archived_set_aside_or_left_to_be_finished(planned):
    undated = DAY.head(1).drop("date").with_columns(request_id=pl.lit("x"))
    drop(planned, "undated.csv", undated, at(date(2026, 1, 25), 18))
    planned.write("inbox/broken.csv", "what,ever\n1,2\n")
    planned.write("inbox/upload.csv.part", "date,cus")
    with (planned.root / "inbox" / "open.csv").open("w") as unfinished:
        unfinished.write("date,cus")
        summary = night(planned, date(2026, 1, 25))
    assert inbox(planned) == [
        "archive/2026-01-26/undated.csv",
        "open.csv",
        "refused/broken.csv",
        "refused/broken.csv.reason.txt",
        "upload.csv.part",
    ]
    assert "no column for" in (planned.root / "inbox/refused/broken.csv.reason.txt").read_text()
    assert any("still being written" in warning for warning in summary.warnings)
    assert planned.value("select requests from daily_kpis") == 37


@pytest.mark.parametrize(
    ("utc", "day"),
    [
        ("2026-03-28T21:00", "2026-03-29"),  # 22:00, before the night of 23 hours
        ("2026-03-28T22:59", "2026-03-29"),
        ("2026-03-29T01:30", "2026-03-29"),  # 03:30, just after the clocks went forward
        ("2026-03-29T21:30", "2026-03-30"),
        ("2026-10-24T21:59", "2026-10-25"),  # 23:59, before the night of 25 hours
        ("2026-10-24T22:30", "2026-10-25"),
        ("2026-10-25T00:30", "2026-10-25"),  # 02:30, and again an hour later
        ("2026-10-25T01:30", "2026-10-25"),
        ("2026-10-25T22:30", "2026-10-26"),
    ],
)
def test_the_day_is_right_on_clock_change_nights(depot, utc, day):
    workspace = open_workspace(depot.configure(timezone='"Europe/Amsterdam"').root)
    assert str(day_after_the_night(workspace, datetime.fromisoformat(f"{utc}Z"))) == day


def test_a_weekend_without_orders_is_no_failure_but_a_weekday_calls_the_webhook(planned):
    with web_server() as (url, received):
        planned.configure(nightly__webhook=f'"{url}/secret"')
        assert "Nothing to route" in night(planned, FRIDAY).lines[0]
        assert received == []
        with pytest.raises(MissingError):
            night(planned, FRIDAY + timedelta(2))
        tasks.schedule(planned.root, MONDAY)
    assert "no requests for 2026-02-02" in json.loads(received[0][1])["text"]
    assert planned.rows("from runs where settings like '%secret%'") == []


@pytest.mark.slow
def test_drift_or_the_horizons_end_brings_a_new_plan(planned):
    tasks.nightly(planned.root, MONDAY)
    assert planned.value("select start_date from plans") == MONDAY
    planned.ingest(DAY.with_columns(service_minutes=12))
    assert "drifted" in tasks.nightly(planned.root, MONDAY).replan_reason
    assert planned.value("select start_date from plans") == MONDAY + timedelta(1)
    assert (
        "horizon ends"
        in tasks.nightly(planned.configure(replan__days_ahead=40).root, FRIDAY).replan_reason
    )


@pytest.mark.slow
def test_when_replanning_fails_the_old_plan_still_gives_routes(planned):
    planned.ingest(HISTORY.filter(date=date(2026, 1, 21)).head(1), replace=True)
    planned.configure(replan__days_ahead=40, validation__stop_on='["volume"]')
    plan = planned.value("select plan_id from plans")
    assert "old plan stays" in tasks.nightly(planned.root, MONDAY).warnings[-1]
    assert any("older plan is in force" in w for w in tasks.nightly(planned.root, FRIDAY).warnings)
    assert planned.column("select plan_id from daily_kpis") == [plan, plan]


def test_two_runs_take_turns_with_a_message(planned, monkeypatch):
    said, waiting = [], threading.Event()
    monkeypatch.setattr(
        "rvrp.tasks.workspace.workspace.log.warning", lambda *a: (said.append(a[0]), waiting.set())
    )
    second = threading.Thread(target=tasks.schedule, args=(planned.root, MONDAY))
    with open_workspace(planned.root).locked():
        second.start()
        assert waiting.wait(120)
        assert planned.rows("from daily_kpis") == []
    second.join()
    assert "Waiting" in said[0]
    assert planned.value("select count(*) from daily_kpis") == 1
