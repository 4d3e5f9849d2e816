from dataclasses import replace

import pytest

import rvrp_model as model
from rvrp_model.routes import timetable
from support.days import street

DAY = street([10, 20], couriers=2, shift=(0, 60), capacity=5, service=15, demand=3, latest=12)


def test_a_sound_schedule_has_no_fault():
    assert model.find_faults(DAY, timetable(DAY, [[0], [1]])) == []


def test_an_overrun_shift_and_an_overloaded_vehicle():
    faults = model.find_faults(DAY, timetable(DAY, [[0, 1], []]))
    assert faults == ["k0 returns after the shift's end", "k0 is over capacity"]


def test_a_request_served_twice_or_lost():
    twice = replace(timetable(DAY, [[0], [0]]), unserved={})
    assert model.find_faults(DAY, twice) == [
        "request 0 is placed or explained 2 times",
        "request 1 is placed or explained 0 times",
    ]


@pytest.mark.parametrize("field", ["drive", "arrival", "start", "departure", "late"])
def test_a_misstated_time(field):
    schedule = timetable(DAY, [[0], [1]])
    route = schedule.routes[1]
    wrong = replace(route, visits=(replace(route.visits[0], **{field: 1.0}),))
    faults = model.find_faults(DAY, replace(schedule, routes=(schedule.routes[0], wrong)))
    assert faults == ["k1 has wrong times at request 1"]
