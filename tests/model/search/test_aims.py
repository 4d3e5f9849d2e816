"""The order of aims: serve everything, be on time, and only then save."""

import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.daily import amend
from rvrp_model.daily.search_day import DAY, search_from
from rvrp_model.routes import Cause, find_breaches, late_causes, timetable
from rvrp_model.search import with_nodes
from support.days import street
from support.fleets import mixed_day, optimum
from support.methods import TRAVEL, every_method, solve


def search(day, **options):
    schedule = model.search_day(day, None, TRAVEL, **options)
    assert model.find_faults(day, schedule) == []
    return schedule


def lateness(schedule):
    return {v.request: round(v.late, 4) for r in schedule.routes for v in r.visits if v.late > 1e-5}


@pytest.mark.slow
def test_no_stop_is_late_where_enumeration_finds_a_plan_with_none():
    possible = missed = 0
    for seed in range(1000, 1400):
        if optimum(mixed_day(seed, 4, hard_deadlines=True))[0] == 0:
            found = search(mixed_day(seed, 4, hard_deadlines=False), seed=seed)
            possible, missed = possible + 1, missed + bool(found.unserved or lateness(found))
    assert possible > 200
    assert missed <= 0.01 * possible


@every_method
def test_a_longer_way_is_taken_to_be_on_time(method):
    day = street([10, -40], couriers=2, latest=[45, 45], service=1)
    assert lateness(solve(day, method, model.MasterPlan({}), {})) == {}


def test_a_weight_for_lateness_still_trades_it():
    day = street([10, 12], couriers=2, latest=[10, 12], service=3)
    assert lateness(search(day)) == {}
    assert lateness(search(day, weights=model.Weights(late=1))) == {1: 3}


@pytest.mark.parametrize("critical", [0, 1])
def test_lateness_falls_on_the_lowest_priority(critical):
    day = street([10, -30], latest=[10, 30], priority=np.eye(2)[critical])
    assert list(lateness(search(day))) == [1 - critical]


@pytest.mark.parametrize("fleet", [{}, {"fixed_cost": 150, "cost_per_hour": 20}])
def test_a_queue_at_one_door_gets_as_many_vans_as_it_needs(fleet):
    day = street([10] * 40, couriers=12, fleet=fleet, earliest=60, latest=90, service=10)
    found = search(day)
    assert (lateness(found), sum(bool(route.visits) for route in found.routes)) == ({}, 10)


def test_a_courier_whom_the_work_does_not_repay_stays_idle():
    day = street(np.arange(1, 31), couriers=6, fleet={"fixed_cost": 100}, service=5)
    master = model.MasterPlan({f"k{k}": tuple(f"c{i}" for i in range(k, 30, 6)) for k in range(6)})
    assert sum(bool(route.visits) for route in solve(day, "search", master).routes) == 1


def test_published_stops_give_way_so_that_a_new_order_is_on_time():
    day = street(
        [10, 11, 12], couriers=2, latest=[15, 15, 15], service=10, pinned_to=["", "", "k0"]
    )
    day.requests.latest[1] = 30
    found = amend(day, {"k0": [0], "k1": [1]}, TRAVEL)
    assert (lateness(found), found.stop_lists) == ({}, [[2], [0, 1]])


def full_day(seed, couriers=6, each=10):
    """Capacities and shifts that one plan fills exactly."""
    random, size = np.random.default_rng(seed), couriers * each
    points = np.vstack([random.uniform(-20, 20, (size, 2)), np.zeros((couriers, 2))])
    minutes = np.hypot(*(points[:, None] - points).T)
    demand, routes = random.integers(1, 30, size), np.arange(size).reshape(couriers, each)
    paths = np.pad(
        np.argsort(np.arctan2(*points[:size].T))[routes], ((0, 0), (1, 1)), constant_values=size
    )
    fleet = model.Fleet(
        np.arange(couriers),
        model.Places(["depot"], 0, 0),
        shift_start=0,
        shift_end=minutes[paths[:, :-1], paths[:, 1:]].sum(axis=1) + 5 * each,
        capacity=demand[paths[:, 1:-1]].sum(axis=1),
    )
    requests = model.Requests(model.Places(np.arange(size), 0, 0), demand=demand, service=5)
    return model.Day(requests, fleet, minutes)


def test_an_exactly_full_fleet_mostly_serves_everything():
    assert sum(bool(search(full_day(seed)).unserved) for seed in range(16)) <= 3


def test_a_route_that_is_feasible_only_from_a_later_departure_is_found():
    """From the shift's start, the break falls before the first stop and makes that late."""
    lunch = {"break_minutes": 30, "break_earliest": 0, "break_latest": 40}
    flexible = {"flexible_departure": True, "max_duty_minutes": 45}
    day = street([20], fleet=lunch | flexible, latest=55, service=5, hard_deadlines=True)
    assert search(day).routes[0].start == pytest.approx(30)


@pytest.mark.parametrize(
    ("positions", "fleet", "requests", "cause"),
    [
        ([50], {}, {"latest": 20}, Cause.TOO_FAR),
        ([10], {}, {"latest": 20, "ready_at": 30}, Cause.NOT_READY),
        ([10, -10], {}, {"latest": 15}, Cause.TOO_FEW_VANS),
        (
            [10, 20],
            {"flexible_departure": True, "max_duty_minutes": 100},
            {"earliest": [0, 300], "latest": [30, 400]},
            Cause.DUTY_LIMIT,
        ),
        (
            [20],
            {"break_minutes": 30, "break_earliest": 5, "break_latest": 40},
            {"latest": 25},
            Cause.BREAK,
        ),
    ],
)
def test_each_late_stop_has_its_cause(positions, fleet, requests, cause):
    day = street(positions, fleet=fleet, **requests)
    assert list(late_causes(day, search(day), model.Weights()).values()) == [cause]


@every_method
def test_a_van_keeps_within_its_range(method):
    plain = street([30, 5], couriers=2, pinned_to=["", "k0"])
    plain.fleet.max_km[:] = 20, math.inf
    day = model.Day(plain.requests, plain.fleet, plain.minutes, plain.minutes)
    assert solve(day, method).stop_lists == [[1], [0]]
    (breach,) = find_breaches(day, timetable(day, [[0, 1], []]))
    assert (breach.rule, breach.value, breach.limit) == ("max_km", 60, 20)


@every_method
@pytest.mark.parametrize(("limit", "by"), [(math.inf, 360), (270, 270)])
def test_a_break_with_no_window_falls_within_the_work(method, limit, by):
    fleet = {"break_minutes": 30, "max_work_minutes": limit, "flexible_departure": True}
    day = street([2] * 7, shift=(0, 900), fleet=fleet, earliest=300, service=60)
    found = solve(day, method)
    (route,) = found.routes
    assert (model.find_faults(day, found), len(route.visits)) == ([], 7)
    assert route.start + 120 < route.break_start <= route.start + by
    assert 0 < route.finish - route.break_start - 30 <= by


@every_method
def test_a_courier_leaves_early_enough_for_the_break_to_divide_the_work(method):
    """The cheapest departure would put a break with this window before all of it."""
    lunch = {"break_minutes": 30, "break_earliest": 180, "break_latest": 300}
    fleet = lunch | {"max_work_minutes": 240, "flexible_departure": True}
    day = street([2] * 7, shift=(0, 780), fleet=fleet, earliest=[0] * 6 + [660], service=55)
    found = solve(day, method)
    assert (model.find_faults(day, found), found.unserved) == ([], {})
    assert sum(visit.start > found.routes[0].break_start for visit in found.routes[0].visits) <= 4


def test_a_short_route_has_no_break_without_a_window():
    assert search(street([5], fleet={"break_minutes": 30})).routes[0].break_start is None


@every_method
def test_a_pair_waits_before_its_pick_up(method):
    times = {"earliest": [0, 0, 240], "latest": [10, math.inf, 300], "service": 5}
    day = street([5, 10, 20], pair=["", "p", "p"], pickup=[0, 1, 0], **times)
    found = solve(day, method, published={})
    assert model.find_faults(day, found) == []
    assert [(v.start, v.wait) for v in found.routes[0].visits] == [(5, 0), (225, 210), (240, 0)]


@pytest.mark.slow
def test_a_large_day_has_the_same_routes_on_any_number_of_threads():
    size = {"days": 1, "customers": 9000, "requests_per_day": 1500, "couriers": 16}
    firm = model.generate_firm(model.GeneratorParams(**size))
    day = model.Day.build(firm.days[0], firm.fleet, firm.travel)
    built, one, two = (search(day, effort=e, threads=n) for e, n in ((1e-6, 1), (0.3, 1), (0.3, 2)))
    assert one.stop_lists == two.stop_lists
    assert (one.unserved, lateness(one)) == ({}, {})
    assert model.measure([one]).avoidable_minutes < 0.8 * model.measure([built]).avoidable_minutes


@pytest.mark.slow
def test_a_large_day_starts_from_the_usual_couriers():
    size = {"days": 1, "customers": 9000, "requests_per_day": 1500, "couriers": 60}
    firm = model.generate_firm(model.GeneratorParams(**size))
    day = model.Day.build(firm.days[0], firm.fleet, firm.travel)
    stops = len(day.requests)
    usual = np.argsort(np.argsort(day.requests.places.lon)) * len(day.fleet) // stops

    def priced(problem):
        return with_nodes(problem, slice(stops), usual_courier=usual, courier_price=10.0)

    options = {"weights": model.Weights(), "on_time": 0.5, "effort": 1e-6, "seed": [0]}
    found = search_from(day, [[] for _ in day.fleet.couriers], priced, DAY, **options)
    kept = sum((usual[list(own)] == k).sum() for k, own in enumerate(found.stop_lists))
    assert kept > 0.95 * stops
