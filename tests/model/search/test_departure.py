"""The cheapest departure against a search over every minute, and on cases worked on paper."""

import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model import search as engine
from rvrp_model.estimation import ServiceTimes, forecast
from rvrp_model.problem import Traffic
from rvrp_model.routes import timetable
from support.days import aim, habits, random_day, street
from support.methods import TRAVEL, every_method, solve
from support.plain_route import plain_route

FLEXIBLE = {"flexible_departure": True}


def random_route(seed):
    """Stops roughly in the order of their windows, so that there is a choice to make."""
    random = np.random.default_rng(seed)
    size = int(random.integers(1, 9))
    earliest = np.sort(random.uniform(30, 400, size)) * (random.random(size) < 0.7)
    latest = np.maximum.accumulate(earliest) + random.uniform(0, 120, size)
    opens = random.uniform(0, 300)
    lunch = {
        "break_minutes": 30,
        "break_earliest": opens,
        "break_latest": opens + random.uniform(30, 120),
    }
    day = street(
        random.uniform(-15, 15, size),
        shift=(10, random.uniform(430, 560)),
        fleet=FLEXIBLE | (lunch if random.random() < 0.5 else {}),
        earliest=earliest,
        latest=np.where(random.random(size) < 0.7, latest, math.inf),
        service=random.uniform(0, 20, size),
        hard_deadlines=random.random() < 0.3,
    )
    day.requests.service_deviation[:] = random.uniform(0, 12, size) * (random.random() < 0.5)
    weights = model.Weights(wait=random.choice([0, 0.4, 1, 3]), late=random.choice([0, 0.3, 1, 5]))
    usual = random.uniform(0, 500, size), random.uniform(0, 1.5, size) * (random.random() < 0.5)
    last = random.uniform(0, 500, size), random.uniform(0, 1.5, size) * (random.random() < 0.4)
    if seed >= 500:
        day.fleet.traffic = Traffic(spread=random.uniform(0, 0.6), common=seed % 3 / 2)
    return day, weights, usual + last


@pytest.mark.slow
def test_no_minute_is_cheaper_and_none_before_it_is_as_cheap():
    later = 0
    for seed in range(800):
        day, weights, usual = random_route(seed)
        order = list(range(len(day.requests)))
        problem = engine.pack_problem(day, weights)
        problem = engine.with_nodes(problem, order, usual_start=usual[0], time_price=usual[1])
        problem = engine.with_nodes(problem, order, last_start=usual[2], shift_price=usual[3])
        (chosen,) = engine.cheapest_departures(
            engine.with_margins(problem, day.requests, 0.9), [order]
        )
        found = plain_route(day, 0, order, chosen, weights, usual, 0.9)
        assert chosen >= 10
        later += chosen > 10
        if plain_route(day, 0, order, chosen).overrun > 1e-6:  # no departure can mend this route
            found = plain_route(day, 0, order, chosen)
            assert found.overrun <= plain_route(day, 0, order, 10).overrun + 1e-6, seed
            continue
        for minute in range(10, int(day.fleet.shift_end[0])):
            other = plain_route(day, 0, order, minute, weights, usual, 0.9)
            if other is not None and other.overrun <= found.overrun + 1e-9:
                assert other.overrun >= found.overrun - 1e-6, (seed, minute)
                assert other.cost >= found.cost - 1e-5, (seed, minute)
                assert minute > chosen - 0.01 or other.cost > found.cost + 1e-10, (seed, minute)
    assert later > 400


def test_insertion_with_flexible_departures_makes_the_choices_of_a_plain_one():
    def cost(day, courier, order):
        """In whole minutes, so the cheapest departure is a whole minute too."""
        if day.requests.demand[order].sum() > day.fleet.capacity[courier]:
            return math.inf
        leaves = range(int(day.fleet.shift_start[courier]), 160)
        ways = [
            plain_route(day, courier, order, minute, model.Weights(drive=1.001, late=1))
            for minute in leaves
        ]
        return min((way.cost for way in ways if not way.overrun), default=math.inf)

    for seed in range(25):
        day = random_day(seed, 5, flexible=True)
        day.minutes[np.isinf(day.minutes)] = 50
        for times in (
            day.minutes,
            day.fleet.shift_start,
            day.requests.earliest,
            day.requests.latest,
            day.requests.service,
        ):
            times[:] = times.round()
        day.fleet.shift_end[:] = day.fleet.shift_end.round()
        stop_lists = [[] for _ in day.fleet.couriers]
        for _ in range(5):
            before = [cost(day, k, order) for k, order in enumerate(stop_lists)]
            added, i, k, at = min(
                (
                    round(
                        cost(day, k, [*order[:at], i, *order[at:]])
                        - before[k]
                        + day.requests.service[i],
                        6,
                    ),
                    i,
                    k,
                    at,
                )
                for i in set(range(5)).difference(*stop_lists)
                for k, order in enumerate(stop_lists)
                for at in range(len(order) + 1)
            )
            if added < math.inf:
                stop_lists[k].insert(at, i)
        assert (
            model.independent_insertion(day, weights=model.Weights(late=1)).stop_lists == stop_lists
        ), seed


@every_method
def test_time_at_the_depot_is_neither_waiting_nor_duty(method):
    day = street([10], fleet=FLEXIBLE, earliest=300, latest=360, service=5)
    found = solve(day, method)
    assert (found.routes[0].start, found.routes[0].finish, found.routes[0].wait) == (290, 315, 0)
    assert model.measure([found]).duty_minutes == 25


@every_method
def test_an_idle_courier_goes_rather_than_a_stop_being_late(method):
    window = {"earliest": 400, "latest": 410, "service": 5}
    late = [
        model.measure(
            [
                solve(
                    street([30, -30], couriers=2, fleet=fleet, **window),
                    method,
                    model.MasterPlan({}),
                    {},
                )
            ]
        ).late_minutes
        for fleet in ({}, FLEXIBLE)
    ]
    assert late == [0, 0]


@pytest.mark.parametrize(
    ("weights", "start"),
    [(model.Weights(), 40), (model.Weights(late=0.5), 180), (model.Weights(wait=0), 0)],
)
def test_waiting_is_traded_for_lateness_only_where_that_is_cheaper(weights, start):
    day = street([10, 20], fleet=FLEXIBLE, earliest=[0, 200], latest=[50, 300])
    assert timetable(day, [[0, 1]], weights=weights).routes[0].start == pytest.approx(start)


def test_a_courier_leaves_to_meet_the_usual_time():
    plan = model.SearchPlan(
        model.MasterPlan({}), habits(["c0"], ["k0"], start=240, time_price=0.01), aim()
    )
    day = street([10], fleet=FLEXIBLE)
    assert model.search_day(day, plan, TRAVEL, effort=0.1).routes[0].start == pytest.approx(230)


@every_method
def test_a_hard_deadline_keeps_its_margin(method):
    """The wait at the second stop is all that absorbs a long service at the first."""
    day = street(
        [10, 20],
        fleet=FLEXIBLE,
        earliest=[0, 200],
        latest=[190, 200],
        service=10,
        hard_deadlines=True,
    )
    day.requests.service_deviation[0] = 10
    assert solve(day, method).routes[0].start == pytest.approx(170 - 16.4485, abs=1e-3)


def test_a_courier_who_leaves_after_the_breaks_window_has_had_it():
    lunch = {"break_minutes": 30, "break_earliest": 100, "break_latest": 160}
    day = street([10], fleet=FLEXIBLE | lunch, earliest=400)
    schedule = timetable(day, [[0]])
    route = schedule.routes[0]
    assert (route.break_start, route.start, route.wait) == (130, 390, 0)
    assert model.find_faults(day, schedule) == []


@pytest.mark.parametrize(
    ("flexible", "departure", "fault"),
    [
        (True, 40, "k0 leaves before the shift's start"),
        (False, 60, "k0 does not leave at the shift's start"),
    ],
)
def test_the_checker_refuses_a_departure_that_is_not_allowed(flexible, departure, fault):
    day = street([10], shift=(50, 500), fleet={"flexible_departure": flexible})
    assert model.find_faults(day, timetable(day, [[0]], departures=[departure])) == [fault]


def test_the_forecast_starts_from_the_departure():
    day = street([10], fleet=FLEXIBLE, latest=100)
    schedule = timetable(day, [[0]], departures=[95])
    found = forecast(day, schedule, ServiceTimes({"c0": [1]}))
    assert (found.start_from[0], found.on_time[0]) == (105, 0)
