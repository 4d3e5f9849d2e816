"""The compiled evaluator against the plain checker, and against a plain sum of the costs."""

import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model import search as engine
from rvrp_model.problem import Traffic
from rvrp_model.routes import timetable
from support.days import random_day, route_figures, street
from support.plain_route import plain_route

WEIGHTS = model.Weights(drive=2, wait=0.7, late=3)
HARD_RULES = ("shift's end", "capacity", "pinned", "skill", "hard deadline")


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
        is_kept = (
            engine.unpack_orders(engine.load_routes(engine.pack_problem(day, WEIGHTS), stop_lists))
            == stop_lists
        )
        assert (is_kept <= (not faults)) if flexible else (is_kept == (not faults)), seed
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
        solution, best = engine.load_routes(problem, []), engine.blank_solution(problem)
        memory = engine.blank_memory(solution, engine.seeded(seed), engine.SearchParameters(10))
        neighbour_lists = engine.proximity(problem.travel, 14).neighbour_lists(problem.travel)
        engine.anneal(problem, neighbour_lists, solution, best, memory, 150, 30.0, 5.0)
        stop_lists = engine.unpack_orders(solution)
        places = {i: (k, at) for k, order in enumerate(stop_lists) for at, i in enumerate(order, 1)}
        assert places == {i: at for i, at in enumerate(solution.where.tolist()) if at[0] >= 0}
        for k, departure in enumerate(engine.cheapest_departures(problem, stop_lists)):
            assert route_figures(day, k, stop_lists[k]), seed
            plain = plain_route(day, k, stop_lists[k], departure, WEIGHTS, usual, 0.9)
            if flexible and day.fleet.break_minutes[k]:  # the search may overlook a moved break
                assert solution.routes["cost"][k] >= plain.cost - 1e-6, seed
            else:
                assert solution.routes["cost"][k] == pytest.approx(
                    plain.cost, abs=0.1 if flexible else 1e-6
                ), seed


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
    solution, best = engine.load_routes(problem, [[0]]), engine.blank_solution(problem)
    memory = engine.blank_memory(solution, engine.seeded(0), engine.SearchParameters(0))
    neighbour_lists = engine.proximity(problem.travel, 2).neighbour_lists(problem.travel)
    engine.anneal(problem, neighbour_lists, solution, best, memory, 0, 1.0, 1.0)
    assert engine.unpack_orders(solution) == [[0, 1]]
