"""A day under the last visits, and the feedback from the days before it."""

import itertools
import math

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.daily import LastVisit, Likeness, amend
from rvrp_model.routes import timetable
from support.days import aim, habits, random_day, route_figures, street

TRAVEL = model.GreatCircle(60)
NO_HABITS = habits(["x"], [""])


def recent(crew=None, **couriers):
    return model.Recent({name: LastVisit(k, crew=crew) for name, k in couriers.items()})


def solve(day, known, wanted, before, master=None, **options):
    plan = model.SearchPlan(model.MasterPlan(master or {}), known, aim=wanted)
    return model.search_day(day, plan, TRAVEL, recent=before, **options)


@pytest.mark.parametrize(("price", "routes"), [(19, 1), (21, 2)])
def test_a_customer_leaves_its_last_courier_only_to_save_more_than_the_price(price, routes):
    schedule = solve(street([10, 11], couriers=2), NO_HABITS, aim(price), recent(c0="k0", c1="k1"))
    assert sum(map(bool, schedule.stop_lists)) == routes


def test_a_forced_change_is_not_paid_for_again_but_a_stand_in_gives_the_customer_back():
    day, usual = street([10], couriers=2), habits(["c0"], ["k0"], price=25)
    both, alone = frozenset({"k0", "k1"}), frozenset({"k1"})
    assert solve(day, usual, aim(10), recent(both, c0="k1")).stop_lists == [[], [0]]
    assert solve(day, usual, aim(10), recent(alone, c0="k1")).stop_lists == [[0], []]
    assert solve(day, usual, aim(10), recent()).stop_lists == [[0], []]


def test_two_couriers_swap_their_whole_routes():
    """Any part of such a swap costs far more than it saves."""
    day = street(
        [*range(500, 540), *range(-540, -500)], couriers=2, shift=(0, 5000), capacity=40, demand=1
    )
    east, west = ([f"c{i}" for i in range(first, first + 40)] for first in (0, 40))
    before = recent(**dict.fromkeys(east, "k1"), **dict.fromkeys(west, "k0"))
    schedule = solve(day, NO_HABITS, aim(1), before, {"k0": east, "k1": west}, effort=0.02)
    assert sorted(schedule.stop_lists[1]) == list(range(40))


def test_small_days_reach_the_least_minutes_plus_fees():
    def value(day, last, stop_lists):
        figures = [route_figures(day, k, order) for k, order in enumerate(stop_lists)]
        if not all(figures):
            return math.inf, math.inf
        names = day.requests.customers
        changes = sum(
            last[names[i]] != f"k{k}" for k, order in enumerate(stop_lists) for i in order
        )
        return -sum(map(len, stop_lists)), sum(sum(f[:3]) for f in figures) + 15 * changes

    missed = []
    for seed in range(20):
        day, random = random_day(seed, size=4), np.random.default_rng(seed)
        last = {name: random.choice(day.fleet.couriers) for name in day.requests.customers}
        best = min(
            value(day, last, [[i for i in turn if owners[i] == k] for k in range(len(day.fleet))])
            for turn in itertools.permutations(range(4))
            for owners in itertools.product(range(len(day.fleet) + 1), repeat=4)
        )
        found = solve(
            day, NO_HABITS, aim(15), recent(**last), seed=seed, weights=model.Weights(late=1)
        )
        missed += [seed] * (value(day, last, found.stop_lists) != pytest.approx(best))
    assert len(missed) <= 1, missed


@pytest.mark.parametrize(
    ("last", "shift", "start"), [(240, (0, 600), 240), (60, (1320, 1800), 1500)]
)
def test_a_flexible_departure_holds_the_last_visits_time(last, shift, start):
    day = street([10], shift=shift, fleet={"flexible_departure": True})
    before = model.Recent({"c0": LastVisit("k0", last)})
    (route,) = solve(day, NO_HABITS, aim(shift_price=0.01), before).routes
    assert (route.start, route.visits[0].start) == pytest.approx((start - 10, start))


def test_a_late_order_goes_to_its_last_courier():
    day, before = street([10, 10, 10], couriers=2), recent(c0="k1", c2="k1")
    schedule = amend(
        day,
        {"k0": [0], "k1": [1]},
        TRAVEL,
        plan=model.SearchPlan(model.MasterPlan({}), NO_HABITS, aim(5)),
        recent=before,
    )
    assert [sorted(order) for order in schedule.stop_lists] == [[0], [1, 2]]


def test_recent_days_count_as_the_measures_do():
    day = street([10, 20], couriers=2, earliest=[15, 0], service=1)
    days = [timetable(day, o) for o in ([[0, 1], []], [[0], [1]], [[0], []])]
    known = recent(c0="k1")  # not from a scheduled day
    for schedule in days:
        known = known.after(schedule)
    assert known.days == ((1, 1, 0, 1, 1), (2, 1, 6 * 60, 0, 0), (1, 0, 0, 0, 0))
    assert known.visits["c1"] == ("k1", 20, {"k0", "k1"}, None)


def test_a_night_behind_presses_harder_and_one_ahead_relaxes_within_limits():
    wanted = aim(1.0, 1.0, same_courier=0.9, arrival_shift=30)

    def after(changes, shift, nights=1):
        return wanted.multipliers([Likeness(100, changes, 6000 * shift)] * nights)

    assert after(10, 30) == pytest.approx((1, 1, False))
    assert 1 < after(15, 30).courier < after(100, 30).courier < 2.5
    assert after(5, 40).courier < 1 < after(5, 40).time
    assert after(100, 30, nights=50) == pytest.approx((10, 1, True))
    assert after(0, 30, nights=50).courier == pytest.approx(1 / 16)


@pytest.mark.parametrize(("arrival_shift", "routes"), [(0, 1), (30, 2)])
def test_times_that_nobody_asked_for_never_cost_more_than_a_change_in_two_hours(
    arrival_shift, routes
):
    """A second route keeps both times, for 20 minutes. One route changes a courier, at 1, and
    shifts a time by 60, which costs 60 as asked for and 0.5 otherwise."""
    day = street([10, 10], couriers=2, service=60)
    before = model.Recent({"c0": LastVisit("k0", 10), "c1": LastVisit("k1", 10)})
    wanted = aim(1.0, 1.0, arrival_shift=arrival_shift)
    assert sum(map(bool, solve(day, NO_HABITS, wanted, before).stop_lists)) == routes


def test_light_times_give_way_only_as_the_days_stay_ahead_of_the_share():
    wanted, ahead = aim(1.0, 1 / 480), [Likeness(100, 0, 0)] * 50
    assert wanted.multipliers([]) == (1, 1, False)
    assert wanted.multipliers(ahead) == pytest.approx((1 / 16, 1 / 4, False))


def test_days_off_are_made_up_for_but_do_not_drive_the_price_to_its_limit():
    alone, both = (timetable(street([1], couriers=n), [[]] * (n - 1) + [[0]]) for n in (1, 2))
    assert model.Recent().after(both).after(alone).after(both).days == ((1, 1, 0, 1, 0),) * 2
    wanted, rota = aim(1.0), []
    for _ in range(60):
        chosen = round(20 / wanted.multipliers(rota).courier)
        rota.append(Likeness(200, 80 + chosen, 0, forced=80))
    assert wanted.multipliers(rota).courier == pytest.approx(2, rel=0.1)


@pytest.mark.parametrize("price", [0.3, 3])
def test_feedback_holds_the_share_from_a_wrong_price(price):
    """At a price of 1 a tenth of these customers change."""
    wanted, days = aim(price), []
    for _ in range(28):
        paid = price * wanted.multipliers(days).courier
        days.append(Likeness(200, round(20 / paid**0.7), 0))
    assert 1 - sum(day.changes for day in days) / (28 * 200) == pytest.approx(0.9, abs=0.004)
