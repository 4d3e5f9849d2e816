import itertools

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model import exact
from rvrp_model.problem import UncertaintySet
from rvrp_model.routes import timetable
from support.days import random_day, route_figures

WEIGHTS = model.Weights(drive=1.5, wait=0.5, late=2, common_leg=0.8)
PARAMS = exact.ExactParams(weights=WEIGHTS, unserved=3000, cut=0.4)
TRAVEL = model.GreatCircle(20)
FLEET = model.Fleet(
    ["a", "b"],
    model.Places(["depot"], 0, 0),
    shift_start=0,
    shift_end=[70, 100],
    flexible_departure=False,
)


def plans(day):
    """Every way to route some of the requests, with its cost."""
    size, couriers = len(day.requests), range(len(day.fleet))
    for owners in itertools.product([*couriers, None], repeat=size):
        sets = [[i for i in range(size) if owners[i] == k] for k in couriers]
        for stop_lists in itertools.product(*map(itertools.permutations, sets)):
            figures = [route_figures(day, k, order) for k, order in enumerate(stop_lists)]
            if all(figures):
                yield stop_lists, np.sum(figures, axis=0) @ [1.5, 0.5, 2, 1]


def with_unserved(day):
    for stop_lists, cost in plans(day):
        yield stop_lists, cost + 3000 * (len(day.requests) - sum(map(len, stop_lists)))


def legs(day, stop_lists):
    names = [*day.requests.customers, *["depot"] * len(day.fleet)]
    paths = [[day.depot(k), *order, day.depot(k)] for k, order in enumerate(stop_lists) if order]
    return {
        (names[i], names[j]): day.minutes[i, j] for p in paths for i, j in itertools.pairwise(p)
    }


def history(seed):
    random = np.random.default_rng(seed)
    places = model.Places(list("wxyz"), *random.uniform(-0.05, 0.05, (2, 4)))
    return [
        model.Requests(
            places.take(np.sort(random.choice(4, 3, replace=False))),
            earliest=random.uniform(0, 30, 3),
            latest=random.uniform(30, 70, 3),
            service=random.uniform(2, 20, 3),
        )
        for _ in range(3)
    ]


def worst_day(days, cut, uncertainty="hull"):
    estimates = model.estimate(days, FLEET)
    rows = np.flatnonzero(estimates.probability > cut)
    return model.Day.build(estimates.worst_case(uncertainty).take(rows), FLEET, TRAVEL)


def assert_optimal(found, objective):
    assert found.status == "optimal"
    assert found.objective == pytest.approx(objective, abs=0.02)


def test_a_day_equals_enumeration():
    for seed in range(25):
        day = random_day(seed, size=seed % 6)
        costs, found = dict(with_unserved(day)), exact.solve_day(day, PARAMS)
        assert_optimal(found, min(costs.values()))
        assert_optimal(found, costs[tuple(map(tuple, found.schedule.stop_lists))])
        assert model.find_faults(day, found.schedule) == []


def test_a_day_with_flexible_departures_equals_enumeration():
    """Each plan is timed by the evaluator, with which the exact model shares nothing."""
    gains = []
    for seed in range(12):
        day = random_day(seed, size=4, flexible=True)
        costs, fixed = [], dict(with_unserved(day))
        for stop_lists, cost in fixed.items():
            routes = timetable(day, stop_lists, weights=WEIGHTS).routes
            before = [route_figures(day, k, order) for k, order in enumerate(stop_lists)]
            now = [(route.drive, route.wait, route.late) for route in routes]
            costs.append(cost + (np.sum(now, 0) - np.sum(before, 0)[:3]) @ [1.5, 0.5, 2])
        found = exact.solve_day(day, PARAMS)
        assert_optimal(found, min(costs))
        assert model.find_faults(day, found.schedule) == []
        gains.append(min(fixed.values()) - min(costs))
    assert max(gains) > 10


@pytest.mark.parametrize("uncertainty", list(UncertaintySet))
def test_the_robust_counterpart_equals_enumeration(uncertainty):
    for days in map(history, range(4)):
        params = exact.ExactParams(**vars(PARAMS) | {"uncertainty": uncertainty})
        found = exact.solve_robust(model.estimate(days, FLEET), FLEET, TRAVEL, params)
        assert_optimal(found, min(dict(with_unserved(worst_day(days, 0.4, uncertainty))).values()))


@pytest.mark.parametrize("seed", range(5))
def test_omitting_equals_enumeration(seed):
    days = history(seed)
    master, probability = worst_day(days, 0), model.estimate(days, FLEET).probability

    def objective(stop_lists, cost):
        def drive(names):
            kept = [
                [i for i in order if master.requests.customers[i] in names] for order in stop_lists
            ]
            return sum(legs(master, kept).values())

        skipped = drive(master.requests.customers) - min(drive(day.customers) for day in days)
        missed = probability.sum() - sum(probability[i] for order in stop_lists for i in order)
        return cost + 3000 * missed + 0.8 * skipped

    found = exact.solve_omitting(days, FLEET, TRAVEL, PARAMS)
    assert_optimal(found, min(objective(*plan) for plan in plans(master)))


@pytest.mark.parametrize("seed", range(5))
def test_rescheduling_equals_enumeration(seed):
    days = [model.Day.build(day, FLEET, TRAVEL) for day in history(seed)]
    master = worst_day(history(seed), 0.4)
    choices = [
        [(legs(day, stop_lists), cost) for stop_lists, cost in with_unserved(day)] for day in days
    ]

    def objective(stop_lists, cost):
        planned = legs(master, stop_lists)
        return cost + sum(
            min(own - 0.8 * sum(planned.get(leg, 0) for leg in driven) for driven, own in day)
            for day in choices
        )

    found = exact.solve_rescheduling(history(seed), FLEET, TRAVEL, PARAMS)
    assert_optimal(found, min(objective(*plan) for plan in with_unserved(master)))
    assert not any(map(model.find_faults, days, found.days))
