"""A published departure moves only if it must."""

import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.daily import amend
from support.days import fits_somewhere, random_day, street
from support.methods import TRAVEL

FLEXIBLE = {"flexible_departure": True}


def amended(day, published, departures):
    schedule = amend(day, published, TRAVEL, departures=departures)
    assert model.find_faults(day, schedule) == []
    return schedule


def test_it_stays_though_another_would_now_be_cheaper():
    """The stop that made k0 leave at 90 is cancelled."""
    day = street([20], fleet=FLEXIBLE, earliest=300)
    assert amended(day, {"k0": [0]}, {"k0": 90}).routes[0].start == 90


def test_a_new_order_that_fits_after_it_does_not_move_it():
    day = street([20, 10], fleet=FLEXIBLE, earliest=[300, 0], latest=[300, math.inf], service=30)
    found = amended(day, {"k0": [0]}, {"k0": 280})
    assert (found.stop_lists, found.routes[0].start) == ([[0, 1]], 280)


@pytest.mark.parametrize("is_hard", [False, True])
def test_it_moves_as_far_as_a_new_deadline_needs(is_hard):
    day = street(
        [20, 10], fleet=FLEXIBLE, earliest=[300, 0], latest=[400, 120], hard_deadlines=is_hard
    )
    found = amended(day, {"k0": [0]}, {"k0": 280})
    assert (found.stop_lists, found.routes[0].start) == ([[1, 0]], pytest.approx(110))


def test_an_idle_courier_takes_the_early_order_instead():
    day = street([20, 10], couriers=2, fleet=FLEXIBLE, earliest=[300, 100], latest=[400, 120])
    found = amended(day, {"k0": [0]}, {"k0": 280})
    assert (found.stop_lists, [route.start for route in found.routes]) == ([[0], [1]], [280, 90])


def test_a_shortened_shift_moves_the_departure_and_not_the_stops():
    day = street([20], couriers=2, shift=(0, 200), fleet=FLEXIBLE)
    found = amended(day, {"k1": [0]}, {"k1": 180})
    assert (found.stop_lists, found.routes[1].start) == ([[], [0]], pytest.approx(160))


def test_a_stand_in_inherits_it():
    day = street([20], fleet=FLEXIBLE)
    assert amended(day, {"ill": [0]}, {"ill": 77}).routes[0].start == 77


def test_it_gives_way_to_the_shifts_start_where_departures_are_no_longer_flexible():
    assert amended(street([20]), {"k0": [0]}, {"k0": 77}).routes[0].start == 0


@pytest.mark.parametrize("is_uncertain", [False, True])
def test_an_unchanged_day_keeps_all_and_a_changed_one_keeps_the_rules(is_uncertain):
    for seed in range(200):
        day = random_day(seed, rules=True, flexible=True)
        day.requests.service_deviation[:] = 4 * is_uncertain
        first = model.independent_insertion(day)
        published = dict(zip(day.fleet.couriers, first.stop_lists, strict=True))
        departures = {route.courier: route.start for route in first.routes}
        if not first.unserved:
            assert amended(day, published, departures) == first, seed
        random = np.random.default_rng(seed)
        found = amended(
            day,
            {name: order[::2] for name, order in published.items()},
            {name: random.uniform(0, 150) for name in departures},
        )
        assert not any(fits_somewhere(day, found.stop_lists, i) for i in found.unserved), seed
