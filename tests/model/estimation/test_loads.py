"""Estimates of unknown loads, on synthetic histories whose truth is known."""

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.estimation import PastLoads, Visits
from rvrp_model.estimation.load_model import LoadModel
from rvrp_model.problem import UncertaintySet

DEMAND, PICKUP = ("demand", ""), ("pickup", "")


def visits(customers, days, gaps=np.nan):
    customers, days, gaps = np.broadcast_arrays(np.array(customers), days, gaps)
    return Visits(customers, days, gaps * 1.0, np.ones(len(days)), np.full((len(days), 2), np.nan))


def history(seed, days, mondays=1.0, power=0.0):
    """Sixty customers, each on half of the days. A day's loads are 10% off together."""
    random, levels = np.random.default_rng(seed), 50 + 5.0 * np.arange(60)
    day, customer = np.nonzero(random.random((days, 60)) < 0.5)
    gaps = random.integers(1, 6, len(day))
    mean = levels[customer] * np.where(day % 7 == 0, mondays, 1) * (gaps / 3) ** power
    real = mean * random.lognormal(-0.005, 0.1, days)[day] * random.gamma(16, 1 / 16, len(day))
    return visits(customer, day, gaps), real, mean


@pytest.mark.parametrize(("mondays", "power"), [(1, 0), (1.5, 0), (1, 0.7), (1.5, 0.7)])
def test_the_weekday_and_the_gap_count_as_far_as_they_matter(mondays, power):
    past, real, mean = history(0, 63, mondays, power)
    found = LoadModel(past, real, 60).estimate(past)
    assert np.abs(found.mean / mean - 1).mean() < 0.06
    assert 0.08 < (found.common / found.mean).mean() < 0.14


def test_a_trips_stated_chance_holds_on_unseen_days():
    overloads = []
    for seed in range(12):
        past, real, _ = history(seed, 160)
        known = np.flatnonzero(past.days < 60)
        found = LoadModel(past.take(known), real[known], 60).estimate(past)
        for day in range(60, 160):
            trip = np.flatnonzero(past.days == day)[:12]
            deviation = np.hypot(np.linalg.norm(found.own[trip]), found.common[trip].sum())
            overloads.append(real[trip].sum() > found.mean[trip].sum() + 1.645 * deviation)
    assert 0.03 < np.mean(overloads) < 0.07


def estimated(ordered, served, customers, today, protection=1.645, **given):
    loads = PastLoads(visits(customers, np.arange(len(customers)) // 2), 3, ordered, served)
    requests = model.Requests(model.Places(list(map(str, today)), 0, 0), **given)
    return loads.estimated(requests, visits(today, 99), requests.demand == 0, protection)


def test_each_keeps_its_own_way_and_a_newcomer_is_like_the_fleet():
    unknown = np.full(8, np.nan)
    served = {DEMAND: np.tile([10, np.nan], 4), PICKUP: np.tile([np.nan, 30], 4)}
    found = estimated(dict.fromkeys(served, unknown), served, [0, 1] * 4, [0, 1, 2])
    assert found.demand == pytest.approx([10, 0, 5])
    assert found.pickup == pytest.approx([0, 30, 15])


def test_ordered_loads_stay_and_are_uncertain_only_if_served_ones_differed():
    ordered = {DEMAND: np.full(8, 10.0)}
    assert estimated(ordered, ordered, [0, 1] * 4, [0], demand=20).load_errors is None
    found = estimated(ordered, {DEMAND: np.tile([15.0, 10], 4)}, [0, 1] * 4, [0, 1], demand=20)
    assert found.demand.tolist() == [20, 20]
    assert found.load_errors.bias[:, 0] == pytest.approx([10, 0], abs=1e-4)


def test_a_sets_scenarios_are_the_past_days():
    real = np.array([10.0, 20, 14, 18, 9, 31])
    found = estimated(
        {DEMAND: real}, {DEMAND: real * np.nan}, [0, 1] * 3, [0, 1], UncertaintySet.HULL
    )
    days = found.demand[:, None] + found.load_errors.scenarios[:, 0]
    assert days == pytest.approx(real.reshape(3, 2).T)


@pytest.mark.parametrize("real", [[5.0], [5.0, 5.0], [0.0, 5.0], [0.0, 0.0, 1e9]])
def test_the_shortest_histories_give_finite_estimates(real):
    past = visits(np.arange(len(real)), np.arange(len(real)) // 2)
    found = LoadModel(past, np.array(real), 4).estimate(visits([0, 1, 2, 3], 9, 1))
    assert np.isfinite(found).all()
    assert min(np.hypot(found.own, found.common)[-1], found.mean[-1]) > 0
