"""When couriers leave, from the setting to the views."""

from datetime import date, time

import pytest

import rvrp_model as model
from rvrp import InputError, tasks
from rvrp.tasks.planning.stored_days import weights_of
from rvrp.tasks.workspace import read_settings
from support.depot import MONDAY, Depot

pytestmark = pytest.mark.slow

DAY = date(2026, 5, 12)
VANS = """courier_id,depot_lat,depot_lon,shift_start,shift_end
one,48.2,16.37,07:00,18:00
two,48.2,16.37,07:00,18:00
"""
HEADER = "date,customer_id,lat,lon,earliest,latest,service_minutes,served_by,served_order\n"
# No van can serve both the east and the west on time, and the drive is shorter than the wait.
AFTERNOON = """2026-05-11,kiosk,48.21,16.38,,,5,,
2026-05-12,east,48.2,16.55,15:00,15:20,15,one,1
2026-05-12,west,48.2,16.2,15:00,15:20,15,two,1
"""
FIGURES = "select couriers_used, round(wait_minutes, 3), round(late_minutes, 3) from daily_kpis"
STARTS = "select start::time from schedule_routes where stops > 0 order by courier_id"


@pytest.fixture
def new(tmp_path):
    """A workspace with the settings that `init` writes."""
    tasks.init(tmp_path)
    depot = Depot(tmp_path)
    depot.hire(VANS)
    depot.ingest(HEADER + AFTERNOON)
    return depot


def route(depot):
    tasks.plan(depot.root, DAY)
    tasks.schedule(depot.root, DAY)


@pytest.mark.parametrize("method", ["search", "two-phase", "independent"])
def test_in_a_new_workspace_no_stop_is_late_while_a_van_is_idle(new, method, monkeypatch):
    monkeypatch.setenv("RVRP_PLAN__METHOD", method)
    route(new)
    assert new.rows(FIGURES) == [(2, 0, 0)]
    assert all(start > time(14) for start in new.column(STARTS))
    assert new.value("select duty_minutes - drive_minutes from daily_kpis") == pytest.approx(30)


def test_a_setting_makes_couriers_leave_at_shift_start(new):
    (new.root / "rvrp.toml").write_text('schedule.departure = "shift-start"')
    route(new)
    assert new.column(STARTS) == [time(7), time(7)]
    assert new.value("select wait_minutes from daily_kpis") > 2 * 7 * 60


def test_an_empty_settings_file_and_a_new_one_differ_only_in_naming_the_time_zone(tmp_path):
    tasks.init(tmp_path)
    new, empty = read_settings(tmp_path / "rvrp.toml"), read_settings(tmp_path / "none.toml")
    assert new == empty.model_copy(update={"timezone": empty.zone.key})
    assert weights_of(empty) == model.Weights()


def test_another_value_is_refused_with_the_two_that_exist(new):
    new.configure(schedule__departure='"late"')
    with pytest.raises(InputError, match=r"schedule\.departure.*shift-start.*flexible"):
        tasks.plan(new.root, DAY)


def test_keep_moves_a_departure_only_for_an_order_that_needs_it(new):
    route(new)
    published = new.column(STARTS)
    new.ingest(HEADER + "2026-05-12,any time,48.2,16.38,,,30,,\n", "second.csv")
    tasks.schedule(new.root, DAY, keep=True)
    assert new.column(STARTS) == published
    new.ingest(HEADER + "2026-05-12,morning,48.2,16.37,08:00,09:00,5,,\n", "third.csv")
    tasks.schedule(new.root, DAY, keep=True)
    assert [now for now in new.column(STARTS) if now not in published] == [time(9)]
    assert new.value("select round(late_minutes, 3) from daily_kpis") == 0


def test_what_the_firm_really_did_gets_the_same_freedom(new):
    tasks.backtest(new.root, DAY, DAY, methods=["independent"])
    waits = "select planner, round(wait_minutes, 3) from backtests order by all"
    assert new.rows(waits) == [("actual", 0), ("actual-resequenced", 0), ("independent", 0)]


def test_a_firm_with_history_is_planned_and_routed_with_less_waiting(planned):
    waits = []
    for departure in ('"shift-start"', '"flexible"'):
        tasks.plan(planned.configure(schedule__departure=departure).root, MONDAY)
        tasks.schedule(planned.root, MONDAY)
        waits.append(planned.rows("select unserved, wait_minutes from daily_kpis")[0])
    assert waits[0][0] == waits[1][0] == 0
    assert waits[1][1] < waits[0][1]
