"""The compiled evaluator against the plain checker, and against a plain sum of the costs."""

import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model import search as engine
from rvrp_model.problem import Traffic
from rvrp_model.routes import timetable
from rvrp_model.search.kernels.entry import ANNEAL, CONSTRUCT
from rvrp_model.search.kernels.solution import Parameters, blank_search
from rvrp_model.search.solutions import run
from support.days import random_day, street
from support.plain_route import plain_route

WEIGHTS = model.Weights(drive=2, wait=0.7, late=3)
HARD_RULES = ("shift's end", "capacity", "pinned", "skill", "hard deadline")


def searched(problem, stop_lists, iterations, seed=0):
    solution, size = engine.load_routes(problem, stop_lists), len(problem.forbidden)
    solution.rng[0] = seed
    parameters = Parameters(hottest=30.0, coldest=5.0, period=10, exchanges=10)
    search = blank_search(solution, engine.proximity(problem.travel, size).neighbours, parameters)
    run(CONSTRUCT, problem, solution, search, stops=np.arange(size))
    run(ANNEAL, problem, solution, search, iterations=iterations, last=1.0)
    return solution


def random_orders(day, random):
    owner = random.integers(0, len(day.fleet), len(day.requests))
    shuffled = random.permutation(len(day.requests))[: random.integers(0, 9)]
    return [[int(i) for i in shuffled if owner[i] == k] for k in range(len(day.fleet))]


@pytest.mark.parametrize("flexible", [False, True])
def test_the_checker_finds_the_times_right_and_the_same_routes_feasible(flexible):
    verdicts = []
    for seed in range(600):
        day = random_day(seed, rules=True, flexible=flexible)
        day.minutes[np.isinf(day.minutes)] = 50
        stop_lists = random_orders(day, np.random.default_rng(seed))
        faults = model.find_faults(day, timetable(day, stop_lists, weights=WEIGHTS))
        assert [f for f in faults if not any(rule in f for rule in HARD_RULES)] == [], seed
        problem = engine.pack_problem(day, WEIGHTS)
        is_kept = (
            engine.stop_lists_of(problem, engine.load_routes(problem, stop_lists)) == stop_lists
        )
        assert is_kept == (not faults), seed
        verdicts.append(is_kept)
    assert 100 < sum(verdicts) < 500


@pytest.mark.parametrize("flexible", [False, True])
def test_after_a_search_each_route_holds_its_true_cost_and_each_stop_its_true_place(flexible):
    """The search walks only from a change on, and undoes most changes. No error may be left."""
    for seed in range(180):
        day, random = (
            random_day(seed, 14, rules=True, flexible=flexible),
            np.random.default_rng(seed),
        )
        day.requests.service_deviation[:] = 3 * (seed % 2)
        day.fleet.traffic = Traffic(spread=0.3 * (seed >= 120))
        usual = random.uniform(0, 200, 14), random.uniform(0, 0.3, 14) * (seed % 3 == 0)
        usual += random.uniform(0, 200, 14), random.uniform(0, 0.3, 14) * (seed % 4 < 2)
        problem = engine.pack_problem(day, WEIGHTS)
        problem = engine.with_nodes(problem, slice(14), usual_start=usual[0], time_price=usual[1])
        problem = engine.with_nodes(problem, slice(14), last_start=usual[2], shift_price=usual[3])
        problem = engine.with_margins(problem, day.requests, 0.9)
        solution = searched(problem, [], 150, seed)
        stop_lists, routes = engine.stop_lists_of(problem, solution), solution.routes
        places = {i: (k, at) for k, order in enumerate(stop_lists) for at, i in enumerate(order, 1)}
        where = solution.where[["route", "position"]][:14].tolist()
        assert places == {i: at for i, at in enumerate(where) if at[0] >= 0}
        for k, order in enumerate(stop_lists):
            plain = plain_route(day, k, order, routes["departure"][k], WEIGHTS, usual, 0.9)
            cost = routes["cost"][k] + WEIGHTS.late * routes["late"][k]
            assert not order or plain == pytest.approx((0, cost), abs=1e-6), seed
            assert routes["load"][k] <= day.fleet.capacity[k] + 1e-6, seed


def test_the_search_tries_another_position_where_the_break_spoils_the_nearest():
    """Served first, the stop at 5 pushes the break in front of the deadline at 10."""
    lunch = {"break_minutes": 30, "break_earliest": 0, "break_latest": 55}
    day = street(
        [10, 5],
        fleet=lunch,
        service=10,
        earliest=[0, 0],
        latest=[20, math.inf],
        hard_deadlines=True,
    )
    day.minutes[0, 1] = 6  # so that going there on the way back is the longer way
    problem = engine.pack_problem(day, model.Weights())
    assert engine.stop_lists_of(problem, searched(problem, [[0]], 0)) == [[0, 1]]
