"""Days that know the days before them, from what is stored."""

from datetime import date, timedelta

import polars as pl
import pytest

from rvrp import InputError, tasks
from rvrp.tasks.planning.last_visits import read_recent
from rvrp.tasks.planning.stored_days import Period
from rvrp.tasks.workspace import open_workspace
from rvrp_model.daily import Likeness
from support.depot import FRIDAY, FUTURE, HISTORY, MONDAY, STOPS, Depot
from support.orders import said

PRESSURES = "select courier_pressure, time_pressure from daily_kpis order by date"
DAYS = [date(2026, 2, 2) + timedelta(n) for n in range(5)]
FLEET = "courier_id,lat,lon,shift\nann,52.3,4.9,08:00-17:00\nbob,52.3,4.9,08:00-17:00\n"


@pytest.mark.slow
def test_a_range_of_days_equals_each_in_turn_and_each_again(planned, tmp_path):
    other, wednesday = planned.copy(tmp_path / "other"), MONDAY + timedelta(2)
    tasks.schedule(planned.root, MONDAY, wednesday)
    for number in (0, 1, 2, 1):
        tasks.schedule(other.root, MONDAY + timedelta(number))
    assert other.rows(STOPS) == planned.rows(STOPS)
    assert other.rows(PRESSURES) == planned.rows(PRESSURES)
    assert planned.rows(PRESSURES)[0] == (1, 1) != planned.rows(PRESSURES)[2]


def order(day, served_by="", pinned_to="", request="1", earliest=""):
    return f"{day},{request},shop,52.31,4.9,{served_by},{pinned_to},{earliest}\n"


def load(depot, *orders):
    depot.ingest(
        "date,request_id,customer_id,lat,lon,served_by,pinned_to,earliest\n" + "".join(orders)
    )


def couriers(depot):
    return depot.column("select courier_id from schedule_stops order by date")


@pytest.fixture(scope="module")
def _shop(tmp_path_factory):
    depot = Depot.create(tmp_path_factory.mktemp("shop") / "depot")
    depot.configure(plan__max_change=1).hire(FLEET)
    load(depot, order(DAYS[0], "ann"), order(DAYS[1], "ann"))
    tasks.plan(depot.root, DAYS[2])
    return depot


@pytest.fixture
def shop(_shop, tmp_path):
    """One customer, who has had ann for two days, and a plan that need not keep her round."""
    return _shop.copy(tmp_path / "shop")


def test_a_day_follows_the_published_courier_unless_served_by_says_otherwise(shop):
    load(shop, order(DAYS[2], pinned_to="bob"), order(DAYS[3]))
    tasks.schedule(shop.root, DAYS[2], DAYS[3])
    assert couriers(shop) == ["bob", "bob"]
    shop.ingest(f"date,request_id,served_by\n{DAYS[2]},1,ann\n", "results.csv")
    tasks.schedule(shop.root, DAYS[3])
    assert couriers(shop) == ["bob", "ann"]


def test_a_kept_round_gets_its_customer_back_after_a_single_other_visit(shop):
    tasks.plan(shop.configure().root, DAYS[2])
    load(shop, order(DAYS[2], pinned_to="bob"), order(DAYS[3]))
    tasks.schedule(shop.root, DAYS[2], DAYS[3])
    assert couriers(shop) == ["bob", "ann"]


def test_a_replay_follows_itself_and_a_real_day_follows_who_really_came(shop):
    load(shop, order(DAYS[2], "bob"), order(DAYS[3], "bob"), order(DAYS[4]))
    summary = tasks.schedule(shop.root, DAYS[2], DAYS[4])
    assert couriers(shop) == ["ann", "ann", "bob"]
    assert f"1 day from {DAYS[3]} followed the replayed days" in said(summary)


def test_a_courier_who_was_off_gets_the_customer_back_and_the_share_is_explained(shop):
    shop.hire(
        FLEET.replace("shift", "shift,days_off").replace("00\nbob", f"00,{DAYS[3]}\nbob")[:-1]
        + ",\n"
    )
    load(shop, *map(order, DAYS[2:]))
    summary = tasks.schedule(shop.root, DAYS[2], DAYS[4])
    assert couriers(shop) == ["ann", "bob", "ann"]
    assert "days off forced 1 of the 1 changes" in said(summary)


def test_a_visit_that_was_cancelled_is_not_the_last(shop):
    load(
        shop,
        order(DAYS[2], pinned_to="bob"),
        order(DAYS[2], request="2").replace("shop", "inn"),
        order(DAYS[3]),
    )
    tasks.schedule(shop.root, DAYS[2])
    tasks.cancel(shop.root, DAYS[2], ["1"])
    with open_workspace(shop.root).transaction() as warehouse:
        last = read_recent(warehouse, Period(DAYS[3], DAYS[3])).visits["shop"]
    assert (last.courier, last.crew) == ("ann", None)


def test_of_two_visits_in_a_day_the_first_couriers_counts_everywhere(shop):
    """ann's is the second of her route, and bob's the first of his."""
    early = order(DAYS[2], pinned_to="ann", request="0").replace("shop,52.31", "inn,52.305")
    both = order(DAYS[2], "", "ann", "1", "12:00"), order(DAYS[2], "", "bob", "2")
    load(shop, early, *both, order(DAYS[3], "", "ann", earliest="12:30"))
    tasks.schedule(shop.root, DAYS[2], DAYS[3])
    visits = "select courier_id, sequence from schedule_stops where customer_id = 'shop'"
    assert shop.rows(f"{visits} order by date, courier_id") == [("ann", 2), ("bob", 1), ("ann", 1)]
    figures = "select same_courier_share, arrival_shift_minutes from daily_kpis where revisits > 0"
    assert shop.rows(f"{figures} order by date") == [(1, None), (1, 30)]
    with open_workspace(shop.root).transaction() as warehouse:
        recent = read_recent(
            warehouse, Period(DAYS[4], DAYS[4]), shop.value("select plan_id from plans")
        )
    assert recent.days == (Likeness(1, 0, 0, untimed=1), Likeness(1, 0, shift_seconds=1800))


@pytest.mark.slow
def test_days_that_stay_behind_at_the_highest_price_are_told_of(planned):
    turns = (pl.col("date").rank("dense") % 2 + 1).cast(str)
    planned.ingest(FUTURE.with_columns(pinned_to="K0" + turns), "future.csv")
    later = FUTURE.with_columns(pl.col("date").cast(pl.Date) + timedelta(7), pinned_to="K0" + turns)
    planned.ingest(later, "later.csv")
    summary = tasks.schedule(planned.root, MONDAY, FRIDAY + timedelta(7))
    assert "the price can rise no further" in said(summary)
    pressures = [courier for courier, _ in planned.rows(PRESSURES)]
    assert pressures == sorted(pressures)
    assert 1 < pressures[-1] <= 16


@pytest.mark.slow
def test_a_shift_is_asked_for_like_a_share_and_its_price_is_told(rvrp, depot):
    efforts = {"plan__effort": 1, "schedule__effort": 1, "travel__spread": 0}
    depot.configure(plan__arrival_shift=14, schedule__departure='"flexible"', **efforts)
    depot.hire()
    # A target holds over four weeks. In one, a single round driven the other way would decide.
    weeks = [FUTURE.with_columns(pl.col("date") + timedelta(weeks=n)) for n in range(4)]
    depot.ingest(pl.concat([HISTORY, *weeks]).with_columns(service_minutes=10))
    told = said(tasks.plan(depot.root, MONDAY))
    target, found, price = depot.rows(
        "select arrival_shift_target, held_out_arrival_shift_minutes, arrival_shift_cost_minutes "
        "from plans"
    )[0]
    assert (target, found) == (14, pytest.approx(14, rel=0.3))
    assert f"is {found:.0f} minutes (target 14). Its price is {price:+z.0f} avoidable" in told
    asks = ["--method", "search", "--arrival-shift", 14, "--arrival-shift", 0]
    period = ["--start", MONDAY, "--end", FRIDAY + timedelta(weeks=3)]
    assert rvrp("-w", depot.root, "backtest", *period, *asks).code == 0
    held, light = depot.column(
        "select arrival_shift_minutes from backtests where same_courier_target > 0 "
        "order by arrival_shift_target"
    )
    assert held == pytest.approx(14, rel=0.1)
    assert held < light
    with pytest.raises(InputError, match="--arrival-shift is in minutes"):
        tasks.backtest(depot.root, MONDAY, FRIDAY, arrival_shift=[-1])
