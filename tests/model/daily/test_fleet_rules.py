"""A real fleet's rules on every method: on days that mix them, and on paper."""

import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model import Reason, exact
from rvrp_model.daily import amend
from rvrp_model.estimation import ServiceTimes, forecast
from rvrp_model.problem import RELOAD
from rvrp_model.routes import Reload, shortages, tally, timetable
from support.days import fits_somewhere, random_day, random_master, street
from support.fleets import insertions, mixed_day, optimum, route_cost, trips_of, value_of
from support.methods import METHODS, TRAVEL, every_method, solve

pytestmark = pytest.mark.slow  # the first compiles the kernels again


def routed(day, method="search", **options):
    schedule = solve(day, method, **options)
    assert model.find_faults(day, schedule) == []
    return schedule


@every_method
def test_mixed_rules_hold_and_nothing_that_fits_is_left_out(method):
    for seed in range(METHODS.index(method), 400, len(METHODS)):
        day = mixed_day(seed, size=3 + seed % 11, couriers=1 + seed % 3)
        day.requests.service_deviation[:] = 3 * (seed % 7 == 0)
        schedule = solve(day, method, random_master(day, seed))
        assert model.find_faults(day, schedule) == [], seed
        for request in schedule.unserved:
            fits = (route_cost(day, k, trips) for k, trips in insertions(day, schedule, request))
            assert min(fits, default=math.inf) == math.inf, (seed, request)


@every_method
def test_the_further_rules_go_with_priorities_pins_and_closed_roads(method):
    for seed in range(METHODS.index(method), 400, len(METHODS)):
        day = random_day(seed, rules=True, flexible=seed % 2)
        day.fleet.max_stops[:], day.requests.service_deviation[:] = 99, 4 * (seed % 3 == 0)
        schedule = solve(day, method, random_master(day, seed))
        assert model.find_faults(day, schedule) == [], seed
        assert not any(fits_somewhere(day, schedule.stop_lists, i) for i in schedule.unserved), seed


def test_the_search_finds_the_optimum_of_tiny_mixed_days():
    reached = []
    for seed in range(60):
        day = mixed_day(seed)
        schedule = model.search_day(day, None, TRAVEL, weights=model.Weights(late=1))
        assert model.find_faults(day, schedule) == [], seed
        (left, cost), (fewest, least) = value_of(day, schedule), optimum(day)
        # The enumeration leaves on the half minute, which can cost it a little.
        assert (left, cost) > (fewest, least - 1), seed
        reached.append(left == fewest and cost <= least + 0.01)
    assert np.mean(reached) >= 0.95


def test_the_departure_is_as_cheap_as_any_on_a_grid():
    checked = 0
    for seed in range(300):
        day = mixed_day(seed, size=8)
        schedule = model.independent_insertion(day, weights=model.Weights(late=1))
        grid = [route_cost(day, k, trips_of(o)) for k, o in enumerate(schedule.stop_lists) if o]
        if day.fleet.flexible_departure and sum(grid) < math.inf:
            checked += 1
            assert value_of(day, schedule)[1] <= sum(grid) + 0.01, seed
    assert checked > 100


@every_method
def test_each_named_capacity_binds(method):
    fleet = {"capacities": {"kg": 100, "pallets": 3}}
    loads = {"kg": [10, 10], "pallets": [2, 2], "other": [99, 99]}
    assert sorted(
        routed(street([5, 6], couriers=2, fleet=fleet, demands=loads), method).stop_lists
    ) == [[0], [1]]


@every_method
def test_a_collection_waits_until_there_is_room(method):
    day = street([1, 9], capacity=10, demand=[0, 8], pickup=[8, 0], latest=[1, 99])
    schedule = routed(day, method)
    assert schedule.stop_lists == [[1, 0]]
    assert tally(day, schedule, TRAVEL)[0].loads[""].tolist() == [8, 0, 8]


@every_method
@pytest.mark.parametrize(("demand", "loads"), [(0, [0, 5, 0]), (3, [0, 5, 2]), (7, [2, 7, 0])])
def test_a_pair_is_picked_up_first_and_hands_over_its_load(method, demand, loads):
    day = street([2, 9], capacity=7, pair="p", pickup=[0, 5], demand=[demand, 0], latest=[2, 99])
    schedule = routed(day, method)
    assert schedule.stop_lists == [[1, 0]]
    assert tally(day, schedule, TRAVEL)[0].loads[""].tolist() == loads


@pytest.mark.parametrize(
    ("at", "start", "late"), [(5, 10, 0), (20, 20, 0), (21, 50, 0), (70, 70, 10)]
)
def test_between_two_windows_the_courier_waits(at, start, late):
    (visit,) = routed(street([at], windows=[[(50, 60), (10, 20)]])).routes[0].visits
    assert (visit.start, visit.late) == (start, late)


@every_method
def test_a_second_trip_is_loaded_once_its_goods_are_ready(method):
    fleet = {"max_trips": 2, "reload_minutes": 15}
    day = street([10, 10], shift=(0, 140), capacity=5, demand=5, ready_at=[100, 7], fleet=fleet)
    (route,) = routed(day, method).routes
    assert (route.start, [visit.request for visit in route.visits]) == (7, [1, 0])
    assert route.reloads == (Reload(trip=2, drive=10, arrival=27, start=100, departure=115),)
    assert (route.drive, route.wait, route.finish) == (40, 73, 135)


@every_method
@pytest.mark.parametrize(("returns", "minutes"), [(True, 30), (False, 20)])
def test_a_route_ends_elsewhere_and_an_idle_courier_stays(method, returns, minutes):
    places, garage = model.Places(["a", "b"], 0, 0), model.Places(["garage"], 0, 0)
    hours = {"shift_start": 0, "shift_end": [99, 1]}
    fleet = model.Fleet(["k0", "k1"], places.take([0]), ends=garage, returns=returns, **hours)
    at = np.array([10.0, 20, 0, 0, 30, 30])
    schedule = routed(model.Day(model.Requests(places), fleet, np.abs(at[:, None] - at)), method)
    assert schedule.stop_lists == [[0, 1], []]
    assert [route.drive for route in schedule.routes] == [minutes, 0]


@every_method
@pytest.mark.parametrize("limit", [{"max_stops": 1}, {"max_duty_minutes": 35}])
def test_a_limit_takes_a_second_courier(method, limit):
    day = street([10, 10], couriers=2, service=10, fleet=limit)
    assert sorted(routed(day, method).stop_lists) == [[0], [1]]


@pytest.mark.parametrize(
    ("far", "stop_lists", "cost"), [(10, [[0], []], 50), (100, [[], [0]], 280)]
)
def test_money_chooses_the_vehicle(far, stop_lists, cost):
    fleet = model.Fleet(
        ["k0", "k1"],
        model.Places(["depot"], 0, 0),
        shift_start=0,
        shift_end=999,
        fixed_cost=[10, 80],
        cost_per_km=[2, 0],
        cost_per_hour=60,
    )
    minutes = np.array([[0, far, far], [far, 0, 0], [far, 0, 0]], float)
    day = model.Day(model.Requests(model.Places(["a"], 0, 0)), fleet, minutes, minutes / 2)
    schedule = routed(day)
    assert schedule.stop_lists == stop_lists
    assert sum(tally.cost for tally in tally(day, schedule, TRAVEL)) == cost


def test_the_speed_changes_on_the_way_and_leaving_later_never_arrives_earlier():
    day = street([15], fleet={"speed_factor": 0.5, "rush": [(10, 30, 2.0)]})
    left = np.arange(0.0, 40)
    arrivals = [timetable(day, [[0]], departures=[t]).routes[0].visits[0].arrival for t in left]
    assert (arrivals[0], arrivals[10], arrivals[20], arrivals[30]) == (40, 50, 55, 60)
    assert (np.diff(arrivals) > 0).all()


def test_a_courier_who_may_choose_leaves_after_the_rush():
    day = street([15], fleet={"rush": [(0, 100, 2.0)], "flexible_departure": True})
    assert routed(day).routes[0].start == pytest.approx(100)


@pytest.mark.parametrize("method", [model.independent_insertion, model.search_day])
def test_balance_shares_out_ten_stops_that_one_courier_could_serve(method):
    day, plan = street(range(10, 20), couriers=2, service=40), (None, TRAVEL)
    plan = plan if method is model.search_day else ()
    sizes = (
        sorted(map(len, method(day, *plan, weights=model.Weights(balance=share)).stop_lists))
        for share in (0, 1)
    )
    assert list(sizes) == [[0, 10], [5, 5]]


@pytest.mark.parametrize(
    ("reason", "given"),
    [
        (Reason.PAIR_INCOMPLETE, {"pair": ["p", "q"], "pickup": [1, 0]}),
        (Reason.PAIR_INCOMPLETE, {"pair": "p"}),
        (Reason.PAIR_SPLIT, {"pair": "p", "pickup": [1, 0], "pinned_to": ["k0", "k1"]}),
        (Reason.NO_SKILL, {"pair": "p", "pickup": [1, 0], "skills": [[], ["cold"]]}),
        (Reason.TOO_HEAVY, {"pickup": 6, "capacity": 5}),
        (Reason.TOO_HEAVY, {"demands": {"kg": 6}, "fleet": {"capacities": {"kg": 5}}}),
        (Reason.TOO_MANY_STOPS, {"pair": "p", "pickup": [1, 0], "fleet": {"max_stops": 1}}),
        (Reason.NOT_READY, {"ready_at": 990}),
        (Reason.DUTY_TOO_LONG, {"fleet": {"max_duty_minutes": 19}}),
        (Reason.NO_SHIFT_FITS, {"fleet": {"speed_factor": 0.01}}),
    ],
)
def test_each_rule_has_its_reason(reason, given):
    assert routed(street([10, 10], couriers=2, **given)).unserved == {0: reason, 1: reason}


@pytest.mark.parametrize(
    ("short_of", "given"),
    [
        ("load", {"demand": 4, "capacity": 5, "fleet": {"max_trips": 2}}),
        ("load", {"pickup": 2, "capacity": 5}),
        ("stops", {"fleet": {"max_stops": 2}}),
        ("duty", {"service": 10, "fleet": {"max_duty_minutes": 45}}),
        ("time", {"demand": 4, "capacity": 5, "shift": (0, 50), "fleet": {"max_trips": 3}}),
    ],
)
def test_what_was_short(short_of, given):
    day = street([10, 10, 10], **given)
    assert [*shortages(day, routed(day)).values()] == [short_of]


def test_a_late_order_joins_a_published_trip_or_makes_another():
    fleet = {"max_trips": 3, "flexible_departure": True}
    day = street(
        [10, 20, 19, 5], capacity=5, demand=[5, 3, 2, 1], ready_at=[0, 0, 0, 300], fleet=fleet
    )
    schedule = amend(day, {"k0": [0, RELOAD, 1]}, TRAVEL, departures={"k0": 8.0})
    assert model.find_faults(day, schedule) == []
    assert [set(trip) for trip in trips_of(schedule.stop_lists[0])] == [{0}, {1, 2}, {3}]
    assert schedule.routes[0].start == 8


@pytest.mark.parametrize("fleet", [{}, {"max_stops": 9}])
def test_published_trips_become_one_when_the_courier_may_no_longer_reload(fleet):
    day = street([1, 2, 3], fleet=fleet)
    assert amend(day, {"k0": [2, RELOAD, 0, RELOAD, 1]}, TRAVEL).stop_lists == [[2, 0, 1]]


def test_the_forecast_counts_reloads():
    day = street([10, 10], capacity=5, demand=5, fleet={"max_trips": 2, "reload_minutes": 15})
    schedule = timetable(day, [[1, RELOAD, 0]])
    found = forecast(day, schedule, ServiceTimes({"": [0.0]}))
    assert found.start_from.tolist() == [45, 10]


@pytest.mark.parametrize("fleet", [{}, {"max_stops": 9}])
def test_a_tight_fleet_is_packed_through_overloaded_plans(fleet):
    random = np.random.default_rng(0)
    loads = [
        np.diff([0, *np.sort(random.choice(range(1, 100), 2, replace=False)), 100])
        for _ in range(12)
    ]
    given = {"couriers": 12, "capacity": 101, "demand": [*np.ravel(loads), 500], "fleet": fleet}
    day = street(random.uniform(-50, 50, 37), **given)
    assert model.search_day(day, None, TRAVEL).unserved == {36: Reason.TOO_HEAVY}


@pytest.mark.parametrize("fleet", [{"max_trips": 2}, {"capacities": {"kg": 1}}])
def test_the_exact_models_refuse_rules_that_they_do_not_know(fleet):
    with pytest.raises(ValueError, match="exact models know"):
        exact.solve_day(street([1, 2], fleet=fleet))
