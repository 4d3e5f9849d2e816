"""The search's speed on synthetic days: rules that never bind, threads, and size.

usage: python benchmarks/engine.py rules|threads|size
"""

import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import rvrp_model as model
from rvrp_model.problem import altered

IDLE_RULES = {
    "max_stops": 9999,
    "max_km": 9999,
    "max_duty_minutes": 1400,
    "max_work_minutes": 1400,
    "max_trips": 3,
    "capacity": 1e6,
}


def firm_of(requests, each=118):
    size = {
        "customers": 8 * requests,
        "requests_per_day": requests,
        "couriers": -(-requests // each),
    }
    return model.generate_firm(model.GeneratorParams(days=1, **size))


def routed(requests, fleet, travel, **options):
    """The seconds from the requests to their routes, and those routes."""
    few = model.Day.build(requests.take(np.arange(5)), fleet, travel)
    model.search_day(few, None, travel, effort=1e-3)  # loads the compiled kernels
    started = time.perf_counter()
    day = model.Day.build(requests, fleet, travel)
    schedule = model.search_day(day, None, travel, **options)
    seconds = time.perf_counter() - started
    assert not model.find_faults(day, schedule)
    return seconds, schedule


def rules():
    (requests,), fleet, travel = (firm := firm_of(471)).days, firm.fleet, firm.travel
    for name, limit in IDLE_RULES.items():
        ruled = altered(fleet, **{name: np.full(len(fleet), float(limit))})
        ratios = [
            routed(requests, ruled, travel, seed=seed)[0]
            / routed(requests, fleet, travel, seed=seed)[0]
            for seed in range(3)
        ]
        print(f"{name} = {limit:g}: {statistics.median(ratios):.2f} times as long", flush=True)


def threads():
    firm = firm_of(4700)
    (one, first), (two, second) = (
        routed(firm.days[0], firm.fleet, firm.travel, threads=n) for n in (1, 2)
    )
    print(f"One thread {one:.1f} s, two {two:.1f} s: {one / two:.2f} times as fast.")
    print(f"The same routes: {first.stop_lists == second.stop_lists}. {model.measure([first])}")


def with_all_rules(count):
    """Capacities, windows, reloads, costs and priorities."""
    firm, random = firm_of(count, 80), np.random.default_rng(0)
    size, each = len(firm.days[0]), np.ones(len(firm.fleet))
    loads = {"demand": random.integers(1, 10, size) * 1.0, "priority": random.random(size) // 0.9}
    costs = {"fixed_cost": 80 * each, "cost_per_km": 0.4 * each, "cost_per_hour": 25 * each}
    trips = {"capacity": 250 * each, "max_trips": 3 * each, "reload_minutes": 10 * each}
    fleet = altered(firm.fleet, has_costs=True, **costs, **trips)
    seconds, schedule = routed(altered(firm.days[0], **loads), fleet, firm.travel, threads=1)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{size} requests: {seconds:.1f} s, {megabytes:.0f} MB. {model.measure([schedule])}")
    return seconds


def size():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        small, large = pool.map(with_all_rules, (1500, 15_000))
    print(f"Ten times the requests take {large / small:.1f} times as long.")


if __name__ == "__main__":
    if sys.argv[1:] not in (["rules"], ["threads"], ["size"]):
        sys.exit(__doc__)
    globals()[sys.argv[1]]()
