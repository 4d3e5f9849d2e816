import math

import pytest

import rvrp_model as model
from rvrp_model.estimation import Sigmas
from rvrp_model.problem import UncertaintySet
from support.days import route_figures, street

FIRM = model.generate_firm(model.GeneratorParams(days=24, customers=900, requests_per_day=150))
PAST, FUTURE = FIRM.days[:14], FIRM.days[14:]
FLEET = FIRM.fleet.with_shifts_cut(0.3)
ESTIMATES = model.estimate(PAST, FLEET)


def plan(threads=0, **params):
    params = model.TwoPhaseParams(**params)
    return model.plan_two_phase(PAST, ESTIMATES, FLEET, FIRM.travel, params, threads=threads)


@pytest.mark.parametrize("uncertainty", [*UncertaintySet, Sigmas(1.5)])
def test_the_master_fits_with_every_customer_at_its_worst(uncertainty):
    master = plan(uncertainty=uncertainty)
    day = model.Day.build(ESTIMATES.worst_case(uncertainty), FLEET, FIRM.travel)
    row = {name: i for i, name in enumerate(day.requests.customers)}
    for courier, route in enumerate(master.routes.values()):
        assert route
        assert route_figures(day, courier, [row[name] for name in route])


def test_unseen_days_are_steadier_than_by_independent_insertion():
    master, days = plan(), [model.Day.build(day, FLEET, FIRM.travel) for day in FUTURE]
    steady = model.measure([model.apply_recourse(day, master) for day in days])
    free = model.measure([model.independent_insertion(day) for day in days])
    assert steady.same_courier_share > free.same_courier_share + 0.1
    assert steady.common_leg_minutes > free.common_leg_minutes


def test_a_full_buffer_skips_phase_one_so_the_cut_is_idle():
    assert plan(buffer=1, cut=0.2) == plan(buffer=1, cut=0.6)
    assert plan(buffer=0.5, cut=0.2) != plan(buffer=0.5, cut=0.6)


def test_threads_do_not_change_the_plan():
    assert plan(threads=1) == plan(threads=3)


def as_written(days, couriers, **params):
    """Everyone is at the depot's door and shifts last 100 minutes, so only service times count.
    Insertion then takes the shortest first, into the first route that has room."""
    history = [street([0] * len(d), names=list(d), service=list(d.values())).requests for d in days]
    fleet, travel = street([], couriers=couriers, shift=(0, 100)).fleet, model.GreatCircle(10)
    params = model.TwoPhaseParams(**{"buffer": 1, "phase_two": "unserved"} | params)
    rounds = []

    def count(label, done, _total):
        rounds.append(label == "Phase two" and done == 0)

    estimates = model.estimate(history, fleet)
    master = model.plan_two_phase(history, estimates, fleet, travel, params, progress=count)
    return [set(master.routes.get(courier, ())) for courier in fleet.couriers], sum(rounds)


def test_algorithm_3_on_a_case_that_needs_two_rounds():
    """With no master, z is left out twice and a once. So z gets the first courier, a the second.

    That serves both, but now e and q are left out: two for three. The second round finds room for
    e beside z, and none for q: one for two. A third has nobody whom it can insert.
    """
    twice = {"m": 30, "n": 30, "p": 70, "z": 70}
    once = {"m": 30, "n": 30, "q": 70, "a": 70}
    full = {"r": 15, "s": 16, "t": 20, "u": 22, "v": 27, "e": 30, "z": 70}
    assert as_written([twice, twice, once, full], 2) == ([{"z", "e"}, {"a"}], 2)


@pytest.mark.parametrize(
    "service",
    [
        80,  # z takes the place of both others
        70,  # or of one, and the day is longer
    ],
)
def test_algorithm_3_stops_at_a_round_that_is_no_better_and_drops_it(service):
    days = [{"a": 30, "b": 30, "z": service}]
    assert as_written(days, 1) == ([set()], 1)
    assert "z" in as_written(days, 1, phase_two="missing")[0][0]


def test_algorithm_3_leaves_phase_one_alone_when_all_are_served():
    days = [{"regular": 10, "rare": 10}, {"regular": 10}]
    assert as_written(days, 1, buffer=0.5, cut=0.5) == ([{"regular"}], 0)
    both = as_written(days, 1, buffer=0.5, cut=0.5, phase_two="missing")
    assert both == ([{"regular", "rare"}], 1)


def test_a_wait_goes_to_the_stop_with_a_deadline_and_not_to_the_nearest():
    """The master's stop opens at 30, and there is room before it for one of the other two."""
    day = street([1, 1, 2], service=[0, 25, 25], earliest=[30, 0, 0], latest=[30, math.inf, 20])
    master = model.MasterPlan({"k0": ("c0",)})
    nearest = model.apply_recourse(day, master, weights=model.Weights(deadline_first=False))
    soonest = model.apply_recourse(day, master)
    assert (nearest.stop_lists, nearest.routes[0].late) == ([[1, 0, 2]], 11)
    assert (soonest.stop_lists, soonest.routes[0].late) == ([[2, 0, 1]], 0)
