"""Skills, pins, priorities, breaks, hard deadlines, absences and late changes, on every method."""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rvrp_model as model
from rvrp_model.daily import amend, cover_absences
from rvrp_model.estimation import ServiceTimes, forecast
from rvrp_model.routes import timetable
from support.days import (
    aim,
    fits_somewhere,
    habits,
    random_day,
    random_master,
    route_figures,
    street,
)
from support.methods import METHODS, TRAVEL, every_method, solve


@given(st.integers(0, 10**6), st.sampled_from(METHODS))
@pytest.mark.parametrize("is_uncertain", [False, True])
@pytest.mark.parametrize("flexible", [False, True])
def test_all_rules_hold_together_and_nothing_that_fits_is_left_out(
    flexible, is_uncertain, seed, method
):
    day = random_day(seed, rules=True, flexible=flexible)
    day.requests.service_deviation[:] = 4 * is_uncertain
    schedule = solve(day, method, random_master(day, seed))
    assert model.find_faults(day, schedule) == []
    assert all(route_figures(day, k, order) for k, order in enumerate(schedule.stop_lists))
    assert not any(fits_somewhere(day, schedule.stop_lists, i) for i in schedule.unserved)


@every_method
def test_a_skill_and_a_pin_each_force_a_dearer_courier(method):
    fleet = {"skills": [[], ["cold", "lift"], ["cold"]]}
    day = street(
        [10, 10, 10],
        couriers=3,
        fleet=fleet,
        skills=[[], ["cold", "lift"], []],
        pinned_to=["k0", "", "k2"],
    )
    assert solve(day, method).stop_lists == [[0], [1], [2]]


@every_method
def test_priority_decides_who_is_left_out_even_against_two_others(method):
    day = street([1, 2, 40], capacity=10, demand=[5, 5, 10], priority=[1, 1, 2])
    assert solve(day, method).stop_lists == [[2]]


@every_method
def test_priority_changes_nothing_while_all_fit(method):
    plain, ranked = (street([3, 1, 2, -4], priority=p) for p in (0, [3, 0, 1, 2]))
    assert solve(ranked, method).routes[0].drive == solve(plain, method).routes[0].drive


@every_method
def test_a_hard_deadline_is_kept_or_the_request_left_out(method):
    soft, hard = (
        street([10, -10], latest=[12, 15], priority=[1, 0], hard_deadlines=h) for h in (False, True)
    )
    assert model.measure([solve(soft, method)]).late_minutes == 15
    assert solve(hard, method).unserved == {1: model.Reason.CROWDED_OUT}


LUNCH = {"break_minutes": 30, "break_earliest": 100, "break_latest": 160}


@pytest.mark.parametrize(
    ("position", "earliest", "service", "break_start", "start", "finish"),
    [
        (10, 200, 5, 100, 200, 215),  # inside a wait
        (10, 0, 5, 100, 10, 25),  # after an early return
        (10, 0, 115, 125, 10, 165),  # on the way home
        (10, 0, 125, 100, 130, 265),  # before a stop that would outlast its window
        (150, 0, 5, 100, 180, 335),  # in the middle of a long drive
    ],
)
def test_where_a_break_is_taken(position, earliest, service, break_start, start, finish):
    day = street([position], fleet=LUNCH, earliest=earliest, service=service)
    schedule = solve(day, "search")
    (route,) = schedule.routes
    assert (route.break_start, route.visits[0].start, route.finish) == (break_start, start, finish)
    assert model.find_faults(day, schedule) == []


@every_method
def test_a_break_takes_its_room_in_the_shift(method):
    def served(end):
        return len(
            solve(street([10, 10], shift=(0, end), fleet=LUNCH, service=80), method).stop_lists[0]
        )

    # The second stop cannot start before the break, which cannot end before 130.
    assert (served(219), served(220)) == (1, 2)


def test_the_checker_notices_each_broken_rule():
    day = street(
        [10],
        couriers=2,
        fleet=LUNCH,
        skills=[["cold"]],
        pinned_to="k1",
        latest=5,
        hard_deadlines=True,
        service=100,
    )
    schedule = timetable(day, [[0], []])
    assert len(model.find_faults(day, schedule)) == 3
    for start, fault in (
        (None, "whole break"),
        (140, "outside its window"),
        (105, "during the break"),
    ):
        routes = dataclasses.replace(schedule.routes[0], break_start=start), schedule.routes[1]
        assert fault in " ".join(model.find_faults(day, model.Schedule(routes, {})))


@every_method
def test_each_reason(method):
    day = street(
        [1, 1, 1, 1, 60, 2, 2],
        shift=(0, 100),
        capacity=10,
        demand=[11, 0, 0, 0, 0, 6, 6],
        skills=[[], ["cold"], *[[]] * 5],
        pinned_to=["", "", "ill", *[""] * 4],
        priority=[0] * 6 + [-1],
    )
    day.minutes[:, 3] = math.inf
    day.minutes[3, 3] = 0
    assert {i: str(why) for i, why in solve(day, method).unserved.items()} == {
        0: "heavier than any vehicle",
        1: "no courier with the skill",
        2: "pinned courier absent",
        3: "unreachable",
        4: "cannot fit any shift even alone",
        6: "crowded out by others",
    }


def test_an_absent_couriers_round_goes_whole_to_a_spare_or_is_shared_out():
    names = ["c0", "c1", "c2", "c3"]
    master = model.MasterPlan({"k0": ("c0",), "k1": ("c1",), "ill": ("c2", "c3")})
    plan = model.SearchPlan(master, habits(names, ["k0", "k1", "ill", "ill"], price=500), aim())

    def stop_lists(couriers):
        day = street([10, -10, 9, -9], couriers=couriers)
        covered = cover_absences(plan, day.fleet)
        return [sorted(order) for order in model.search_day(day, covered, TRAVEL).stop_lists]

    assert stop_lists(3) == [[0], [1], [2, 3]]
    assert stop_lists(2) == [[0, 2], [1, 3]]
    assert cover_absences(master, street([], couriers=3).fleet).routes["k2"] == ("c2", "c3")


def test_a_late_order_joins_the_published_routes_even_if_they_are_poor():
    day = street([5, 1, 6, 7, -5], couriers=2)
    first, second = amend(day, {"k0": [0, 1, 2], "k1": [4]}, TRAVEL).stop_lists
    assert ([stop for stop in first if stop != 3], 3 in first, second) == ([0, 1, 2], True, [4])


def test_a_published_stop_moves_only_to_make_room():
    day = street([1, 2, 3], couriers=2, capacity=10, demand=[4, 4, 10])
    stop_lists = amend(day, {"k0": [0], "k1": [1]}, TRAVEL).stop_lists
    assert sorted(map(sorted, stop_lists)) == [[0, 1], [2]]


def test_a_rare_customers_estimate_is_shrunk_toward_the_fleets():
    times = ServiceTimes({"slow": [8, 12] * 10, "quick": [0, 4] * 10, "once": [30]})
    requests = street([1] * 4, names=["slow", "once", "new", "slow"], service=1).requests
    slow, once, new, given = times.estimate(requests, [True, True, True, False]).service
    assert (new, given) == (pytest.approx(270 / 41), 1)
    assert (slow, once) == pytest.approx(((200 + new) / 21, (30 + new) / 2))


def test_slack_is_kept_for_the_summed_risk_and_not_for_each_stops_worst():
    def position(latest, on_time):
        """Of a deadline behind four stops of 10 +- 5 minutes; going there first drives 2 more."""
        day = street(
            [1, 1, 1, 1, 2, -1],
            service=[10] * 4 + [0, 0],
            latest=[math.inf] * 4 + [latest, 1],
            service_deviation=[5] * 4 + [0, 0],
        )
        day.minutes[4, :4] += 2
        return (
            solve(day, "search", on_time=on_time, weights=model.Weights(late=20))
            .stop_lists[0]
            .index(4)
        )

    # It is reached at 44, and 1.645 standard deviations of the sum are 16.4 minutes, not 4 x 8.2.
    assert (position(50, 0.5), position(61, 0.95)) == (5, 5)
    assert position(50, 0.95) < 5


def test_the_forecast_on_paper():
    times = ServiceTimes({"c0": [0, 10], "c1": [0, 10]})
    day = street([1, 2, 3], shift=(0, 20), latest=[5, 5, 15])
    day = model.Day(times.estimate(day.requests, [True, True, False]), day.fleet, day.minutes)
    found = forecast(day, timetable(day, [[0, 1, 2]]), times, samples=20_000)
    assert found.on_time == pytest.approx([1, 0.5, 0.75], abs=0.02)
    assert found.overtime == pytest.approx([0.25], abs=0.02)
    assert np.array_equal([found.start_from, found.start_until], [[1, 2, 3], [1, 12, 23]])
