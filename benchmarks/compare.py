"""rvrp beside PyVRP, VROOM and OR-Tools on unseen days, each on one thread.

usage: python benchmarks/compare.py SET... [--seconds 1] [--seeds 3] [--picture FILE]

rvrp runs at its default effort, and the peers for --seconds a day. Each job has a process of its
own, since the peers' libraries do not share one well.
"""

import argparse
import dataclasses
import multiprocessing
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import datasets
import frontier
import numpy as np
import peers
from scipy.optimize import linear_sum_assignment

import rvrp_model as model
from rvrp_model.master import in_hindsight
from rvrp_model.routes import timetable

FEES = (0.3, 0.6, 1.2, 2.5, 5)  # times the price at which rvrp holds the middle share


class Run(NamedTuple):
    schedules: list[model.Schedule]
    seconds: float = np.nan  # a day
    plan: model.SearchPlan | None = None


def days_of(data):
    return [model.Day.build(day, data.fleet, data.travel) for day in data.future]


def ours(data, share, shift, seed, budget=None):
    params = model.SearchParams(same_courier=share, arrival_shift=shift, seed=seed, max_change=1)
    past, served_by = data.history, data.served_by
    plan = model.plan_search(past, data.fleet, data.travel, params, served_by=served_by, threads=1)
    schedules, recent, started = [], data.recent, time.perf_counter()
    for number, day in enumerate(days_of(data)):
        own = 1000 * seed + number
        schedules.append(
            model.search_day(day, plan, data.travel, recent=recent, seconds=budget, seed=own)
        )
        recent = recent.after(schedules[-1])
    seconds = (time.perf_counter() - started) / len(schedules)
    return Run(schedules if plan.aim.has_target else relabelled(schedules), seconds, plan)


def hindsight(data, share, rival):
    params = model.SearchParams(same_courier=share)
    plan = model.plan_search(data.future, data.fleet, data.travel, params, threads=1)
    fleets = [data.fleet] * len(data.future)
    return Run(in_hindsight(data.future, fleets, plan, data.travel, rival=rival))


def pyvrp(data, seconds, fee, plan):
    """With a `plan`, each day starts from its master routes, with the other stops inserted."""
    schedules, recent, couriers = [], data.recent, np.array(data.fleet.couriers)
    for day in days_of(data):
        known = (recent.visits.get(name) for name in day.requests.customers.tolist())
        last = np.array([visit.courier if visit else "" for visit in known])[:, None]
        fees = fee * ((last != "") & (last != couriers)) if fee else None
        start = plan and model.search_day(day, plan, data.travel, effort=1e-9).stop_lists
        schedules.append(timetable(day, peers.pyvrp(day, seconds, start=start, fees=fees)))
        recent = recent.after(schedules[-1])
    return Run(schedules if fee else relabelled(schedules), seconds)


def minor(data, solve, seconds, days):
    schedules = [timetable(day, solve(day, seconds)) for day in days_of(data)[:days]]
    return Run(relabelled(schedules), seconds)


def two_phase(data):
    estimates = model.estimate(data.history, data.fleet)
    master = model.plan_two_phase(data.history, estimates, data.fleet, data.travel)
    return Run([model.apply_recourse(day, master) for day in days_of(data)])


def independent(data):
    return Run(relabelled([model.independent_insertion(day) for day in days_of(data)]))


def relabelled(schedules):
    """In a free solver's favour: each route goes to the courier who last served most of it."""
    last, result = {}, []
    for schedule in schedules:
        names = [route.courier for route in schedule.routes]
        known = [Counter(last.get(v.customer) for v in route.visits) for route in schedule.routes]
        _, chosen = linear_sum_assignment([[-count[name] for name in names] for count in known])
        routes = [
            dataclasses.replace(schedule.routes[own], courier=name)
            for own, name in zip(np.argsort(chosen), names, strict=True)
        ]
        last |= {visit.customer: route.courier for route in routes for visit in route.visits}
        result.append(model.Schedule(tuple(routes), schedule.unserved))
    return result


def solve_all(data, options):
    """By planner and what it was asked for, a run for each seed."""
    context, jobs = multiprocessing.get_context("spawn"), defaultdict(list)
    budget = options.seconds if options.equal_time else None
    with ProcessPoolExecutor(options.processes, context, max_tasks_per_child=1) as pool:

        def add(name, asked, solve, *arguments):
            jobs[name, asked].append(pool.submit(solve, data, *arguments))

        for seed in range(options.seeds):
            for share in options.shares:
                add("rvrp", f"{share:.2f}", ours, share, 0, seed, budget)
            if options.shift:
                asked = f"{options.shares[-1]:.2f}, shift {options.shift:g}"
                add("rvrp, on time", asked, ours, options.shares[-1], options.shift, seed, budget)
        add("rvrp, free", "", ours, 0, 0, 0, budget)
        middle = options.shares[len(options.shares) // 2]
        plan = jobs["rvrp", f"{middle:.2f}"][0].result().plan
        for name, start in (("PyVRP", None), ("PyVRP from our master", plan)):
            add(name, "", pyvrp, options.seconds, 0, start)
            for fee in plan.aim.change_price * np.array(() if options.quick else FEES):
                add(f"{name}, with a fee", f"{fee:.2g} min", pyvrp, options.seconds, fee, start)
        for share in () if options.quick else options.shares:
            rival = jobs["rvrp", f"{share:.2f}"][0].result().schedules
            add("Hindsight", f"{share:.2f}", hindsight, share, rival)
        for name, solve in (("VROOM", peers.vroom), ("OR-Tools", peers.ortools)):
            add(name, "", minor, solve, options.seconds, options.minor_days)
        add("two-phase", "", two_phase)
        add("independent", "", independent)
    runs = {key: [job.result() for job in own] for key, own in jobs.items()}
    driven = data.driven[len(data.history) :]
    return runs | ({("The firm", ""): [Run(driven)]} if driven else {})


def report(data, runs):
    """Prints the table. Returns each planner's points of share and minutes."""
    days, points = days_of(data), defaultdict(list)
    free = [runs[name, ""][0].schedules for name in ("PyVRP", "PyVRP from our master")]
    print(
        "| Planner | Asked | Days | Unserved | Minutes | Ratio | Same courier | Shift | s a day |"
    )
    for (name, asked), own in runs.items():
        found = [model.measure(run.schedules) for run in own]
        mean = partial(_mean, found)
        pairs = (pair for run in own for pair in zip(days, run.schedules, strict=False))
        broken = sum(bool(model.find_faults(*pair)) for pair in pairs)
        peer = min(model.measure(other[: found[0].days]).avoidable_minutes for other in free)
        minutes, share = mean("avoidable_minutes"), mean("same_courier_share")
        is_whole = not (mean("unserved") or broken)
        print(
            f"| {name} | {asked} | {found[0].days} | {mean('unserved'):g} | {minutes:.1f} | "
            f"{f'{minutes / peer:.3f}' if is_whole else '-'} | {share:.3f} | "
            f"{mean('arrival_shift_minutes'):.0f} | {_mean(own, 'seconds'):.2g} |".replace(
                "nan", ""
            ),
            f"{broken} days break a rule" if broken else "",
            flush=True,
        )
        if is_whole and found[0].days == len(days):
            points[name].append((share, minutes))
    return points


def _mean(records, field):
    return np.mean([getattr(record, field) for record in records])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("sets", nargs="+")
    parser.add_argument("--shares", type=float, nargs="+", default=[0.8, 0.9, 0.95])
    parser.add_argument("--shift", type=float, help="ask for this too, with the last share")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--equal-time", action="store_true", help="rvrp gets --seconds too")
    parser.add_argument("--seeds", type=int, default=3, help="for rvrp with a target")
    parser.add_argument("--minor-days", type=int, default=3, help="days for VROOM and OR-Tools")
    parser.add_argument("--quick", action="store_true", help="without fees and hindsight")
    parser.add_argument("--processes", type=int, default=2)
    parser.add_argument("--picture")
    options, panels = parser.parse_args(), {}
    for name in options.sets:
        print(f"\n{name}")
        data = datasets.load(name)
        panels[name] = report(data, solve_all(data, options))
        frontier.print_lead(panels[name])
    if options.picture:
        frontier.draw(panels, options.picture)
