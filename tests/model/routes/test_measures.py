import math

import pytest

import rvrp_model as model
from rvrp_model.routes import timetable
from support.days import street


def test_measures_of_three_days_worked_out_on_paper():
    day = street([10, 20], couriers=2, earliest=[15, 0], latest=[99, 22], service=1)
    measures = model.measure([timetable(day, o) for o in ([[0, 1], []], [[0], [1]], [[0], []])])
    assert (measures.requests, measures.unserved) == (6, 1)
    assert measures.drive_minutes == (40 + 60 + 20) / 3
    assert measures.wait_minutes == 5
    assert measures.late_minutes == 4 / 3
    assert measures.duty_minutes == (47 + 67 + 26) / 3
    assert measures.same_courier_share == 2 / 3
    assert measures.arrival_shift_minutes == 6 / 3
    assert measures.common_leg_minutes == pytest.approx((30 + 10 + 20) / 3)


def test_one_day_has_no_likeness():
    assert math.isnan(model.measure([timetable(street([1]), [[0]])]).same_courier_share)
