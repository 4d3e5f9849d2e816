"""Ranges that are corrected by real errors, on synthetic routes with pauses that no model knows."""

from dataclasses import replace

import numpy as np

import rvrp_model as model
from rvrp_model.estimation import PastRoute, ServiceTimes, learn_errors, ranges_held
from rvrp_model.problem import Traffic

TRAVEL, TIMES, TRAFFIC = model.GreatCircle(30), ServiceTimes({"": [5]}), Traffic(spread=0.15)
STOPS = model.Requests(model.Places(list("abcdefghijkl"), 52 + np.arange(12) / 50, 5), service=5)
VAN = model.Fleet(["k"], model.Places(["depot"], 52, 5), shift_start=480, shift_end=1200)


def days(count, seed, departure=np.nan):
    """One leg in ten holds a pause, and the courier leaves up to an hour after 08:00."""
    random, leg = np.random.default_rng(seed), TRAVEL.minutes(STOPS.places, STOPS.places)[0, 1]
    steps = 5 + leg * random.gamma(20, 0.05, (count, 12))
    steps += random.exponential(30, steps.shape) * (random.random(steps.shape) < 0.1)
    steps[:, 0] = 480 + random.uniform(0, 60, count)
    return [[PastRoute(STOPS, VAN, [*range(12)], own, departure)] for own in steps.cumsum(axis=1)]


def held(traffic, departure=np.nan):
    routes = [route for (route,) in days(150, 1, departure)]
    return ranges_held(routes, traffic, TIMES, TRAVEL, 0.95).share


def test_corrected_ranges_hold_where_lognormal_ones_do_not():
    errors = learn_errors(days(100, 0), TRAFFIC, TIMES, TRAVEL)
    assert max(held(TRAFFIC), errors.held) < 0.7
    assert 0.92 < held(replace(TRAFFIC, errors=errors)) < 0.98


def test_published_routes_also_show_how_late_couriers_leave():
    errors = learn_errors(days(100, 0, 480.0), TRAFFIC, TIMES, TRAVEL)
    assert 0.92 < held(replace(TRAFFIC, errors=errors), 480.0) < 0.99


def test_a_few_days_correct_nothing():
    assert learn_errors(days(4, 0), TRAFFIC, TIMES, TRAVEL) is None
