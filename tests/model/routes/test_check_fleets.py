"""The checker on routes written down by hand, each of which breaks one of a fleet's rules."""

from dataclasses import replace

import pytest

import rvrp_model as model
from rvrp_model.routes import Reload
from support.days import street


def visit(request, drive, at, trip=1):
    times = {"arrival": at, "start": at, "departure": at}
    return model.Visit(
        request=request, customer=f"c{request}", drive=drive, late=0, trip=trip, **times
    )


ROUTE = model.Route(
    courier="k0",
    visits=(visit(0, 10, 10), visit(1, 10, 20), visit(2, 5, 50, trip=2)),
    reloads=(Reload(trip=2, drive=20, arrival=40, start=40, departure=45),),
    start=0,
    finish=55,
    drive_home=5,
    load=0,
)
FLEET = {"max_trips": 2, "reload_minutes": 5}


def faults(route=ROUTE, fleet=(), **given):
    day = street([10, 20, 5], fleet=FLEET | dict(fleet), **given)
    return model.find_faults(day, model.Schedule((route,), {}))


def test_the_route_is_sound_up_to_each_limit():
    fleet = {"max_stops": 3, "max_duty_minutes": 55, "rush": [(55, 99, 2)], "capacities": {"kg": 5}}
    loads = {"pickup": [5, 0, 5], "capacity": 5, "demands": {"kg": [2, 3, 5]}}
    windows = [[(0, 10), (30, 40)], [(0, 5), (20, 21)], []]
    assert (
        faults(fleet=fleet, pair=["p", "p", ""], ready_at=[0, 0, 40], windows=windows, **loads)
        == []
    )


@pytest.mark.parametrize(
    ("fault", "given"),
    [
        ("too many trips", {"fleet": {"max_trips": 1}}),
        ("too many stops", {"fleet": {"max_stops": 2}}),
        ("on duty for too long", {"fleet": {"max_duty_minutes": 54}}),
        ("wrong times at the reload", {"fleet": {"reload_minutes": 6}}),
        ("wrong times at the reload", {"ready_at": [0, 0, 41]}),
        ("before the goods are ready", {"ready_at": [0, 1, 0]}),
        ("wrong times at request 0", {"fleet": {"speed_factor": 0.9}}),
        ("wrong times at request 1", {"fleet": {"rush": [(15, 16, 2)]}}),
        ("wrong times at request 1", {"windows": [[], [(0, 19), (21, 30)], []]}),
        ("over capacity", {"pickup": [3, 3, 0], "capacity": 5}),
        ("over capacity in kg", {"pickups": {"kg": [0, 0, 6]}, "fleet": {"capacities": {"kg": 5}}}),
        ("the pair of request 0", {"pair": ["p", "p", ""], "pickup": [0, 1, 0]}),
        ("the pair of request 1", {"pair": ["", "p", "p"], "pickup": [0, 1, 0]}),
        ("the pair of request 0", {"pair": ["p", "", ""], "pickup": [1, 0, 0]}),
        ("out of order", {"route": replace(ROUTE, reloads=())}),
    ],
)
def test_each_broken_rule_is_found(fault, given):
    assert any(fault in found for found in faults(**given))
