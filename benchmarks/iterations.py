"""The search's iterations a second, beside those of another checkout of rvrp.

usage: python benchmarks/iterations.py OTHER_CHECKOUT

Both make the same number of iterations, at the same moment, each on one core.
"""

import multiprocessing
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

_DAYS = 5
# Iterations for each stop at an effort of 1, in a day's search and in that of a single instance.
_DAY_RATE, _INSTANCE_RATE = 200, 5000


@cache
def planned(same_courier):
    import datasets

    import rvrp_model as model

    data, params = (
        datasets.load("courier"),
        model.SearchParams(same_courier=same_courier, effort=0.2),
    )
    return data, model.plan_search(data.history, data.fleet, data.travel, params, threads=1)


def courier(same_courier, number):
    import rvrp_model as model

    data, plan = planned(same_courier)
    day, started = (
        model.Day.build(data.future[number], data.fleet, data.travel),
        time.perf_counter(),
    )
    model.search_day(day, plan, data.travel)
    stops = len(day.requests)
    return _DAY_RATE * stops * min(1, 500 / stops) ** 0.2 / (time.perf_counter() - started)


def instance(name, seed):
    import datasets

    from rvrp.research.solve.instance_file import read_instance
    from rvrp_model import cvrp

    read, effort = read_instance(datasets.folder("benchmarks") / f"{name}.vrp", None), 0.1
    started = time.perf_counter()
    cvrp.solve(read, cvrp.SolveParams(effort=effort, seed=seed))
    return _INSTANCE_RATE * effort * len(read.customers) / (time.perf_counter() - started)


def use(checkout):
    sys.path.insert(0, checkout)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    checkouts = [str(Path(__file__).resolve().parents[1]), sys.argv[1]]
    context = multiprocessing.get_context("spawn")
    pools = [ProcessPoolExecutor(1, context, use, (checkout,)) for checkout in checkouts]
    cases = {
        "courier, consistency off": (courier, 0),
        "courier": (courier, 0.95),
        "X-n502-k39": (instance, "X-n502-k39"),
    }
    print("| Search | This checkout | The other | Ratio, median | Ratio, least |")
    for name, case in cases.items():
        rates = []
        for number in (0, *range(_DAYS)):  # the first compiles and plans, and does not count
            jobs = [pool.submit(*case, number) for pool in pools]
            rates.append([job.result() for job in jobs])
        own, other = (statistics.median(column) for column in zip(*rates[1:], strict=True))
        ratios = [one / two for one, two in rates[1:]]
        ratio = statistics.median(ratios)
        print(f"| {name} | {own:,.0f} | {other:,.0f} | {ratio:.2f} | {min(ratios):.2f} |")
