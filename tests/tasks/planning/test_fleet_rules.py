"""From files with further rules to the model's requests and fleets."""

from datetime import date

import numpy as np
import pytest

from rvrp import tasks
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.stored_days import Period, read_days
from rvrp.tasks.workspace import open_workspace

MONDAY, SATURDAY = date(2026, 1, 5), date(2026, 1, 10)
VAN = "courier_id,depot_lat,depot_lon,shift"


def inputs(depot):
    workspace = open_workspace(depot.root)
    with workspace.transaction() as warehouse:
        days = read_days(warehouse, Period(MONDAY, MONDAY), workspace.settings)
        return days[0].requests if days else None, read_roster(warehouse, workspace.settings)


def load(depot, requests, couriers):
    files = [depot.write("requests.csv", requests)]
    return tasks.ingest(
        depot.root, files, couriers=depot.write("couriers.csv", couriers), date=MONDAY
    )


def as_lists(columns):
    return {name: values.tolist() for name, values in columns.items()}


def test_every_column_reaches_the_model(depot):
    depot.configure(travel__rush='{ "23:00-01:00" = 2 }')
    summary = load(
        depot,
        "request_id,lat,lon,demand_kg,Demand_Pallets,pickup_kg,pickup_pallets,pair,ready_at,window\n"
        "1,52.1,4,10,1,,,,10:00,14:00-17:00|09:00-12:00\n2,52.2,4,,,5,2,p,,\n3,52.3,4,,,,,p,,9-10",
        f"{VAN},capacity_t,capacity_PALLETS,max_trips,reload_minutes,end_lat,end_lon,returns,"
        "max_duty_minutes,max_stops,fixed_cost,cost_per_km,cost_per_hour,speed_factor\n"
        "a,52,4,8-17,1,6,3,20,52.5,4.5,yes,400,30,50,0.4,25,0.5\nb,52,4,8-17,,,,,,,no,,,9,,,",
    )
    requests, roster = inputs(depot)
    assert summary.warnings == []
    assert (requests.demand.tolist(), requests.pickup.tolist()) == ([10, 0, 0], [0, 5, 0])
    assert as_lists(requests.demands) == {"pallets": [1, 0, 0]}
    assert as_lists(requests.pickups) == {"pallets": [0, 2, 0]}
    assert (requests.pair.tolist(), requests.ready_at.tolist()) == (["", "p", "p"], [600, 0, 0])
    assert (requests.earliest.tolist(), requests.latest.tolist()) == (
        [540, 0, 540],
        [1020, np.inf, 600],
    )
    assert requests.gaps[0].tolist() == [[720, 840]]
    expected = {
        "capacity": [1000, np.inf],
        "max_trips": [3, 1],
        "reload_minutes": [20, 0],
        "returns": [True, False],
        "max_duty_minutes": [400, np.inf],
        "max_stops": [30, np.inf],
        "fixed_cost": [50, 9],
        "cost_per_km": [0.4, 0],
        "cost_per_hour": [25, 0],
        "speed_factor": [0.5, 1],
    }
    fleet = roster.on(MONDAY)
    assert {name: getattr(fleet, name).tolist() for name in expected} == expected
    assert (as_lists(fleet.capacities), fleet.ends.lat.tolist()) == (
        {"pallets": [6, np.inf]},
        [52.5, 52],
    )
    assert fleet.rush == ((0, 60, 2), (1380, 1500, 2), (2820, 2880, 2))
    shown = "select demands, extra ->> 'pair', further_windows[1].latest::varchar from requests"
    assert depot.rows(f"{shown} order by request_id")[0] == ({"pallets": 1}, None, "12:00:00")
    assert depot.column("select extra from couriers") == [None, None]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("loads", "capacities", "plain", "named", "said"),
    [
        ("demand_crates,x", "capacity_crates,x", 1, {}, []),
        ("demand_pallets,x", "capacity_kg,capacity_pallets", 0, {"pallets": [1]}, ["capacity_kg"]),
        ("demand_kg,demand_pallets", "capacity_pallets,x", 2, {"kg": [1]}, ["limits it: kg"]),
        ("demand,x", "capacity_kg,capacity_m3", 1, {}, ["the fleet's kg", "capacity_m3"]),
        ("demand,demand_kg", "capacity_kg,x", 2, {"demand": [1]}, ["limits it: demand"]),
        ("demand_a,demand_b", "capacity_b,capacity_a", 0, {"a": [1], "b": [2]}, []),
    ],
)
def test_a_load_goes_with_the_capacity_of_its_name(depot, loads, capacities, plain, named, said):
    summary = load(depot, f"lat,lon,{loads}\n52.1,4,1,2", f"{VAN},{capacities}\na,52,4,8-17,10,20")
    requests, _ = inputs(depot)
    assert (requests.demand.tolist(), as_lists(requests.demands)) == ([plain], named)
    assert len(summary.warnings) == len(said)
    assert all(text in warning for text, warning in zip(said, summary.warnings, strict=True))


def test_misfits_are_said_with_their_line(depot):
    summary = load(
        depot,
        "request_id,lat,lon,pickup_kg,pickup_m3,pair,window,ready_at\n"
        "1,52.1,4,1,,one,,\n2,52.1,4,1,,both,,\n3,52.1,4,,1,both,,\n4,52.1,4,,,none,,\n"
        "5,52.1,4,,,none,,\n6,52.1,4,99,,,,\n7,52.1,4,,99,,,\n8,52.1,4,,,,5-6|20-21,\n"
        "9,52.1,4,,,,,18:00\n10,52.1,4,,,,5-6|9-10,",
        f"{VAN},capacity_kg,capacity_m3,fixed_cost\na,52,4,8-17,10,20,5\nb,52,4,8-17,10,20,0",
    )
    expected = [
        "line 7: request 6 is heavier",
        "line 2: request 1 has no other half",
        "line 8: request 7 has more m3",
        "line 3: request 2 is in a pair with two pickups",
        "line 5: request 4 is in a pair with no pickup",
        "line 10: request 9 is not ready",
        "line 9: request 8 has windows of which none overlaps a shift of that day (1 such",
    ]
    assert len(summary.warnings) == len(expected)
    assert all(text in warning for text, warning in zip(expected, summary.warnings, strict=True))
    assert (
        depot.ingest("request_id,lat,lon,pair\n11,52.2,4,one", "other.csv", date=MONDAY).warnings
        == []
    )


@pytest.mark.slow
def test_an_update_changes_only_the_kinds_that_it_names_and_can_be_undone(depot):
    stored = "select demand, demands, pair, len(further_windows) from requests"
    first = (
        "request_id,lat,lon,demand_kg,demand_m3,pickup,pair,window\n1,52.1,4,10,2,1,p,9-10|11-12"
    )
    depot.ingest(first, date=MONDAY)
    depot.ingest("request_id,demand_m3\n1,3", "update.csv", date=MONDAY)
    assert depot.rows(stored) == [(10, {"m3": 3}, "p", 1)]
    depot.ingest("request_id,demand_t,pair,window\n1,2,,9-10", "update.csv", date=MONDAY)
    assert depot.rows(stored) == [(2000, {"m3": 3}, None, None)]
    tasks.undo(depot.root)
    assert depot.rows(stored) == [(10, {"m3": 3}, "p", 1)]
    tasks.forget(depot.root, "52.1,4.0", yes=True)
    assert depot.rows(stored.replace("from ", "from all_runs.")) == [(None,) * 4] * 3


@pytest.mark.slow
def test_rows_without_numbers_are_told_apart_by_their_pair(depot):
    head = "customer_id,lat,lon,pickup,pair\n"
    depot.ingest(f"{head}mill,52.1,4,1,a\nmill,52.1,4,1,b", date=MONDAY)
    depot.ingest(f"{head}mill,52.1,4,1,c\nmill,52.1,4,1,d", date=MONDAY)
    depot.ingest(f"{head}mill,52.1,4,7,b", date=MONDAY)
    assert depot.rows("select pair, pickup from requests order by request_id") == [
        ("a", 1),
        ("b", 7),
        ("c", 1),
        ("d", 1),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("end", ["", "\n"])
def test_a_file_whose_columns_were_only_carried_along_is_read_anew_and_not_doubled(depot, end):
    content = "lat,lon,pickup,pair\n52.1,4,1,a\n52.1,4,1,b\n52.2,4,,a\n52.3,4,,b"
    depot.configure(ingest__unread='["pickup", "pair"]').ingest(content, date=MONDAY)
    depot.configure().ingest(content + end, date=MONDAY)
    assert depot.column("select pair from requests order by request_id") == ["a", "b", "a", "b"]


def test_at_night_further_windows_and_ready_at_mean_the_next_morning(depot):
    load(
        depot,
        "lat,lon,window,ready_at\n52.1,4,23:00-23:30|02:00-03:00,01:00",
        f"{VAN}\na,52,4,22-6",
    )
    requests, _ = inputs(depot)
    times = [requests.earliest[0], *requests.gaps[0, 0], requests.latest[0], requests.ready_at[0]]
    assert times == [1380, 1410, 1560, 1620, 1500]


def test_a_courier_has_other_hours_on_other_weekdays(depot):
    summary = depot.hire(
        f"{VAN},weekdays,days_off,capacity\n"
        "ida,52,4,7-12,Sat,2026-01-06,5\nida,52,4,8-17,Mon-Fri,,9\nbo,52,4,9-18,Mon-Fri,,7"
    )
    _, roster = inputs(depot)
    assert (summary.warnings, "3 loaded as 2 couriers" in summary.lines[0]) == ([], True)
    assert (roster.fleet.couriers, roster.fleet.capacity.tolist()) == (("bo", "ida"), [7, 9])
    assert (roster.on(SATURDAY).couriers, roster.on(SATURDAY).shift_end.tolist()) == (
        ("ida",),
        [720],
    )
    assert roster.on(date(2026, 1, 6)).couriers == ("bo",)
    assert roster.hours == (420, 1080)
    assert roster.as_on(roster.fleet, MONDAY) is roster.fleet
    assert roster.as_on(roster.fleet, SATURDAY).capacity.tolist() == [7, 5]
    assert roster.regulars([SATURDAY]).couriers == ("ida",)
    assert roster.resized(3).on(SATURDAY).couriers == ("ida", "ida (copy 1)")


@pytest.mark.slow
def test_a_stop_whose_further_windows_or_pair_changed_no_longer_stands(depot):
    rows = "a,52.01,4,,,8-16|16:30-17\nb,52.02,4,,,8-16|16:30-17\nc,52.03,4,1,p,\nd,52.04,4,,p,"
    load(depot, f"request_id,lat,lon,pickup,pair,window\n{rows}", f"{VAN}\nk,52,4,8-17")
    tasks.schedule(depot.root, MONDAY)
    depot.ingest("request_id,window,pair\nb,8-16|16:45-17,\nd,,q", "update.csv", date=MONDAY)
    with open_workspace(depot.root).transaction() as warehouse:
        assert warehouse.frame("scheduling/standing_stops.sql", date=MONDAY).rows() == [
            ("k", 1, "a")
        ]
