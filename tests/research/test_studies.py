"""Each study at its quick size, against values that are worked out without it."""

import itertools
import math
import statistics
from collections import Counter, defaultdict

import duckdb
import numpy as np
import polars as pl
import pytest
import vrplib
from scipy.stats import skew

import rvrp_model as model
from rvrp.research.studies import STUDIES, steps, stochastic
from rvrp.research.studies.return_trips import cheapest_on_average, return_trips
from rvrp_model import cvrp
from rvrp_model.cvrp.families import lognormal_instance
from support.days import best_by_enumeration, route_figures
from support.instances import optimum, unmet

pytestmark = pytest.mark.slow

DEADLINE_FIRST = model.Weights(late=1, deadline_first=True)


@pytest.fixture
def study(rvrp, tmp_path):
    def run(name, *options):
        outcome, table = rvrp("-w", tmp_path, "study", name, *options), name.replace("-", "_")
        assert outcome.code == 0, outcome.err
        assert (tmp_path / f"studies/{name}.png").read_bytes().startswith(b"\x89PNG")
        with duckdb.connect(tmp_path / "studies/studies.duckdb") as connection:
            return [connection.sql(f"from {table}{end}").pl() for end in ("", "_summary")]

    return run


def one(table, **values):
    (row,) = table.filter(**values).to_dicts()
    return row


def quick_firm(**params):
    size = {"days": 10, "customers": 300, "requests_per_day": 50, "couriers": 2}
    firm = model.generate_firm(model.GeneratorParams(**size, **params))
    firm.fleet.flexible_departure = False  # as in the dissertation
    return firm


def retimed(firm, days, planner):
    """Totals of the planner's routes, as a plain loop times them."""
    totals, unserved = np.zeros(4), 0
    for requests in days:
        schedule = planner(day := model.Day.build(requests, firm.fleet, firm.travel))
        unserved += len(requests) - sum(map(len, schedule.stop_lists))
        for courier, order in enumerate(schedule.stop_lists):
            totals += route_figures(day, courier, order) if len(order) else 0
    drive, wait, late, service = totals
    return {"unserved": unserved, "duty_minutes": drive + wait + service, "late_minutes": late}


def by_two_phase(firm, **params):
    history, params = firm.days[:5], model.TwoPhaseParams(weights=DEADLINE_FIRST, **params)
    estimates = model.estimate(history, firm.fleet)
    master = model.plan_two_phase(history, estimates, firm.fleet, firm.travel, params)
    return lambda day: model.apply_recourse(day, master, weights=DEADLINE_FIRST)


def assert_has(row, expected):
    assert {key: row[key] for key in expected} == pytest.approx(expected)


def test_formulations_are_measured_against_the_enumerated_optimum(study):
    rows, summary = study("formulations")
    assert set(rows["status"]) == {"optimal"}
    assert (rows["lp_bound"] <= rows["optimum"] + 1e-6).all()
    instance = lognormal_instance(6, vehicles=3, capacity=3, deviation=22.5)
    cost, case = instance.cost, {"factor": "variation", "level": 5, "formulation": "mtz"}
    shortcuts = sum(
        cost[a, c] > cost[a, b] + cost[b, c] for a, b, c in itertools.permutations(range(7), 3)
    )
    gap = 100 * (1 - one(rows, **case)["lp_bound"] / optimum(instance))
    assert_has(one(summary, **case), {"triangle_violations": shortcuts, "lp_gap_percent": gap})


@pytest.mark.parametrize(
    ("name", "factor"),
    [("vehicles", "vehicles"), ("mean-travel", "mean"), ("lifting", "customers")],
)
def test_timed_runs_reach_the_enumerated_optimum(study, name, factor):
    rows, summary = study(name)
    assert (rows[factor].n_unique(), summary.height) == (2, 6)
    for row in rows.to_dicts():
        shape = {key: row[key] for key in ("customers", "vehicles", "mean")}
        best = optimum(lognormal_instance(**shape, capacity=4))
        assert row["cost"] == pytest.approx(best, rel=1e-4)
        gap = one(summary, **shape, formulation=row["formulation"])["lp_gap_percent"]
        assert gap == pytest.approx(100 * (1 - row["lp_bound"] / best), abs=0.01)
        assert gap > -1e-6


def test_augerat_starts_from_the_published_optima(study, data):
    rows, _ = study("augerat", "--data", data / "augerat")
    assert rows.height == 3 * 4 * 2
    for row in rows.to_dicts():
        path = data / "augerat" / row["instance"]
        assert row["deterministic_cost"] == vrplib.read_solution(f"{path}.sol")["cost"]
        assert row["total_demand"] == vrplib.read_instance(f"{path}.vrp")["demand"].sum()


def dense_zone():
    return cvrp.clustered_instance((8, 8, 8, 25), 8, capacity=1500, last_at_depot=True)


def test_clusters_leave_as_much_unmet_as_the_corners_of_each_set_do(study):
    _, summary = study("clusters")
    routes = cvrp.solve(instance := dense_zone(), cvrp.SolveParams(effort=0.01)).routes
    for kind, percent in [("hull", 5), ("hull", 20), ("box", 5), ("ellipsoid", 5)]:
        demand = cvrp.DemandSet(cvrp.draw_deviations(instance, percent), kind)
        row = one(summary, family=3, clustering=8, deviation=f"{kind} {percent}%")
        assert row["unmet_percent"] == pytest.approx(unmet(instance, routes, demand) / 49)
        assert row["unmet_percent"] > 0


def test_a_uniform_reserve_of_300_meets_all_demand(study):
    """18 customers of at most 115 fit into 2,100. With no reserve, a vehicle takes 21."""
    _, summary = study("spare-capacity")
    uniform = summary.filter(way="uniform", clustering=0).sort("reserve")["unmet_percent"]
    assert uniform[0] > 0
    assert uniform[3:].to_list() == [0, 0]


def test_no_robust_plan_is_claimed_beyond_what_the_fleet_carries(study):
    rows, summary = study("break-even")
    instance, too_much = dense_zone(), []
    for row in rows.to_dicts():
        deviations = cvrp.draw_deviations(instance, row["percent"])[:, 1:]
        excess = 4900 + np.maximum(deviations.max(axis=0), 0).sum() - 4 * 1500
        assert 4900 * row["r_ud"] >= excess - 1e-6
        found = one(summary, percent=row["percent"])
        if excess > 0:
            too_much.append(row["percent"])
            assert (found["with_plan"], found["pays_at_worst"]) == (0, 0)
        elif row["percent"] <= 15:  # 13 customers then fit a vehicle
            assert found["pays_at_worst"] == (row["r_rd"] < row["r_ud"])
    assert too_much == [35]


def test_table_5_1_has_the_totals_of_each_planners_routes(study):
    _, summary = study("two-phase")
    firm = quick_firm(curve="P3", service_sigma=0.5, mean_service=4.7)
    planners = {
        "independent": lambda day: model.independent_insertion(day, weights=DEADLINE_FIRST),
        "two-phase": by_two_phase(firm),
        "as-written": by_two_phase(firm, phase_two="unserved"),
    }
    for name, planner in planners.items():
        for judged_on, days in {"training": firm.days[:5], "unseen": firm.days[5:]}.items():
            row = one(
                summary, series=f"{name} P3", service_sigma=0.5, judged_on=f"{judged_on} days"
            )
            assert_has(row, retimed(firm, days, planner))


def test_table_5_2_carries_on_where_it_was_stopped(study, rvrp, tmp_path):
    (tmp_path / "studies").mkdir()
    first_two = STUDIES["cut-buffer"].cases(False, None)[:2]
    steps.run_cases(tmp_path / "studies/studies.duckdb", "cut-buffer", first_two)
    assert "Ran 4 cases; 2 were already done" in rvrp("-w", tmp_path, "study", "cut-buffer").out
    assert "Ran 0 cases" in rvrp("-w", tmp_path, "study", "cut-buffer").out
    (_, summary), firm = study("cut-buffer"), quick_firm()
    unseen = summary.filter(judged_on="unseen days")
    assert_has(
        one(unseen, planner="two-phase", cut=0.3, buffer_percent=0),
        retimed(firm, firm.days[5:], by_two_phase(firm, cut=0.3, buffer=0)),
    )
    # With the whole shift withheld and nobody unserved, the master as written stays empty.
    assert_has(
        one(unseen, planner="as-written", cut=0.2, buffer_percent=100),
        retimed(
            firm, firm.days[5:], lambda d: model.independent_insertion(d, weights=DEADLINE_FIRST)
        ),
    )


def test_with_no_late_openings_duty_is_driving_and_service(study):
    (rows, summary), firm = study("lateness"), quick_firm()
    service = sum(day.service.sum() for day in firm.days[5:])
    waits = rows.with_columns(wait=pl.col("duty_minutes") - pl.col("drive_minutes") - service)
    assert waits.filter(windows="no late openings")["wait"].abs().max() < 1e-6
    assert waits.filter(windows="all")["wait"].min() > 0
    row = one(summary, variation="windows: all; weights: equal", ties="deadline")
    late = retimed(firm, firm.days[5:], by_two_phase(firm))["late_minutes"]
    assert row["late_minutes"] == pytest.approx(late / 5)


def test_each_worst_case_reserves_the_service_that_its_definition_gives(study):
    (_, summary), times = study("sigma"), defaultdict(list)
    for day in quick_firm().days[:5]:
        of_day = Counter()
        for customer, service in zip(day.customers, day.service, strict=True):
            of_day[customer] += service
        for customer, service in of_day.items():
            times[customer].append(service)
    mean, deviation = statistics.mean, statistics.pstdev
    for kind, worst in [
        ({"sigmas": 0}, mean),
        ({"sigmas": 2}, lambda t: mean(t) + 2 * deviation(t)),
        ({"uncertainty": "hull"}, max),
        ({"uncertainty": "ellipsoid"}, lambda t: mean(t) + math.sqrt(len(t)) * deviation(t)),
        ({"uncertainty": "box"}, lambda t: mean(t) + sum(abs(x - mean(t)) for x in t)),
    ]:
        a_request = sum(worst(own) * len(own) for own in times.values()) / (5 * 50)
        assert one(summary, **kind)["worst_service_minutes"] == pytest.approx(a_request)


def test_the_optimum_of_a_small_day_is_the_enumerated_one(study):
    rows, summary = study("optimality")
    params = model.GeneratorParams(days=24, customers=30, requests_per_day=5, couriers=2)
    firm = model.generate_firm(params)
    day = model.Day.build(firm.days[12], firm.fleet, model.GreatCircle(speed_kmh=3))
    (unserved, best), row = (
        best_by_enumeration(day),
        one(rows, requests_per_day=5, planner="two-phase"),
    )
    assert (unserved, row["optimum"]) == (0, pytest.approx(best, abs=0.05))
    gap = one(summary, stops=5, planner="two-phase")["gap_percent"]
    assert gap == pytest.approx(100 * (row["avoidable_minutes"] / best - 1), abs=0.05)


def test_stochastic_plans_cost_what_enumeration_finds(study):
    rows, summary = study("stochastic")
    instance = stochastic.instance_of(STUDIES["stochastic"].cases(False, None)[0])
    deviations = stochastic.draws(instance, "as assumed", 20, 0) - instance.demand
    best = optimum(instance)
    for plan, demand in {
        "deterministic": None,
        "robust": cvrp.DemandSet(deviations),
        "robust by route": cvrp.DemandSet(deviations, protect="routes"),
    }.items():
        extra = one(summary, truth="wider", plan=plan)["planned_percent"]
        assert extra == pytest.approx(100 * (optimum(instance, demand) / best - 1), abs=1e-6)
    assert one(rows, truth="as assumed", plan="chance-constrained")["worst_route_overloaded"] < 0.1


@pytest.mark.parametrize(
    ("truth", "moments"),
    [
        ("as assumed", (1, 0.15, 0, 0)),
        ("skewed", (1, 0.15, 2, 0)),
        ("correlated", (1, 0.15, 0, 0.5)),
        ("wider", (1, 0.225, 0, 0)),
        ("higher", (1.05, 0.15, 0, 0)),
    ],
)
def test_each_true_distribution_has_its_mean_deviation_skew_and_correlation(truth, moments):
    instance = cvrp.clustered_instance([2], 0, capacity=200)
    first, second = stochastic.draws(instance, truth, 400_000, 0).T[1:] / 100
    found = first.mean(), first.std(), skew(first), np.corrcoef(first, second)[0, 1]
    assert found == pytest.approx(moments, rel=0.02, abs=0.01)


def test_return_trips_on_paper():
    """Customers at 10 and 11 on a street. One route costs 22, and two cost 42. Overloaded, it goes
    back from 11 in one direction and from 10 in the other: 21 on average."""
    at = np.array([0.0, 10, 11])
    street = cvrp.Instance(cost=abs(at[:, None] - at), demand=[0, 5, 5], capacity=10)
    full, over, pool = [0, 5, 5], [0, 5, 6], [(1, 2), (1,), (2,)]
    assert return_trips(street, (1, 2), np.array([full, over])) == 10.5
    assert cheapest_on_average(street, pool, np.array([full, over])) == [(1, 2)]
    assert cheapest_on_average(street, pool, np.array([over])) == [(1,), (2,)]
