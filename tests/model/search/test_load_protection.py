"""Protected trips, against enumeration and against sampled loads."""

import itertools
import time

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.problem import LoadErrors, UncertaintySet, trips_of
from rvrp_model.routes import load_risks, timetable
from rvrp_model.search.improve import _searched
from support.days import street
from support.methods import every_method, solve

Z = 1.645


def uncertain(seed, capacity, couriers, protection=Z, way="demand", **fleet):
    random = np.random.default_rng(seed)
    loads = random.uniform(10, 30, 7)
    day = street(
        random.uniform(5, 40, 7).tolist(),
        couriers=couriers,
        shift=(0, 900),
        capacity=capacity * loads.sum(),
        fleet=fleet,
        **{way: loads},
    )
    day.requests.load_errors = LoadErrors(
        kinds=("",),
        bias=np.zeros((7, 1)),
        own=(loads * random.uniform(0.1, 0.4, 7))[:, None],
        common=0.08 * loads[:, None],
        scenarios=random.normal(0, 2, (7, 1, 4)),
        protection=protection,
        is_estimated=np.ones(7, bool),
    )
    return day, loads


def sampled_overloads(day, loads, schedule):
    errors, random = day.requests.load_errors, np.random.default_rng(0)
    real = loads + random.normal(size=(20_000, 7)) * errors.own[:, 0]
    real += random.normal(size=(20_000, 1)) * errors.common[:, 0]
    trips = [trip for order in schedule.stop_lists for trip in trips_of(order)]
    return [(real[:, trip].sum(axis=1) > day.fleet.capacity[0]).mean() for trip in trips]


@every_method
@pytest.mark.parametrize(
    "rules", [{"couriers": 4}, {"couriers": 4, "way": "pickup"}, {"couriers": 1, "max_trips": 4}]
)
def test_every_trip_fits_with_the_chance_that_is_asked(method, rules):
    for seed in range(4):
        day, loads = uncertain(seed, 0.55, **rules, fixed_cost=50)
        found = solve(day, method)
        assert (found.unserved, model.find_faults(day, found)) == ({}, [])
        assert max(sampled_overloads(day, loads, found)) < 0.055
        assert all(risk.is_protected for risk in load_risks(day, found))


@every_method
@pytest.mark.parametrize("kind", UncertaintySet)
def test_a_set_holds_each_trip_for_its_summed_deviations(method, kind):
    worst = {"hull": np.max, "box": lambda sums: np.abs(sums).sum(), "ellipsoid": np.linalg.norm}
    for seed in range(4):
        day, loads = uncertain(seed, 0.52, 5, kind)
        found = solve(day, method)
        assert not found.unserved
        for trip in filter(None, found.stop_lists):
            sums = day.requests.load_errors.scenarios[trip, 0].sum(axis=0)
            assert loads[trip].sum() + worst[kind](sums) <= day.fleet.capacity[0] + 1e-3


def test_a_trip_is_protected_as_a_whole_and_not_each_customer_at_its_worst():
    day, loads = uncertain(0, 1.3, 2)
    errors = day.requests.load_errors
    assert (loads + Z * np.hypot(errors.own, errors.common)[:, 0]).sum() > day.fleet.capacity[0]
    assert sum(map(bool, solve(day, "search").stop_lists)) == 1


@every_method
def test_a_margin_leaves_no_order_out(method):
    for seed in range(10):
        day, _ = uncertain(seed, 0.54, 2)
        found = solve(day, method)
        assert found.unserved or not all(risk.is_protected for risk in load_risks(day, found))
        day.requests.load_errors = None
        assert len(found.unserved) <= len(solve(day, method).unserved)


@pytest.mark.parametrize("protection", [Z, UncertaintySet.BOX])
def test_a_short_fleet_has_about_the_least_expected_unmet_load(protection):
    for seed in range(6):
        day, _ = uncertain(seed, 0.54, 2, protection)

        def unmet(stop_lists, day=day):
            schedule = timetable(day, stop_lists, departures=[0, 0])
            return sum(risk.unmet[""] for risk in load_risks(day, schedule))

        least = min(
            unmet([[i for i in range(7) if owners[i] == k] for k in range(2)])
            for owners in itertools.product([0], *[[0, 1]] * 6)
        )
        assert unmet(solve(day, "search").stop_lists) <= 1.05 * least, seed


def test_one_customer_who_cannot_be_protected_costs_the_others_nothing():
    day, _ = uncertain(0, 0.55, 5)
    day.requests.load_errors.own[0] = 100
    found = solve(day, "search")
    risks = zip(found.stop_lists, load_risks(day, found), strict=True)
    assert [order for order, risk in risks if not risk.is_protected] == [[0]]


@pytest.mark.parametrize(("capacity", "couriers"), [(0.54, 2), (0.55, 4)])
def test_both_searches_keep_to_one_time_budget(monkeypatch, capacity, couriers):
    def recorded(*arguments, deadline, **options):
        deadlines.append(deadline)
        return _searched(*arguments, deadline=deadline, **options)

    deadlines, (day, _) = [], uncertain(0, capacity, couriers)
    monkeypatch.setitem(_searched.__globals__, "_searched", recorded)
    solve(day, "search", seconds=0.1)
    first, second = deadlines
    assert first < second <= time.monotonic()
