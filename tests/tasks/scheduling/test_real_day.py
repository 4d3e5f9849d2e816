"""Rosters, rules, unknown service times and late changes, from the files to the views."""

from contextlib import nullcontext
from datetime import date, datetime, time, timedelta

import polars as pl
import pytest

from rvrp import tasks
from rvrp.findings import RefusedError
from support.depot import COURIERS, FRIDAY, FUTURE, MONDAY

TUESDAY = MONDAY + timedelta(1)
ROUND = "select request_id from schedule_stops where courier_id = '{}' and date = '{}' order by all"


@pytest.mark.slow
def test_a_spare_takes_an_absent_couriers_round_and_a_day_with_nobody_is_explained(planned):
    tasks.schedule(planned.root, MONDAY)
    busiest = planned.value("select arg_max(courier_id, stops) from schedule_routes")
    own = f"select customer_id from usual_couriers where courier_id = '{busiest}'"
    usual = planned.column(
        f"select request_id from schedule_stops where courier_id = '{busiest}' "
        f"and customer_id in ({own})"
    )
    spare = COURIERS.head(1).with_columns(
        courier_id=pl.lit("spare"), weekdays=pl.lit("mon"), shift_end=pl.lit("21:00")
    )
    off = pl.when(pl.col("courier_id") == busiest).then(pl.lit("23.1.2026 - 26.1.2026|1.5.2026"))
    crew = COURIERS.with_columns(weekdays=pl.lit("Mon-Thu"), days_off=off)
    planned.hire(pl.concat([crew, spare], how="diagonal"))
    tasks.schedule(planned.root, MONDAY, FRIDAY)
    assert set(planned.column(ROUND.format("spare", MONDAY))) >= set(usual) != set()
    worked = (
        f"select date from schedule_routes where courier_id in ('{busiest}', 'spare') and date <= "
        f"'{TUESDAY}' order by date"
    )
    assert planned.column(worked) == [MONDAY, TUESDAY]
    assert planned.rows("select distinct date, reason from unserved") == [
        (FRIDAY, "no courier works that day")
    ]
    assert planned.rows(
        f"select requests, unserved, couriers_used from daily_kpis where date = '{FRIDAY}'"
    ) == [(36, 36, 0)]
    tasks.report(planned.root)
    tasks.plan(planned.root, MONDAY)
    assert "spare" not in planned.column("select courier_id from usual_couriers")


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        ("weekdays", "Mon|wednesday", [1, 3]),
        ("weekdays", "Sat - Mon", [1, 6, 7]),
        ("weekdays", "1, 2", [1, 2]),
        ("weekdays", "0|1", None),
        ("weekdays", "S", None),
        ("days_off", "2026-01-05..2026-01-06|9 Jan 2026", [date(2026, 1, n) for n in (5, 6, 9)]),
        ("days_off", "2026-01-06..2026-01-05", None),
        ("days_off", "soon", None),
        ("break_minutes", "0:30:00", 30),
        ("break_minutes", "400", None),
    ],
)
def test_a_couriers_cell_is_read_or_the_fleet_refused(depot, column, cell, value):
    fleet = COURIERS.with_columns(pl.Series(column, [cell, None, None]))
    with nullcontext() if value else pytest.raises(RefusedError, match=f"line 2: {column} is"):
        depot.hire(fleet)
    if value:
        assert depot.column(f"select {column} from couriers where courier_id = 'K01'") == [value]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["search", "two-phase", "independent"])
def test_breaks_skills_pins_and_hard_deadlines_reach_the_tables_and_the_sheets(planned, method):
    planned.configure(plan__method=f'"{method}"', schedule__hard_deadlines="true")
    lunch = {
        "break_minutes": 30,
        "break_earliest": pl.lit("10:00"),
        "break_latest": pl.lit("11:00"),
    }
    planned.hire(COURIERS.with_columns(pl.Series("skills", [None, "Cold|lift", None]), **lunch))
    day = FUTURE.filter(date=MONDAY).with_columns(
        pl.Series("skills", ["cold", None, "crane", *[None] * 33]),
        pl.Series("pinned_to", [None, "K03", None, "K09", *[None] * 32]),
        FUTURE.filter(date=MONDAY)["latest"].scatter(4, "09:00"),
    )
    pin, skills, window = planned.ingest(day).warnings
    assert "pinned to nobody in the fleet: K09" in pin
    assert "skills that no courier has: crane" in skills
    assert "-09:00, which no shift of that day overlaps" in window
    tasks.plan(planned.root, MONDAY)
    tasks.schedule(planned.root, MONDAY)
    ids = day["request_id"].to_list()
    fate = dict(
        planned.rows(
            "select request_id, courier_id from schedule_stops union select request_id, "
            "reason from unserved"
        )
    )
    assert [fate[i] for i in ids[:5]] == [
        "K02",
        "K03",
        "no courier with the skill",
        "pinned courier absent",
        "cannot fit any shift even alone",
    ]
    breaks = planned.rows(
        "select break_start::time, break_end - break_start from schedule_routes where stops > 0"
    )
    assert all(
        time(10) <= start <= time(10, 30) and length == timedelta(minutes=30)
        for start, length in breaks
    )
    overlaps = (
        "from schedule_stops join schedule_routes using (courier_id) where service_start < "
        "break_end and departure > break_start"
    )
    assert planned.rows(overlaps) == []
    tasks.export(planned.root)
    assert (planned.root / f"reports/sheets/{MONDAY}-K02.html").read_text().count("Break, 10:") == 1


def test_keep_changes_only_what_it_must_and_says_so(planned, rvrp):
    tasks.schedule(planned.root, MONDAY)
    stops = "select courier_id, request_id from schedule_stops order by courier_id, sequence"
    before, day = planned.rows(stops), FUTURE.filter(date=MONDAY)
    late = (
        FUTURE.filter(date=FRIDAY)
        .head(2)
        .with_columns(date=MONDAY, request_id=pl.Series(["late1", "late2"]))
    )
    planned.ingest(pl.concat([day.slice(1), late]), replace=True)
    outcome, gone = rvrp("-w", planned.root, "schedule", MONDAY, "--keep"), day["request_id"][0]
    assert [row for row in planned.rows(stops) if "late" not in row[1]] == [
        row for row in before if row[1] != gone
    ]
    changes = planned.rows(
        "select request_id, change from schedule_changes order by change, request_id"
    )
    assert changes == [("late1", "added"), ("late2", "added"), (gone, "cancelled")]
    assert f"{gone}: cancelled" in outcome.out
    assert "none" in rvrp("-w", planned.root, "schedule", MONDAY, "--keep").out


@pytest.mark.slow
def test_unknown_service_times_are_estimated_and_the_actual_ones_compared_and_learnt(depot):
    rows = "date,request_id,customer_id,lat,lon,earliest,latest,service_minutes,served_at\n"

    def day(when, first, second, served=""):
        return (
            f"{when},1,a,0,1,,09:01,{first},\n"
            f"{when},2,b,0,1,09:05,09:25,{second},{served}\n"
            f"{when},3,c,0,1,10:00,10:00,0,\n"
        )

    depot.configure(schedule__departure='"shift-start"')
    depot.hire("courier_id,depot_lat,depot_lon,shift_start,shift_end\nk,0,1,09:00,17:00\n")
    depot.ingest(
        rows
        + "".join(day(date(2026, 1, n), 10 + n % 2 * 20, 10 + n % 2 * 20) for n in range(1, 21))
    )
    depot.ingest(rows + day(MONDAY, "", ""))
    tasks.plan(depot.root, MONDAY)
    tasks.schedule(depot.root, MONDAY)
    chance, first, last = depot.rows(
        "select on_time_probability, promised_from::time, promised_until::time from "
        "schedule_stops where customer_id = 'b'"
    )[0]
    assert (chance, first, last) == (pytest.approx(0.51, abs=0.04), time(9, 10), time(9, 30))

    depot.ingest(rows + day(MONDAY, 2, 70, "09:07"))
    compared = depot.rows(
        "select round(planned_service_minutes), actual_service_minutes, "
        "replayed_start::time, actual_start from planned_vs_actual order by sequence"
    )
    assert compared == [
        (20, 2, time(9), None),
        (20, 70, time(9, 5), datetime(2026, 1, 26, 9, 7)),
        (0, 0, time(10, 15), None),
    ]
    tasks.plan(depot.root, TUESDAY)
    assert depot.value(
        "select worst_service_minutes from customer_estimates where customer_id = 'b'"
    ) == pytest.approx(70)


def test_a_backtest_tries_other_numbers_of_couriers(planned):
    planned.hire(COURIERS.with_columns(shift_start=pl.lit("14:00"), shift_end=pl.lit("16:00")))
    tasks.backtest(planned.root, MONDAY, TUESDAY, methods=["independent"], couriers=[1, 5])
    (one, few), (five, many) = planned.rows("select couriers, unserved from backtests order by all")
    assert (one, five) == (1, 5)
    assert few > many
