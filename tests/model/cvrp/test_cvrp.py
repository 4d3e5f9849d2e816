import dataclasses
import math

import numpy as np
import pytest

from rvrp_model import cvrp
from rvrp_model.cvrp.families import lognormal_instance
from rvrp_model.cvrp.formulations import FORMULATIONS
from rvrp_model.cvrp.mip import MipSolver, solve_mip
from rvrp_model.cvrp.relaxation import Relaxation
from support.instances import groupings, on_time, optimum, random_instance, unmet, worst_cost

EXACT = [cvrp.Method.CP_SAT, *FORMULATIONS]


def solve(instance, method="search", solver="scip", **uncertain):
    return cvrp.solve(
        instance, cvrp.SolveParams(method=method, solver=solver, effort=0.1), **uncertain
    )


def check(instance, method, solver="scip", demand=None, delays=None):
    """Returns whether there is a plan."""
    found, best = (
        solve(instance, method, solver, demand=demand, delays=delays),
        optimum(instance, demand, delays),
    )
    if best is None:
        assert found.status == "infeasible" or (method, found.status) == ("search", "unknown")
        assert found.cause
        return False
    assert found.status == ("feasible" if method == "search" else "optimal")
    assert found.cost == pytest.approx(best) == worst_cost(instance, found.routes, delays)
    assert sorted(sum(found.routes, ())) == list(instance.customers)
    assert len(found.routes) in instance.route_counts
    assert unmet(instance, found.routes, demand) < 1e-7
    assert all(on_time(instance, route) for route in found.routes)
    return True


def uncertain(instance, seed, kind, protect):
    return cvrp.DemandSet(cvrp.draw_deviations(instance, 25, scenarios=3, seed=seed), kind, protect)


@pytest.mark.slow
@pytest.mark.parametrize("method", list(cvrp.Method))
def test_each_method_equals_enumeration(method):
    has_plan = [check(random_instance(seed), method) for seed in range(30)]
    assert 15 < sum(has_plan) < 30


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_each_mip_solver_equals_enumeration_in_silence(solver, capfd):
    for seed in range(15):
        check(random_instance(seed, 5), FORMULATIONS[seed % 5], solver)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("method", list(cvrp.Method))
def test_hard_windows(method):
    has_plan = [
        check(random_instance(seed, 5, room=1.8, windows=True), method) for seed in range(12)
    ]
    assert 3 < sum(has_plan) < 12


@pytest.mark.slow
@pytest.mark.parametrize("protect", list(cvrp.Protection))
@pytest.mark.parametrize("kind", list(cvrp.UncertaintySet))
def test_each_robust_counterpart_equals_enumeration(kind, protect):
    is_dearer = []
    for seed in range(14):
        instance = random_instance(seed, 7 if seed < 3 else 6, room=1.45)
        demand = uncertain(instance, seed, kind, protect)
        for method in ("search", "cp-sat", FORMULATIONS[seed % 4 + 1 if seed % 7 else 0]):
            check(instance, method, demand=demand)
        is_dearer.append(optimum(instance, demand) != optimum(instance))
    assert any(is_dearer)


@pytest.mark.parametrize("method", ["search", "cp-sat", "lifted-mtz"])
def test_budgeted_delays_alone_and_with_uncertain_demand(method):
    for seed in range(10):
        instance = random_instance(seed, 5, room=1.8)
        delays = cvrp.Delays(np.random.default_rng(seed).uniform(0, 40, (6, 6)), budget=seed % 4)
        demand = uncertain(instance, seed, "hull", list(cvrp.Protection)[seed % 2])
        check(instance, method, demand=demand if seed > 4 else None, delays=delays)


@pytest.mark.parametrize("protect", list(cvrp.Protection))
@pytest.mark.parametrize("kind", list(cvrp.UncertaintySet))
def test_with_no_robust_plan_the_least_demand_goes_unmet(kind, protect):
    for seed in (0, 1, 2, 5, 6, 7):
        instance = dataclasses.replace(random_instance(seed, 6), vehicles=2)
        instance = dataclasses.replace(instance, capacity=instance.demand.sum() / 2)
        demand = uncertain(instance, seed, kind, protect)
        least = min(unmet(instance, groups, demand) for groups in groupings(instance))
        found = solve(instance, "cp-sat", demand=demand)
        assert found.status == "infeasible"
        assert found.unmet == pytest.approx(least) == unmet(instance, found.routes, demand)
        assert least - 1e-3 <= found.unmet_bound <= least + 1e-9


def test_lp_bounds_are_bounds_and_lifting_and_cuts_raise_them():
    shares = []
    for seed in range(6):
        instance = lognormal_instance(7, vehicles=2, capacity=4, symmetric=True, seed=seed)
        best = optimum(instance)
        shares.append({m: cvrp.lp_bound(instance, m) / best for m in FORMULATIONS})
        assert 0 < min(shares[-1].values()) <= max(shares[-1].values()) <= 1 + 1e-9
    mean = {method: np.mean([share[method] for share in shares]) for method in FORMULATIONS}
    assert (
        mean["three-index"] <= mean["mtz"] + 1e-9 < min(mean["lifted-mtz"], mean["capacity-cuts"])
    )


def test_the_second_lifting_raises_the_bound_and_allows_three_customers_in_a_row():
    gains = []
    for seed in range(6):
        instance = lognormal_instance(9, vehicles=2, capacity=5, seed=seed)
        once, twice = (cvrp.lp_bound(instance, m) for m in ("lifted-mtz", "twice-lifted-mtz"))
        gains.append(twice - once)
    assert min(gains) > -1e-7
    assert max(gains) > 1e-3
    assert solve(line([1, 2, 3], 6, vehicles=1), "twice-lifted-mtz").cost == 6


@pytest.mark.parametrize("solver", list(cvrp.MipSolver))
def test_a_run_that_is_cut_short_claims_no_more_than_it_proved(solver):
    instance = cvrp.clustered_instance([10] * 4, 0, capacity=1100)
    found = cvrp.solve(instance, cvrp.SolveParams(method="mtz", solver=solver, seconds=0.5))
    assert found.status in ("feasible", "unknown")
    assert found.bound < solve(instance).cost


def line(demand, capacity, vehicles=2):
    at = np.arange(len(demand) + 1.0)
    return cvrp.Instance(
        cost=abs(at[:, None] - at), demand=[0, *demand], capacity=capacity, vehicles=vehicles
    )


def test_deviations_that_cancel_need_no_room_on_a_shared_route():
    instance, deviations = line([5, 5], 10, None), [[0, 2, -2], [0, -2, 2]]
    by_route, by_customer = (
        solve(instance, demand=cvrp.DemandSet(deviations, protect=p))
        for p in ("routes", "customers")
    )
    assert (by_route.cost, by_customer.cost) == (4, 6)


def test_the_ratios_on_paper():
    instance, demand = line([4, 4, 4], 8), cvrp.DemandSet([[0, 0, 0, 2], [0, 1, -1, 0]])
    extra = np.zeros((4, 4))
    extra[2, 3] = 4
    ratios = cvrp.compare(
        instance, [[1], [2, 3]], [[1, 2], [3]], demand=demand, delays=cvrp.Delays(extra, 1)
    )
    assert dataclasses.asdict(ratios) == pytest.approx(
        {
            "r_rd": 2 / 8,
            "r_ud": 2 / 12,
            "r_ud_bound": 3 / 12,
            "r_wc": 2 / 10,
            "r_wc_bound": 4,
            "r_nc": 2 / 8,
        }
    )


@pytest.mark.parametrize("method", ["search", "cp-sat", "three-index", "lifted-mtz"])
def test_a_reserve_may_be_handed_to_another_vehicle(method):
    instance, params = line([1, 1, 1, 1], 3), cvrp.SolveParams(method=method, effort=0.1)
    costs = [cvrp.solve_with_reserve(instance, 1, params, uniform=u).cost for u in (True, False)]
    assert costs == [4 + 8, 2 + 8]


def test_simulation_counts_overloads_and_samples_stay_in_their_set():
    instance = line([4, 4, 4], 8)
    found = cvrp.simulate(instance, [[1], [2, 3]], [[0, 9, 5, 5], [0, 8, 4, 4]])
    assert found == cvrp.Simulation(samples=2, overload_share=0.5, mean_unmet=1.5, most_unmet=3)
    for kind, norm in (("hull", 1), ("box", math.inf), ("ellipsoid", 2)):
        sizes = np.linalg.norm(cvrp.DemandSet(np.eye(4)[1:], kind).sample(500), norm, axis=1)
        assert 0.95 < sizes.max() <= 1


@pytest.mark.parametrize(
    ("instance", "cause"),
    [
        (line([4, 9], 8), "customer 2 needs 9"),
        (line([6, 6, 6], 8), "18 in all"),
        (line([5, 5, 5], 8), "cannot be packed"),
        (line([5], 8), "2 routes need more"),
    ],
)
def test_an_infeasible_instance_names_its_cause(instance, cause):
    found = solve(instance)
    assert found.status == "infeasible"
    assert cause in found.cause


def test_the_same_seed_gives_the_same_routes():
    instance = cvrp.clustered_instance([13, 13, 13, 10], 1, capacity=1300)
    assert solve(instance) == solve(instance)


def town(size, vehicles=None):
    rng = np.random.default_rng(0)
    points, demand = rng.random((size, 2)) * 100, [0, *rng.integers(1, 10, size - 1)]
    cost = np.hypot(*(points[:, None] - points).T).round()
    return cvrp.Instance(cost=cost, demand=demand, capacity=40, vehicles=vehicles)


@pytest.mark.parametrize("method", [cvrp.Method.THREE_INDEX, cvrp.Method.TWO_COMMODITY])
def test_cbc_proves_nothing_when_it_is_cut_off(method):
    """It says infeasible if the time ends in its preprocessing, so try every millisecond."""
    known = Relaxation(town(12, vehicles=3), None)
    for milliseconds in range(1, 20):
        assert solve_mip(known, method, MipSolver.CBC, milliseconds / 1000).bound < math.inf


@pytest.mark.slow
def test_highs_keeps_its_plan_and_bound_at_a_time_limit():
    found = cvrp.solve(town(26), cvrp.SolveParams(method="mtz", solver="highs", seconds=8))
    assert found.status == "feasible"
    assert 0 < found.bound <= solve(town(26)).cost
