"""The time in which this checkout reaches the cost that another reaches at its default effort.

usage: python benchmarks/against.py OTHER_CHECKOUT [KIND...]

Days are routed with no plan, on one thread, with each checkout in a process of its own. The time is
read off a ladder of efforts, between the two whose mean costs lie on either side of the other's.
"""

import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

_EFFORTS = (0.06, 0.12, 0.25, 0.5, 1, 2)
_DAYS, _SEEDS = 6, 2


def columns_of(table):
    """As plain arrays, which any release can read."""
    own = {name: value for name, value in vars(table).items() if name != "traffic"}
    return {name: vars(value) if hasattr(value, "lat") else value for name, value in own.items()}


def route(requests, fleet, minutes, kilometres, weights, effort, seed):
    import rvrp_model as model

    nowhere = model.Places(["depot"], 0, 0)
    tables = model.Requests(nowhere), model.Fleet(["k"], nowhere, shift_start=0, shift_end=1)
    for table, columns in zip(tables, (requests, fleet), strict=True):
        for name, value in columns.items():
            is_place = name in ("places", "depots", "ends")
            setattr(table, name, model.Places(*value.values()) if is_place else value)
    day, options = model.Day(*tables, minutes, kilometres), {"weights": model.Weights(**weights)}
    model.search_day(day, None, None, effort=1e-9, **options)  # loads the compiled kernels
    started = time.perf_counter()
    found = model.search_day(day, None, None, effort=effort, seed=seed, **options)
    lists = [[getattr(call, "request", -1) for call in own.calls] for own in found.routes]
    return time.perf_counter() - started, lists, [own.start for own in found.routes]


def cases():
    """By kind: its days, its weights, and its default effort."""
    import datasets
    import fleets

    import rvrp_model as model
    from rvrp.research.solve.instance_file import read_any
    from rvrp_model.problem import altered

    def days_of(name, count=_DAYS, **rules):
        data = datasets.load(name)
        fleet = altered(data.fleet, **{key: rule(data.fleet) for key, rule in rules.items()})
        return [model.Day.build(day, fleet, data.travel) for day in data.future[:count]]

    reloads = {
        "capacity": lambda fleet: fleet.capacity / 2,
        "max_trips": lambda fleet: 3 * fleet.max_trips,
        "reload_minutes": lambda fleet: fleet.reload_minutes + 10,
    }
    rush = ((420.0, 570.0, 1.4), (960.0, 1110.0, 1.3))
    instances = sorted(datasets.folder("fleets").glob("*.vrp"))
    return {
        "courier": lambda: (days_of("courier", 4), {}, 1),
        "amsterdam": lambda: (days_of("amsterdam"), {}, 1),
        "grocery": lambda: (list(datasets.grocery_days().values()), {}, 1),
        "fleets": lambda: ([read_any(p, None).day for p in instances], {"wait": 0, "late": 0}, 3),
        "reloads": lambda: (days_of("amsterdam", **reloads), {}, 1),
        "pairs": lambda: ([fleets.generated("pairs", 200, seed) for seed in range(3)], {}, 1),
        "rush": lambda: (days_of("amsterdam", rush=lambda _: rush), {}, 1),
    }


def submit(pool, days, weights, effort):
    given = [(columns_of(d.requests), columns_of(d.fleet), d.minutes, d.kilometres) for d in days]
    return [pool.submit(route, *own, weights, effort, n) for own in given for n in range(_SEEDS)]


def result(days, weights, jobs):
    """The seconds in all, and the mean logarithm of the costs."""
    from rvrp_model.routes import money, timetable

    seconds, costs = 0.0, []
    for day, job in zip(np.repeat(days, _SEEDS), jobs, strict=True):
        taken, lists, departures = job.result()
        found = timetable(day, lists, departures=departures)
        minutes = sum(r.drive + weights.get("wait", 1) * r.wait + r.late for r in found.routes)
        cost = money(day, found) if day.fleet.has_costs else minutes
        seconds += taken
        costs.append(cost * (1 + len(found.unserved)))
    return seconds, np.log(costs).mean()


def use(checkout):
    sys.path.insert(0, checkout)


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    context = multiprocessing.get_context("spawn")
    ours, theirs = (
        ProcessPoolExecutor(1, context),
        ProcessPoolExecutor(1, context, use, sys.argv[1:2]),
    )
    print("| Days | Time to the other's cost | At default effort: time | Cost |")
    for kind, case in cases().items():
        if sys.argv[2:] and kind not in sys.argv[2:]:
            continue
        days, weights, usual = case()
        other, ladder = submit(theirs, days, weights, usual), []
        for effort in _EFFORTS:
            ladder.append(result(days, weights, submit(ours, days, weights, usual * effort)))
            if effort >= 1 and min(cost for _, cost in ladder) <= result(days, weights, other)[1]:
                break
        seconds, cost = result(days, weights, other)
        times, costs = np.transpose(ladder)
        best = np.minimum.accumulate(costs)
        needed = np.exp(np.interp(-cost, -best, np.log(times))) / seconds
        at = _EFFORTS.index(1)
        print(
            f"| {kind} | {'over ' if best[-1] > cost else ''}{needed:.2f} | "
            f"{times[at] / seconds:.2f} | {np.exp(costs[at] - cost):.3f} |",
            flush=True,
        )
