"""rvrp beside PyVRP on real days with road times, hard windows and flexible departures.

usage: python benchmarks/grocery.py [--seconds 10] [--seeds 1]

Both get one thread and the same time, and their orders of stops are timed and checked alike.
"""

import argparse
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import datasets
import numpy as np
import peers

import rvrp_model as model
from rvrp_model.routes import timetable


def ours(day, seconds, seed):
    travel = model.GreatCircle(30)
    model.search_day(day, None, travel, effort=0.001)  # loads the compiled kernels
    return model.search_day(day, None, travel, seconds=seconds, seed=seed).stop_lists


def minutes(day, orders):
    schedule = timetable(day, orders)
    if faults := model.find_faults(day, schedule):
        print(faults)
    return model.measure([schedule]).avoidable_minutes, len(schedule.unserved)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=1)
    options = parser.parse_args()
    days, context = datasets.grocery_days(), multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, context, max_tasks_per_child=1) as pool:
        jobs = {
            name: [
                (
                    pool.submit(ours, day, options.seconds, seed),
                    pool.submit(peers.pyvrp, day, options.seconds, seed),
                )
                for seed in range(options.seeds)
            ]
            for name, day in days.items()
        }
    print("| Day | Orders | rvrp | PyVRP | Ratio | Unserved |")
    sums = np.zeros((2, 2))
    for name, day in days.items():
        found = np.mean([[minutes(day, job.result()) for job in pair] for pair in jobs[name]], 0)
        sums += found
        (own, left), (peer, peer_left) = found
        print(
            f"| {name} | {len(day.requests)} | {own:.1f} | {peer:.1f} | {own / peer:.3f} | "
            f"{left:g}, {peer_left:g} |"
        )
    print(f"All days: {sums[0, 0] / sums[1, 0]:.3f}")
