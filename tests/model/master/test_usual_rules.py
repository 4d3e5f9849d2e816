"""Plans keep to the rules that customers usually have."""

import numpy as np
import pytest

import rvrp_model as model
from rvrp_model.master.representative_days import average_day
from rvrp_model.problem import RELOAD, UncertaintySet

TRAVEL = model.GreatCircle(30)
PLACES = model.Places(list("abcdef"), 52, 5 + np.arange(6) / 100)
DEPOT = model.Places(["depot"], 52, 5)


def day(number):
    return model.Requests(
        PLACES,
        service=5,
        skills=[["cold"], ["lift"] * (number == 0), [], [], [], []],
        pinned_to=["", "k2", "k1" * (number == 0), "", "", ""],
        pair=["", "", f"p{number}", f"p{number}", "", ""],
        pickups={"kg": [0, 0, 0, 4, 0, 0]},
        demands={"kg": [1, 1, 0, 0, 8, 6 + number]},
        windows=[[], [], [], [], [(480, 500), (600, 900)], []],
        ready_at=[0, 0, 0, 0, 0, 500 + number],
    )


def fleet(**changes):
    given = {"skills": [[], ["cold", "lift"], ["lift"]], "capacities": {"kg": 9}, "shift_end": 1000}
    return model.Fleet(["k0", "k1", "k2"], DEPOT, shift_start=480, **given | changes)


HISTORY = [day(number) for number in range(3)]


def test_estimates_and_sketches_keep_the_usual_rules():
    estimates = model.estimate(HISTORY, fleet())
    worst = estimates.worst_case(UncertaintySet.HULL)
    assert (worst.demands["kg"][5], worst.ready_at[5], worst.pickups["kg"][3]) == (8, 502, 4)
    sketch = average_day(estimates, np.array([0, 1, 2, 4]), TRAVEL)
    assert sketch.customers.tolist() == list("abcde")
    for requests in (worst.take(np.arange(5)), sketch):
        assert requests.skills.tolist() == [{"cold"}, *[set()] * 4]
        assert requests.pinned_to.tolist() == ["", "k2", "", "", ""]
        assert model.Day.build(requests, fleet(), TRAVEL).partners.tolist() == [-1, -1, 3, 2, -1]
        assert requests.gaps[4].tolist() == [[500, 600]]
    assert sketch.demands["kg"].tolist() == [1, 1, 0, 0, 15]


@pytest.mark.slow
def test_both_master_plans_keep_skills_pins_and_pairs():
    two_phase = model.plan_two_phase(HISTORY, model.estimate(HISTORY, fleet()), fleet(), TRAVEL)
    for master in (two_phase, model.plan_search(HISTORY, fleet(), TRAVEL).master):
        assert "a" in master.routes["k1"]
        assert "b" in master.routes["k2"]
        assert any("d" in r and "c" in r[r.index("d") :] for r in master.routes.values())


@pytest.mark.slow
def test_a_master_route_keeps_its_trips():
    van = fleet(max_trips=3).take([1])
    history = [requests.take([4, 5]) for requests in HISTORY]
    master = model.plan_two_phase(history, model.estimate(history, van), van, TRAVEL)
    assert [*master.trips.values()] == [2]
    today = model.Day.build(history[0], van, TRAVEL)
    assert RELOAD in model.apply_recourse(today, master, recourse="omit").stop_lists[0]


def test_past_days_are_solved_with_their_own_hours():
    history, both = [model.Requests(PLACES, service=5)] * 3, fleet().take([0, 1])
    for short, other in ((0, "k1"), (1, "k0")):
        then = fleet(shift_end=np.where(np.arange(3) == short, 481, 1000)).take([0, 1])
        plan = model.plan_search(history, both, TRAVEL, fleets=[then] * 3)
        assert set(plan.habits.courier) == {other}
    with pytest.raises(ValueError, match="one for each past day"):
        model.plan_search(history, both, TRAVEL, fleets=[both])
