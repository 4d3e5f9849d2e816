import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rvrp_model as model
from rvrp_model.two_phase import Recourse
from support.days import fits_somewhere, random_day, random_master, route_figures, street

AS_PUBLISHED = model.Weights(late=1, deadline_first=False)


def plain_algorithm_1(day, weights, stop_lists=None):
    def cost(courier, order):
        if (figures := route_figures(day, courier, order)) is None:
            return math.inf
        drive, wait, late, service = figures
        return (weights.drive + 0.001) * drive + weights.wait * wait + weights.late * late + service

    stop_lists = stop_lists or [[] for _ in day.fleet.couriers]
    while True:
        choices = [
            (round(cost(k, [*order[:at], i, *order[at:]]) - cost(k, order), 6), i, k, at)
            for i in set(range(len(day.requests))).difference(*stop_lists)
            for k, order in enumerate(stop_lists)
            for at in range(len(order) + 1)
        ]
        if not choices or min(choices)[0] == math.inf:
            return stop_lists
        _, request, courier, at = min(choices)
        stop_lists[courier].insert(at, request)


@pytest.mark.parametrize(
    "weights", [AS_PUBLISHED, replace(AS_PUBLISHED, drive=2, wait=0.3, late=5)]
)
def test_compiled_insertion_makes_the_choices_of_the_plain_one(weights):
    schedules = []
    for seed in range(150):
        day = random_day(seed)
        schedules.append(model.independent_insertion(day, weights=weights))
        assert schedules[-1].stop_lists == plain_algorithm_1(day, weights), seed
    met = model.measure(schedules)
    assert min(met.wait_minutes, met.late_minutes, met.unserved) > 0


def test_hybrid_recourse_is_the_plain_insertion_into_the_master_routes():
    compared = 0
    for seed in range(200):
        day = random_day(seed, size=8)
        customers = day.requests.customers.tolist()
        master = random_master(day, seed)
        once = {c: i for i, c in enumerate(customers) if customers.count(c) == 1}
        routes = {k: tuple(c for c in route if c in once) for k, route in master.routes.items()}
        start = [[once[c] for c in routes[k]] for k in day.fleet.couriers]
        if all(route_figures(day, k, order) for k, order in enumerate(start)):
            compared += any(start)
            expected = plain_algorithm_1(day, AS_PUBLISHED, start)
            assert (
                model.apply_recourse(day, model.MasterPlan(routes), weights=AS_PUBLISHED).stop_lists
                == expected
            )
    assert compared > 50


@given(st.integers(0, 10**6), st.sampled_from(list(Recourse)))
def test_every_request_is_placed_or_explained_and_no_rule_is_broken(seed, recourse):
    day = random_day(seed)
    schedule = model.apply_recourse(day, random_master(day, seed), recourse=recourse)
    placed = [request for order in schedule.stop_lists for request in order]
    assert sorted([*placed, *schedule.unserved]) == list(range(len(day.requests)))
    assert all(route_figures(day, k, order) for k, order in enumerate(schedule.stop_lists))
    assert model.find_faults(day, schedule) == []
    if recourse != Recourse.OMIT:
        assert not any(fits_somewhere(day, schedule.stop_lists, i) for i in schedule.unserved)


def test_omitting_keeps_the_order_and_adds_nobody():
    day = street([1, 2, 3, 3], names=["a", "new", "b", "b"])
    master = model.MasterPlan({"k0": ("b", "absent", "a")})
    schedule = model.apply_recourse(day, master, recourse=Recourse.OMIT)
    assert schedule.stop_lists == [[2, 3, 0]]
    assert schedule.unserved == {1: model.Reason.NOT_IN_MASTER}


def test_rescheduling_drives_the_masters_legs_when_they_cost_no_more():
    day = street([1, 2, 3])
    for route in [("c0", "c1", "c2"), ("c2", "c1", "c0")]:
        schedule = model.apply_recourse(day, model.MasterPlan({"k0": route}), recourse="reschedule")
        assert tuple(visit.customer for visit in schedule.routes[0].visits) == route


def test_a_master_route_that_overruns_today_hands_a_stop_to_another_courier():
    day = street([10, 20], couriers=2, shift=(0, 100), service=45)
    schedule = model.apply_recourse(day, model.MasterPlan({"k0": ("c0", "c1")}))
    assert schedule.stop_lists == [[0], [1]]


def test_a_second_request_at_one_address_is_not_waited_for_at_the_door():
    day = street([5, 5, 6], names=["a", "a", "b"], earliest=[0, 300, 0], latest=[20, 400, 30])
    schedule = model.apply_recourse(day, model.MasterPlan({"k0": ("a", "b")}))
    assert schedule.stop_lists == [[0, 2, 1]]


def test_each_reason_for_leaving_a_request_out():
    day = street([1, 60, 2, 3, 4], shift=(0, 100), capacity=10, demand=[11, 0, 6, 6, 0])
    day.minutes[:4, 4] = day.minutes[5, 4] = np.inf
    assert model.independent_insertion(day).unserved == {
        0: model.Reason.TOO_HEAVY,
        1: model.Reason.NO_SHIFT_FITS,
        3: model.Reason.CROWDED_OUT,
        4: model.Reason.UNREACHABLE,
    }
