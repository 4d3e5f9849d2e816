"""The search, and CP-SAT, on instances with published solutions.

usage: python benchmarks/capacitated.py augerat|benchmarks|exact

augerat: exactly k routes, 5 s each. benchmarks: 30 s each, beside PyVRP. exact: two proofs.
"""

import multiprocessing
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import datasets
import vrplib

from rvrp.research.solve.instance_file import read_instance
from rvrp_model import cvrp


def instance_at(path):
    is_exactly_k = path.parent.name == "augerat"
    return read_instance(path, int(path.stem.rpartition("k")[2]) if is_exactly_k else None)


def ours(path, seconds):
    return cvrp.solve(instance_at(path), cvrp.SolveParams(seconds=seconds)).routes


def peer(path, seconds):
    import pyvrp

    data = pyvrp.read(path, "round" if instance_at(path).windows is None else "dimacs")
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), collect_stats=False).best
    return [[stop.idx + 1 for stop in route if stop.is_client()] for route in best.routes()]


def gap(path, routes):
    instance = instance_at(path)
    assert not cvrp.find_faults(instance, routes), path
    best = vrplib.read_solution(path.with_suffix(".sol"))["cost"]
    return round(100 * (instance.cost_of(routes) / best - 1), 6) + 0.0


def compare(name, solvers, seconds):
    paths = sorted(datasets.folder(name).glob("*.vrp"))
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        jobs = [[pool.submit(solve, path, seconds) for solve in solvers] for path in paths]
    gaps = [[gap(path, job.result()) for job in row] for path, row in zip(paths, jobs, strict=True)]
    for path, row in zip(paths, gaps, strict=True):
        if any(row):
            print(path.stem, *(f"{value:.2f}%" for value in row))
    for solve, column in zip(solvers, zip(*gaps, strict=True), strict=True):
        mean, best = statistics.mean(column), column.count(0)
        print(f"{solve.__name__}: mean gap {mean:.3f}%, {best} of {len(paths)} at the best known")


def prove(name):
    instance, started = instance_at(datasets.folder("augerat") / f"{name}.vrp"), time.monotonic()
    found = cvrp.solve(instance, cvrp.SolveParams(method="cp-sat", seconds=120))
    print(
        f"{name}: {found.status} {found.cost:g}, "
        f"bound {found.bound:g}, {time.monotonic() - started:.0f} s"
    )


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["augerat"]:
            compare("augerat", [ours], 5)
        case ["benchmarks"]:
            compare("benchmarks", [ours, peer], 30)
        case ["exact"]:
            prove("A-n32-k5")
            prove("B-n31-k5")
        case _:
            sys.exit(__doc__)
