import math
from statistics import NormalDist

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.estimation import Logbook, ServiceTimes, TrafficEstimate, estimate_traffic, forecast
from rvrp_model.problem import Traffic
from rvrp_model.routes import timetable
from support.days import street
from support.roads import Roads

TRAVEL, DEPOT = model.GreatCircle(20), model.Places(["depot"], 0, 0)
TIMES = ServiceTimes({"": [5]})


def courier(**rules):
    return model.Fleet(["k"], DEPOT, shift_start=480, shift_end=1400, **rules)


def logbooks(roads, days=40, stops=40, change=lambda starts: starts, own=None, **columns):
    random, books = np.random.default_rng(1), []
    for _ in range(days):
        pace, logs = roads.a_day(), []
        for _ in range(3):
            places = model.Places(["c"] * stops, *random.uniform(-0.02, 0.02, (2, stops)))
            requests = model.Requests(places, service=random.uniform(1, 9, stops), **columns)
            starts = change(roads.starts(requests, DEPOT, 480, pace))
            logs.append(Logbook(requests, own or courier(), starts, starts + requests.service))
        books.append(logs)
    return books


def found(books):
    traffic = estimate_traffic(books, TRAVEL).found
    return traffic.factor, traffic.spread, traffic.common


@pytest.mark.parametrize("common", [0, 0.5, 1])
@pytest.mark.parametrize("change", [lambda starts: starts, np.floor], ids=["exact", "minutes"])
def test_the_estimate_is_what_the_roads_were(common, change):
    roads = Roads(TRAVEL, common=common)
    factor, spread, share = found(logbooks(roads, 400, 15, change))
    assert factor == pytest.approx(np.mean(roads.paces), abs=0.005)
    assert spread == pytest.approx(0.25, abs=0.02)
    assert share == pytest.approx(common, abs=0.06)


def later_from(stop, minutes):
    return lambda starts: starts + minutes * (np.arange(len(starts)) >= stop)


def with_gaps(starts):
    return np.where(np.arange(len(starts)) % 4 == 0, math.nan, starts)


@pytest.mark.parametrize(
    "other",
    [
        {},
        {"earliest": np.arange(40) // 8 * 150 + 480},
        {"change": with_gaps},
        {"change": later_from(20, 90)},
        {"change": later_from(20, 15), "own": courier(break_minutes=15)},
        {"change": later_from(20, 30), "own": courier(max_trips=2, reload_minutes=15)},
    ],
    ids=["plain", "waits", "missing times", "a long stop", "a break", "a reload"],
)
def test_only_driving_counts(other):
    factor, spread, _ = found(logbooks(Roads(TRAVEL, spread=0), 5, **other))
    assert (factor, spread) == pytest.approx((1.2, 0), abs=0.002)


@pytest.mark.parametrize("rules", [{"speed_factor": 1 / 1.5}, {"rush": [(0, 3000, 1.5)]}])
def test_what_the_fleet_allows_for_already_is_no_bias(rules):
    books = logbooks(Roads(TRAVEL, factor=1.5, spread=0), 5, own=courier(**rules))
    assert found(books)[0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("days", "stops", "legs"), [(0, 40, 0), (4, 40, 468), (6, 6, 90), (9, 1, 0)]
)
def test_too_few_legs_or_days_give_nothing(days, stops, legs):
    estimate = estimate_traffic(logbooks(Roads(TRAVEL, spread=0), days, stops), TRAVEL)
    assert (estimate.legs, estimate.is_too_few, estimate.for_planning()) == (legs, True, None)


def test_absurd_times_give_nothing():
    estimate = estimate_traffic(logbooks(Roads(TRAVEL, factor=0.01), 5), TRAVEL)
    assert (estimate.is_too_few, estimate.found) == (False, None)


def test_few_days_widen_the_common_part_as_in_a_prediction_interval():
    traffic = Traffic(factor=1.2, spread=0.2, common=1)
    estimate = TrafficEstimate(legs=500, days=5, found=traffic, factor_error=0.2 / 5**0.5)
    assert estimate.for_planning().spread == pytest.approx(0.2 * 2.776 / 1.96 * 1.2**0.5, rel=1e-3)


@pytest.mark.parametrize("common", [0, 1])
def test_a_range_widens_with_the_root_of_the_legs_or_with_the_legs(common):
    traffic = Traffic(spread=0.02, common=common)
    day = street(np.arange(1, 17) * 10.0, shift=(0, 320), fleet={"traffic": traffic}, latest=160)
    found = forecast(day, timetable(day, [range(16)]), TIMES, samples=20000)
    legs = np.arange(1, 17) ** (1 if common else 0.5)
    widths = 2 * NormalDist().inv_cdf(0.975) * 0.2 * legs
    assert found.start_until - found.start_from == pytest.approx(widths, rel=0.04)
    assert (found.on_time[-1], found.overtime[0]) == pytest.approx((0.5, 0.5), abs=0.02)


def test_the_factor_is_in_a_days_minutes():
    requests = model.Requests(model.Places(["a"], 0.1, 0))
    plain, slow = (
        model.Day.build(requests, courier(traffic=Traffic(factor=factor)), TRAVEL)
        for factor in (1, 1.2)
    )
    assert slow.minutes == pytest.approx(1.2 * plain.minutes)


@pytest.mark.parametrize(("spread", "leaves"), [(0, 140), (0.25, 140 - 1.645 * 15)])
def test_a_margin_for_driving_moves_the_departure(spread, leaves):
    """An hour's drive to a window of one moment. Waiting is cheap, so the margin is kept whole."""
    rules = {"traffic": Traffic(spread=spread), "flexible_departure": True}
    day = street([60], fleet=rules, earliest=200, latest=200)
    schedule = model.search_day(day, None, TRAVEL, weights=model.Weights(wait=0.01))
    assert schedule.routes[0].start == pytest.approx(leaves, abs=0.01)
