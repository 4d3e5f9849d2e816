"""Large instances with best known solutions, beside PyVRP: one thread each, at the same moment.

usage: python benchmarks/large.py [SECONDS [PATTERN]]

rvrp also runs for a quarter of the time. PyVRP reads the instance itself, and recosts all routes.
"""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

import capacitated
import datasets
import numpy as np
import pyvrp


def gaps(path, solutions):
    data = pyvrp.read(path, "round" if "_10_" not in path.name else "dimacs")
    best = pyvrp.read_solution(path.with_suffix(".sol"), data).distance()
    for routes in solutions:
        recosted = pyvrp.Solution(data, [[stop - 1 for stop in route] for route in routes])
        assert recosted.is_feasible(), path
        yield 100 * (recosted.distance() / best - 1)


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if sys.argv[1:] else 30.0
    paths = sorted(datasets.folder("large").glob(f"{sys.argv[2] if sys.argv[2:] else '*'}.vrp"))
    runs = (capacitated.ours, seconds), (capacitated.peer, seconds), (capacitated.ours, seconds / 4)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        jobs = [[pool.submit(solve, path, budget) for solve, budget in runs] for path in paths]
    print(f"| Instance | rvrp, {seconds:g} s | PyVRP, {seconds:g} s | rvrp, {seconds / 4:g} s |")
    rows = {
        p.stem: [*gaps(p, (j.result() for j in own))] for p, own in zip(paths, jobs, strict=True)
    }
    for name, row in (rows | {"Mean": np.mean([*rows.values()], axis=0)}).items():
        print(f"| {name} | {' | '.join(f'{gap:.2f}%' for gap in row)} |")
