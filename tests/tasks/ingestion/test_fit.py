"""Orders beside the fleet: units, and what no courier can serve."""

import pytest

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
    assert "converted from t to kg" in said(last)
    assert first.warnings == last.warnings == []
    depot.ingest(ORDERS.format("Gewicht in t", "b", 0.3))
    assert depot.column(AMOUNTS) == [120, 300, 1200]


@pytest.mark.parametrize(
    ("loads", "capacities"), [("Weight", "Capacity (t)"), ("Pallets", "capacity_kg")]
)
def test_units_that_cannot_be_compared_are_left_and_named(depot, loads, capacities):
    hire(depot, capacities, 2)
    (warning,) = depot.ingest(ORDERS.format(loads, "a", 1)).warnings
    assert "compared as they are" in warning
    assert depot.column(AMOUNTS) == [1, 2]


@pytest.mark.parametrize("fleet_first", [True, False])
def test_what_no_courier_can_serve_is_named_with_its_line(depot, fleet_first):
    rows = ["9-24,cold;lift,ida,5", "2:00-4:00,,,", "17-24,,,", ",cold;crane,,", ",,ghost,", ",,,6"]
    orders = "date,lat,lon,window,skills,pinned_to,demand\n"
    orders += "".join(f"2026-02-03,52.3,4.9,{row}\n" for row in rows)
    steps = [lambda: hire(depot, "capacity,skills", '5,"Lift, cold"'), lambda: depot.ingest(orders)]
    _, last = (step() for step in steps[:: 1 if fleet_first else -1])
    load, pin, skills, window = last.warnings
    assert "line 7: request 52.3,4.9#" in load
    assert "pinned to nobody in the fleet: ghost (1 such" in pin
    assert "no courier has: cold|crane (1 such" in skills
    assert "line 3:" in window
    assert "02:00-04:00, which no shift of that day overlaps (2 such" in window


@pytest.mark.parametrize("column", ONE_RESULT)
def test_an_order_with_any_result_need_not_fit_a_new_fleet(depot, column):
    depot.ingest(HEADER + D)
    assert "SO4" in said(hire(depot, "capacity", 3))
    depot.ingest(result(DAY, "SO4", column))
    assert hire(depot, "capacity", 2).warnings == []


def test_a_fleet_file_says_whom_it_adds_and_removes(depot):
    depot.hire(FLEET.format("1\nbo,52.3,4.9,8-17,1"))
    summary = depot.hire(FLEET.format("1\ncy,52.3,4.9,8-17,1"))
    assert "Added to the fleet: cy." in summary.lines[-1]
    assert "removed from the fleet: bo." in summary.warnings[0]
