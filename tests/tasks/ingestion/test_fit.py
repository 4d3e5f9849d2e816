"""Orders beside the fleet: units, and what no courier can serve."""

import pytest

from rvrp import tasks
from support.findings import answers, codes, finding, refused
from support.orders import DAY, FLEET, HEADER, ONE_RESULT, D, result, said

ORDERS = "date,customer_id,lat,lon,{}\n2026-02-03,{},52.3,4.9,{}\n"
AMOUNTS = "select demand from requests union all select capacity from couriers order by all"


def hire(depot, header, amount):
    return depot.hire(FLEET.replace("capacity", header).format(amount))


@pytest.mark.parametrize("fleet_first", [True, False])
def test_tonnes_are_set_against_kilograms(depot, fleet_first):
    steps = [
        lambda: hire(depot, "Capacity (t)", 1.2),
        lambda: depot.ingest(ORDERS.format("Weight (kg)", "a", 120)),
    ]
    first, last = (step() for step in steps[:: 1 if fleet_first else -1])
    assert "from t to kg" in finding(last, "converted").message
    assert first.warnings == last.warnings == []
    depot.ingest(ORDERS.format("Gewicht in t", "b", 0.3))
    assert depot.column(AMOUNTS) == [120, 300, 1200]


@pytest.mark.parametrize(
    ("loads", "capacities"), [("Weight", "Capacity (t)"), ("Pallets", "capacity_kg")]
)
def test_units_that_cannot_be_compared_are_a_question(depot, loads, capacities):
    hire(depot, capacities, 2)
    with refused("units_differ") as raised:
        depot.ingest(ORDERS.format(loads, "a", 1))
    assert depot.rows("from requests") == []
    (answer,) = answers(raised.value.finding)
    ((ours, theirs),) = answer["columns"].items()
    depot.configure(ingest__columns=f'{{ {ours} = "{theirs}" }}').ingest(
        ORDERS.format(loads, "a", 1)
    )
    assert depot.column(AMOUNTS) == [1, 2]


def test_a_capacity_with_no_unit_holds_loads_of_one_unit_only(depot):
    hire(depot, "capacity", 9)
    depot.ingest(ORDERS.format("Pallets", "a", 1))
    with refused("units_differ"):
        depot.ingest(ORDERS.format("kg", "b", 1))


@pytest.mark.slow
def test_several_pickups_for_one_drop_all_come_before_it(depot):
    hire(depot, "capacity", 9)
    rows = "gp1,52.34,4.9,5,1,lab\ngp2,52.36,4.9,5,1,lab\nlab,52.32,4.9,5,,lab\n"
    assert (
        depot.ingest("request_id,lat,lon,service_minutes,pickup,pair\n" + rows, date=DAY).warnings
        == []
    )
    tasks.schedule(depot.root, DAY)
    assert depot.column("select request_id[:2] from schedule_stops order by sequence") == [
        "gp",
        "gp",
        "la",
        "la",
    ]
    assert depot.value("select sum(service_minutes) from requests") == 15


@pytest.mark.parametrize("fleet_first", [True, False])
def test_what_no_courier_can_serve_is_named_with_its_line(depot, fleet_first):
    rows = ["9-24,cold;lift,ida,5", "2:00-4:00,,,", "17-24,,,", ",cold;crane,,", ",,ghost,", ",,,6"]
    orders = "date,lat,lon,window,skills,pinned_to,demand\n"
    orders += "".join(f"2026-02-03,52.3,4.9,{row}\n" for row in rows)
    steps = [lambda: hire(depot, "capacity,skills", '5,"Lift, cold"'), lambda: depot.ingest(orders)]
    _, last = (step() for step in steps[:: 1 if fleet_first else -1])
    assert [(own.code, own.line) for own in last.found if own.severity != "note"] == [
        ("misfit_load", 7),
        ("misfit_pin", 6),
        ("misfit_skills", 5),
        ("misfit_window", 3),
    ]
    assert "(2 such" in finding(last, "misfit_window").message


@pytest.mark.parametrize("column", ONE_RESULT)
def test_an_order_with_any_result_need_not_fit_a_new_fleet(depot, column):
    depot.ingest(HEADER + D)
    assert "SO4" in said(hire(depot, "capacity", 3))
    depot.ingest(result(DAY, "SO4", column))
    assert hire(depot, "capacity", 2).warnings == []


def test_a_fleet_file_says_whom_it_adds_and_removes(depot):
    depot.hire(FLEET.format("1\nbo,52.3,4.9,8-17,1"))
    summary = depot.hire(FLEET.format("1\ncy,52.3,4.9,8-17,1"))
    assert "cy." in finding(summary, "joined").message
    assert (codes(summary), "bo." in summary.problems[0]) == (["left"], True)
