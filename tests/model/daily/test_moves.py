"""Moves on tiny days that mix a fleet's rules, against enumeration apart from the engine."""

import math
from collections import Counter

import pytest

import rvrp_model as model
from rvrp_model import daily
from rvrp_model.problem import FIRST, RELOAD, stop_before, without
from rvrp_model.routes import timetable
from support.fleets import insertions, mixed_day, route_cost, trips_of

pytestmark = pytest.mark.slow
SEEDS = range(120)


def drafted(seed, couriers=2):
    day = mixed_day(seed, 6, couriers)
    schedule = model.independent_insertion(day)
    told = {route.courier: route.start for route in schedule.routes if route.visits}
    options = {"weights": model.Weights(late=1), "on_time": 0.95}
    return day, daily.Draft(day, schedule.stop_lists, told, daily.Underway(), **options)


def cost_of(day, courier, order):
    return route_cost(day, courier, trips_of(order)) if order else 0.0


def offers(day, draft, stop, courier):
    """Each order of the courier with the stop in it, and its cost; none if it cannot be spared."""
    halves = daily.halves_of(draft, stop)
    rest = [without(order, halves) for order in draft.stop_lists]
    if any(cost_of(day, k, order) == math.inf for k, order in enumerate(rest) if k != courier):
        return []
    return [
        ([i for trip in trips for i in trip], route_cost(day, k, trips))
        for k, trips in insertions(day, timetable(day, rest), halves[0])
        if k == courier
    ]


def test_a_move_is_refused_only_if_no_place_keeps_the_rules_and_else_takes_the_cheapest():
    outcomes = Counter()
    for seed in SEEDS:
        day, draft = drafted(seed)
        for stop, courier in ((stop, (seed + stop) % 2) for stop in range(6)):
            least = min((cost for _, cost in offers(day, draft, stop, courier)), default=math.inf)
            try:
                routes = daily.moved(draft, stop, courier)
            except daily.BreachError as error:
                outcomes.update({breach.rule for breach in error.breaches})
                assert least == math.inf, (seed, stop)
                continue
            outcomes["moved"] += 1
            if not day.fleet.flexible_departure:  # else the departure that was told counts too
                assert cost_of(day, courier, routes[0].order) == pytest.approx(least, abs=0.05)
            draft.take(*routes)
            assert model.find_faults(*draft.result()) == [], (seed, stop)
    rules = {"capacity", "deadline", "max_duty_minutes", "max_stops", "shift_end", "skill"}
    assert outcomes["moved"] > 200
    assert set(outcomes) >= rules


def test_the_next_best_courier_is_the_cheapest_of_all_who_can_take_the_stop():
    checked = 0
    for seed in SEEDS:
        day, draft = drafted(seed, couriers=5)
        prices = {
            k: min((cost for _, cost in offers(day, draft, 0, k)), default=math.inf)
            - cost_of(day, k, order)
            for k, order in enumerate(draft.stop_lists)
            if 0 not in order
        }
        if min(prices.values()) == math.inf:
            with pytest.raises(daily.BreachError):
                daily.moved_to_best(draft, 0)
        elif not day.fleet.flexible_departure:
            chosen = daily.moved_to_best(draft, 0)[0].courier
            assert prices[chosen] == pytest.approx(min(prices.values()), abs=0.05), seed
            checked += 1
    assert checked > 30


def test_a_stop_goes_directly_behind_the_one_named_or_is_refused():
    outcomes = Counter()
    for seed in SEEDS:
        day, draft = drafted(seed)
        stop, courier = seed % 6, seed % 2
        found = offers(day, draft, stop, courier)
        for after in {FIRST, *draft.stop_lists[courier]} - {stop, RELOAD}:
            is_possible = any(
                cost < math.inf and [FIRST, *stops][stops.index(stop)] == after
                for stops, cost in found
            )
            try:
                order = daily.moved(draft, stop, courier, after)[0].order
            except daily.BreachError:
                assert not is_possible, (seed, after)
            else:
                assert stop_before(order, stop) == after
                assert cost_of(day, courier, order) < math.inf
            outcomes[is_possible] += 1
    assert min(outcomes[True], outcomes[False]) > 50


def test_a_place_is_kept_by_moving_other_stops_and_never_by_leaving_one_out():
    outcomes = Counter()
    for seed in SEEDS:
        _, draft = drafted(seed)
        before = [list(order) for order in draft.stop_lists]
        if len(before[0]) < 2:
            continue
        stop = before[0][-1]
        failed = daily.keep_places(draft, [(stop, FIRST)])
        day, schedule = draft.result()
        assert model.find_faults(day, schedule) == []
        assert {*before[0], *before[1], -1} == {*draft.stop_lists[0], *draft.stop_lists[1], -1}
        assert draft.stop_lists == before if failed else draft.stop_lists[0][0] == stop
        outcomes[
            "failed" if failed else "kept" if draft.stop_lists[1] == before[1] else "made room"
        ] += 1
    assert set(outcomes) == {"failed", "kept", "made room"}
