"""A real fleet's rules, beside PyVRP: one thread each, on the two cores at once.

usage: python benchmarks/fleets.py instances|pairs|windows|balance [SECONDS]

instances: the published ones through `rvrp solve`, recosted by PyVRP; 30 s each.
pairs, windows: synthetic days with hard deadlines; 10 s each.
balance: courier's unseen days, with `schedule.balance` at 0 and 1.
"""

import multiprocessing
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import datasets
import numpy as np

import rvrp_model as model
from rvrp_model.routes import timetable

TICKS = 10  # a minute, in PyVRP's whole units; the generated days are in whole ticks
SHIFT, CAPACITY = 600, 100


def side_by_side(ours, theirs, *arguments):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        return [job.result() for job in [pool.submit(run, *arguments) for run in (ours, theirs)]]


def read(path):
    """PyVRP bars a client by a distance so large that its search does not end in time. A
    smaller one bars it as well."""
    import pyvrp

    data = pyvrp.read(path, "dimacs" if "R0." in path.name else "exact")
    matrices = [np.minimum(matrix, 10**9) for matrix in data.distance_matrices()]
    return data.replace(distance_matrices=matrices, duration_matrices=matrices)


def gap(path, solution):
    import pyvrp

    assert solution.is_feasible(), path
    best, costs = (
        pyvrp.read_solution(path.with_suffix(".sol"), read(path)),
        pyvrp.CostEvaluator([0], 0, 0),
    )
    return 100 * (costs.cost(solution) / costs.cost(best) - 1)


def our_gap(path, seconds):
    import pyvrp

    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "found.sol"
        command = ["solve", path, "--seconds", str(seconds), "--out", out]
        subprocess.run([sys.executable, "-m", "rvrp", *command], check=True, capture_output=True)
        return gap(path, pyvrp.read_solution(out, read(path)))


def their_gap(path, seconds):
    import pyvrp

    return gap(
        path, pyvrp.solve(read(path), pyvrp.stop.MaxRuntime(seconds), collect_stats=False).best
    )


def instances(seconds=30.0):
    gaps = []
    for path in sorted(datasets.folder("fleets").glob("*.vrp")):
        gaps.append(side_by_side(our_gap, their_gap, path, seconds))
        print(path.stem, "rvrp {:.2f}%, PyVRP {:.2f}%".format(*gaps[-1]), flush=True)
    print("Mean: rvrp {:.2f}%, PyVRP {:.2f}%".format(*np.mean(gaps, axis=0)))


def generated(kind, size, seed):
    """Stops in a square of 40 minutes. Request 2i + 1 of a day of pairs gets what 2i picks up."""
    random, couriers = np.random.default_rng(seed), size // 10
    opens, amounts = random.integers(40, 240, size), random.integers(1, 15, size)
    if kind == "pairs":
        opens[1::2] = opens[::2] + random.integers(20, 150, size // 2)
        windows = [[(a, a + 120)] for a in opens]
        rules = {"pair": np.arange(size) // 2, "pickup": 2 * amounts * (np.arange(size) % 2 == 0)}
    else:
        counts = random.integers(2, 4, size)
        windows = [
            [(a + b, a + b + 45) for b in (0, 140, 270)[:n]]
            for a, n in zip(opens, counts, strict=True)
        ]
        rules = {"demand": (amounts + 1) // 2}
    places = model.Places(np.arange(size), np.nan, np.nan)
    requests = model.Requests(places, windows=windows, service=8, hard_deadlines=True, **rules)
    fleet = model.Fleet(
        np.arange(couriers),
        model.Places(["depot"], np.nan, np.nan),
        shift_start=0,
        shift_end=SHIFT,
        capacity=CAPACITY,
        flexible_departure=True,
    )
    points = np.vstack([random.uniform(0, 40, (size, 2)), np.full((couriers, 2), 20)])
    minutes = np.rint(np.hypot(*(points[:, None] - points).T) * TICKS) / TICKS
    return model.Day(requests, fleet, minutes)


def our_orders(day, weights, seconds):
    model.search_day(day, None, None, weights=weights, effort=1e-9)
    return model.search_day(day, None, None, weights=weights, seconds=seconds).stop_lists


def their_orders(day, weights, seconds):
    """Each window is a client of its own, in a group of which one is served."""
    import pyvrp as p

    requests, size = day.requests, len(day.requests)
    edges = np.column_stack([requests.earliest, requests.gaps.reshape(size, -1), requests.latest])
    windows = [np.reshape(row[np.isfinite(row)] * TICKS, (-1, 2)).astype(int) for row in edges]
    service, clients, groups, shipments = int(requests.service[0] * TICKS), [], [], []
    for i, own in enumerate(windows):
        if requests.pickup[i]:
            times = (*own[0], service, *windows[i + 1][0], service)
            shipments.append(p.Shipment(i, i + 1, *times, [int(requests.pickup[i])]))
        elif not requests.pair[i]:
            groups.append(p.ClientGroup(list(range(len(clients), len(clients) + len(own)))))
            load = [int(requests.demand[i])]
            clients += [p.Client(i, load, [0], service, *w, required=False, group=i) for w in own]
    matrix = np.rint(day.minutes[: size + 1, : size + 1] * TICKS).astype(np.int64)
    costs = {"unit_distance_cost": int(not weights.wait), "unit_duration_cost": int(weights.wait)}
    vans = p.VehicleType(len(day.fleet), [CAPACITY], tw_late=SHIFT * TICKS, **costs)
    places = [p.Location(0, 0)] * (size + 1)
    data = p.ProblemData(
        places, clients, [p.Depot(size)], [vans], [matrix], [matrix], groups, shipments
    )
    best = p.solve(data, p.stop.MaxRuntime(seconds), collect_stats=False).best
    assert best.is_feasible()
    orders = [
        [
            clients[a.idx].location if a.is_client() else 2 * a.idx + a.is_delivery()
            for a in route
            if not a.is_depot()
        ]
        for route in best.routes()
    ]
    return orders + [[]] * (len(day.fleet) - len(orders))


def days(kind, seconds=10.0):
    ratios = []
    for seed, size in enumerate((100, 200, 400)):
        for aim, wait in (("driving", 0), ("driving and waiting", 1)):
            day, weights, costs = generated(kind, size, seed), model.Weights(wait=wait), []
            for orders in side_by_side(our_orders, their_orders, day, weights, seconds):
                schedule = timetable(day, orders, weights=weights)
                assert not model.find_faults(day, schedule)
                assert not schedule.unserved
                costs.append(sum(route.drive + wait * route.wait for route in schedule.routes))
            ratios.append(costs[0] / costs[1])
            print(
                f"{size} stops, {aim}: {costs[0]:.1f}, PyVRP {costs[1]:.1f}, {ratios[-1]:.3f}",
                flush=True,
            )
    print(f"Mean ratio {statistics.mean(ratios):.3f}")


def balance():
    data = datasets.load("courier")
    future = [model.Day.build(day, data.fleet, data.travel) for day in data.future]
    for share in (0.0, 1.0):
        weights = model.Weights(balance=share)
        plan = model.plan_search(
            data.history, data.fleet, data.travel, model.SearchParams(weights=weights)
        )
        schedules, recent = [], data.recent
        for day in future:
            schedules.append(
                model.search_day(day, plan, data.travel, recent=recent, weights=weights)
            )
            recent = recent.after(schedules[-1])
        duties = np.array([[r.finish - r.start for r in s.routes] for s in schedules])
        over, found = duties.max(axis=1) / duties.mean(axis=1) - 1, model.measure(schedules)
        print(
            f"balance {share:g}: longest duty {over.mean():.1%} over the mean, {over.max():.1%} at "
            f"most; {found.avoidable_minutes:.1f} avoidable minutes; same courier "
            f"{found.same_courier_share:.3f}; {found.unserved} unserved",
            flush=True,
        )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["instances", *seconds]:
            instances(*map(float, seconds))
        case ["pairs" | "windows" as kind, *seconds]:
            days(kind, *map(float, seconds))
        case ["balance"]:
            balance()
        case _:
            sys.exit(__doc__)
