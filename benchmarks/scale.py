"""The search planner at its default effort: time, memory and steadiness.

usage: python benchmarks/scale.py SET [DAYS] [--replan]
"""

import resource
import sys
import time

import datasets

import rvrp_model as model

arguments = [word for word in sys.argv[1:] if not word.startswith("--")]
data = datasets.load(arguments[0])
future = data.future[: int(arguments[1]) if arguments[1:] else None]
model.plan_search(data.history[:1], data.fleet, data.travel, model.SearchParams(effort=0.001))

started = time.perf_counter()
plan = model.plan_search(data.history, data.fleet, data.travel)
print(f"Master plan: {time.perf_counter() - started:.0f} s. {plan.calibration}", flush=True)


schedules, seconds, recent = [], [], data.recent
for requests in future:
    started = time.perf_counter()
    day = model.Day.build(requests, data.fleet, data.travel)
    schedules.append(model.search_day(day, plan, data.travel, recent=recent))
    seconds.append(time.perf_counter() - started)
    assert not model.find_faults(day, schedules[-1])
    recent = recent.after(schedules[-1])
measures = model.measure(schedules)
print(f"A day: {sum(seconds) / len(seconds):.1f} s, at most {max(seconds):.1f} s")
print(f"{measures.avoidable_minutes:.1f} avoidable minutes a day. {measures}")
print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")

if "--replan" in sys.argv:
    days = [*data.history, *data.future]
    started = time.perf_counter()
    later = model.plan_search(days, data.fleet, data.travel, previous=plan.habits).habits
    print(f"Replanning: {time.perf_counter() - started:.0f} s")
    now = dict(zip(later.places.names, later.courier, strict=True))
    kept = [now[name] == k for k, route in plan.master.routes.items() for name in route]
    print(
        f"Replanning keeps {sum(kept) / len(kept):.3f} of {len(kept)} regulars with their courier"
    )
