import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rvrp_model as model
from support.days import (
    aim,
    best_by_enumeration,
    fits_somewhere,
    habits,
    random_day,
    random_master,
    street,
)

FIRM = model.generate_firm(model.GeneratorParams(days=34, customers=700, requests_per_day=110))
PAST, FUTURE = FIRM.days[:22], FIRM.days[22:]
FLEET, TRAVEL = FIRM.fleet.with_shifts_cut(0.2), model.GreatCircle(20)
FLEET.capacity[:] = 36
for _day in FIRM.days:
    _day.demand[:] = 1


def solve(day, known=None, master=None, **options):
    plan = model.SearchPlan(master or model.MasterPlan({}), known or habits(["x"], ["k0"]), aim())
    return model.search_day(day, plan, TRAVEL, **options)


def test_small_days_are_solved_to_the_optimum():
    missed = []
    for seed in range(40):
        day = random_day(seed, size=6)
        found = model.measure([solve(day, seed=seed, weights=model.Weights(late=1))])
        if (found.unserved, found.avoidable_minutes) != pytest.approx(best_by_enumeration(day)):
            missed.append(seed)
    assert len(missed) <= 2, missed  # a heuristic, on travel that is no metric


@given(st.integers(0, 10**6), st.sampled_from([0, 5, 1000]))
def test_no_rule_is_broken_and_nothing_that_fits_is_left_out(seed, price):
    day = random_day(seed)
    known = habits(["c0", "c1", "c2"], ["k0", "k1", "gone"], price, 60.0, price / 100)
    schedule = solve(day, known, random_master(day, seed), effort=0.05, seed=seed)
    assert model.find_faults(day, schedule) == []
    assert not any(fits_somewhere(day, schedule.stop_lists, i) for i in schedule.unserved)


@pytest.mark.parametrize(("price", "routes"), [(19, 1), (21, 2)])
def test_a_customer_leaves_its_courier_only_to_save_more_than_the_price(price, routes):
    """Half of the neighbours are the other courier's, so a day pays 0.15 of the habit's price."""
    schedule = solve(street([10, 11], couriers=2), habits(["c0", "c1"], ["k0", "k1"], price / 0.15))
    assert sum(map(bool, schedule.stop_lists)) == routes


def test_a_new_address_goes_to_the_nearest_customers_courier():
    known = habits(["far", "near"], ["k0", "k1"], price=50, lon=[1, 0.01])
    assert solve(street([5], couriers=2), known).stop_lists == [[], [0]]


def test_a_time_budget_gives_a_sound_schedule():
    day = model.Day.build(FUTURE[0], FLEET, TRAVEL)
    schedule = solve(day, seconds=0.2)
    assert (model.find_faults(day, schedule), dict(schedule.unserved)) == ([], {})


def plan(target=0.95, days=PAST, seed=0, **options):
    params = model.SearchParams(same_courier=target, effort=0.5, seed=seed)
    return model.plan_search(days, FLEET, TRAVEL, params, **options)


@pytest.fixture(scope="module")
def steady():
    return plan()


@pytest.mark.slow
def test_the_target_holds_on_unseen_days_and_zero_turns_it_off(steady):
    free = plan(0)
    assert steady.calibration.is_reached
    assert not free.habits.courier_price.any()
    assert not free.habits.time_price.any()
    kept, loose = in_turn(steady), in_turn(free)
    assert kept.same_courier_share >= 0.95 > loose.same_courier_share
    assert kept.arrival_shift_minutes < loose.arrival_shift_minutes
    assert kept.avoidable_minutes > loose.avoidable_minutes


def in_turn(planned, fleet=FLEET):
    schedules, recent = [], model.Recent()
    for requests in FUTURE:
        day = model.Day.build(requests, fleet, TRAVEL)
        schedules.append(model.search_day(day, planned, TRAVEL, recent=recent, effort=0.2))
        recent = recent.after(schedules[-1])
    return model.measure(schedules)


@pytest.mark.slow
def test_days_in_turn_get_the_share_that_was_asked_for_and_no_more(steady):
    found = in_turn(steady)
    assert -0.01 <= found.same_courier_share - 0.95 <= 0.025


@pytest.mark.slow
def test_a_lower_share_costs_less_and_a_shift_is_held_and_priced(steady):
    looser = plan(0.8)
    loose = in_turn(looser)
    shares = [
        found.same_courier_share
        for found in (loose, *(in_turn(plan(0.8, seed=seed)) for seed in (1, 2)))
    ]
    assert -0.01 <= sum(shares) / 3 - 0.8 <= 0.025  # one seed's varies by about 0.012
    assert loose.avoidable_minutes < in_turn(steady).avoidable_minutes
    params = model.SearchParams(same_courier=0.8, arrival_shift=25, effort=0.5)
    timed = model.plan_search(PAST, FLEET, TRAVEL, params, previous=looser.habits)
    assert 22 <= in_turn(timed).arrival_shift_minutes <= 26.5 < loose.arrival_shift_minutes
    assert timed.calibration.avoidable_minutes > timed.calibration.untimed_avoidable_minutes


@pytest.mark.slow
def test_master_routes_agree_with_the_habits(steady):
    usual = dict(zip(steady.habits.places.names, steady.habits.courier, strict=True))
    for courier, route in steady.master.routes.items():
        starts = [steady.master.usual_start[customer] for customer in route]
        assert {usual[customer] for customer in route} <= {courier}
        assert starts == sorted(starts)


@pytest.mark.slow
@pytest.mark.parametrize("start", ["previous", "served_by"])
def test_a_plan_keeps_regulars_with_the_courier_that_they_had(steady, start):
    had = {customer: k for k, route in steady.master.routes.items() for customer in route}
    renamed = dict(zip(FLEET.couriers, np.roll(FLEET.couriers, 1).tolist(), strict=True))
    if start == "served_by":
        had = {customer: renamed[k] for customer, k in had.items()}
    later = plan(days=FIRM.days, **{start: steady.habits if start == "previous" else had}).habits
    now = dict(zip(later.places.names, later.courier, strict=True))
    assert np.mean([now[customer] == k for customer, k in had.items()]) >= 0.9


def test_a_target_out_of_reach_is_reported():
    # Any two of three customers order, and a vehicle holds one: some must change courier.
    places = model.Places(["a", "b", "c"], 0, [0.01, 0.02, 0.03])
    days = [
        model.Requests(places.take(np.array([i % 3, (i + 1) % 3])), demand=1) for i in range(24)
    ]
    fleet = street([], couriers=2, capacity=1).fleet
    planned = model.plan_search(days, fleet, TRAVEL)
    assert not planned.calibration.is_reached
    # No price helps, so the nights may not press even to the 20 minutes of the longest round.
    assert planned.aim.highest_change_price < 10
