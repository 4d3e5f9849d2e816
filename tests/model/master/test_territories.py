"""The master search on towns whose best rounds are plain to see, and hindsight."""

import itertools
from collections import Counter

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.daily import Habits
from rvrp_model.master import in_hindsight
from rvrp_model.routes import timetable
from support.days import aim, habits, street

TRAVEL = model.GreatCircle(30)
NAMES = [f"c{i:02}" for i in range(24)]
RANDOM = np.random.default_rng(0)
# Two villages of twelve, far to the east and to the west of the depot.
PLACES = model.Places(
    NAMES, RANDOM.uniform(0, 0.01, 24), np.repeat([0.2, -0.2], 12) + RANDOM.uniform(0, 0.01, 24)
)
DAYS = [
    model.Requests(PLACES.take(np.flatnonzero(RANDOM.random(24) < 0.8)), demand=1)
    for _ in range(16)
]


def fleet(capacity=12):
    return model.Fleet(
        ["k0", "k1", "k2", "k3"],
        model.Places(["d"], 0, 0),
        shift_start=0,
        shift_end=600,
        capacity=capacity,
    )


def rounds_after(start, couriers, max_change=0.1, **options):
    had = [f"k{k}" for k in couriers]
    previous = Habits(**vars(habits(NAMES, had, 1.0)) | {"places": PLACES})
    given = {start: previous if start == "previous" else dict(zip(NAMES, had, strict=True))}
    params = model.SearchParams(max_change=max_change)
    plan = model.plan_search(DAYS, fleet(), TRAVEL, params, **given, **options)
    return plan.habits.courier.tolist()


@pytest.mark.parametrize("start", ["previous", "served_by"])
@pytest.mark.parametrize(
    "couriers",
    [
        pytest.param([0] * 8 + [1] * 4 + [2] * 8 + [3] * 4, id="merge"),
        pytest.param([0] * 8 + [2] * 12 + [0] * 4, id="swap"),
    ],
)
def test_wasteful_rounds_become_one_for_each_village_with_the_courier_that_most_had(
    start, couriers
):
    assert rounds_after(start, couriers, max_change=1) == ["k0"] * 12 + ["k2"] * 12
    kept = rounds_after(start, couriers)
    assert sum(now != f"k{had}" for now, had in zip(kept, couriers, strict=True)) <= 2


def test_a_round_that_never_fits_is_split():
    found = rounds_after("previous", [1] * 24)
    assert sorted(Counter(found).values()) == [12, 12]
    assert len(set(found[:12])) == 1
    assert "k1" in found


def test_threads_do_not_change_a_plan():
    one, two = (
        model.plan_search(DAYS, fleet(9), TRAVEL, model.SearchParams(effort=0.2), threads=n)
        for n in (1, 2)
    )
    assert (one.aim, one.master) == (two.aim, two.master)
    assert one.habits.courier.tolist() == two.habits.courier.tolist()


def test_hindsight_finds_the_cheapest_days_that_keep_every_courier():
    """a and b come first, and would share a van. Later each fills one, on the same day."""
    places, two = model.Places(["a", "b"], 0, [0.1, 0.11]), street([], couriers=2, capacity=2).fleet
    days = [model.Requests(places, demand=load) for load in (1, 2, 2, 2)]
    built = [model.Day.build(day, two, TRAVEL) for day in days]
    choices = [[[0, 1], []], [[], [0, 1]], [[0], [1]], [[1], [0]]]
    sound = [
        [s for stop_lists in choices if not model.find_faults(day, s := timetable(day, stop_lists))]
        for day in built
    ]
    every = map(model.measure, itertools.product(*sound))
    best = min(found.avoidable_minutes for found in every if found.same_courier_share == 1)
    plan = model.SearchPlan(model.MasterPlan({}), habits(["x"], [""]), aim=aim(100, same_courier=1))
    found = model.measure(in_hindsight(days, [two] * 4, plan, TRAVEL))
    assert (found.same_courier_share, found.avoidable_minutes) == (1, pytest.approx(best))
    first = model.search_day(built[0], plan, TRAVEL, recent=model.Recent())
    assert sum(map(bool, first.stop_lists)) == 1  # which a night cannot know to be a mistake
