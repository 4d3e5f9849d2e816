"""Routes made without the service times and driven with them; and late orders.

usage: python benchmarks/real_day.py SET [DAYS]
"""

import sys
from collections import defaultdict

import datasets
import numpy as np

import rvrp_model as model
from rvrp_model.daily import amend
from rvrp_model.estimation import ServiceTimes, forecast
from rvrp_model.routes import timetable
from rvrp_model.support import map_days

data = datasets.load(sys.argv[1])
days = [model.Day.build(day, data.fleet, data.travel) for day in data.future]
days = days[: int(sys.argv[2]) if sys.argv[2:] else None]
plan, observed = model.plan_search(data.history, data.fleet, data.travel), defaultdict(list)
for past in data.history:
    for customer, minutes in zip(past.customers.tolist(), past.service, strict=True):
        observed[customer].append(minutes)
times = ServiceTimes(observed)


def blind(on_time):
    results, recent = [], data.recent
    for day in days:
        hidden = model.Day(times.estimate(day.requests), day.fleet, day.minutes)
        planned = model.search_day(hidden, plan, data.travel, recent=recent, on_time=on_time)
        assert not model.find_faults(hidden, planned)
        recent = recent.after(planned)
        driven = timetable(day, planned.stop_lists, departures=[r.start for r in planned.routes])
        results.append((driven, forecast(hidden, planned, times)))
    return results


def unknown_service_times(on_time, results):
    replays, stops, routes = [], [], []
    for day, (driven, stated) in zip(days, results, strict=True):
        replays.append(driven)
        for k, route in enumerate(driven.routes):
            routes.append((stated.overtime[k], route.finish > day.fleet.shift_end[k]))
            for visit in route.visits:
                i = visit.request
                is_inside = (
                    stated.start_from[i] - 1e-6 <= visit.start <= stated.start_until[i] + 1e-6
                )
                width = stated.start_until[i] - stated.start_from[i]
                stops.append(
                    (
                        stated.on_time[i],
                        visit.late == 0,
                        is_inside,
                        width,
                        day.requests.latest[i] < day.fleet.shift_end[k],
                    )
                )
    chance, was_on_time, is_inside, width, has_deadline = np.array(stops).T
    found = model.measure(replays)
    print(
        f"on_time {on_time}: {len(stops) - was_on_time.sum():.0f} late stops of {len(stops)}, "
        f"{found.unserved} unserved; a day: driving {found.drive_minutes:.1f}, waiting "
        f"{found.wait_minutes:.1f}, lateness {found.late_minutes:.1f}; same courier "
        f"{found.same_courier_share:.3f}; {is_inside.mean():.3f} in ranges of "
        f"{width.mean():.0f} min"
    )
    print("  overtime stated {:.3f}, replayed {:.3f}".format(*np.mean(routes, axis=0)))
    for low, high in ((0, 1.1), (0, 0.8), (0.8, 0.9), (0.9, 0.95), (0.95, 0.99), (0.99, 1.1)):
        if (chosen := (low <= chance) & (chance < high) & (has_deadline > 0)).any():
            stated, real = chance[chosen].mean(), was_on_time[chosen].mean()
            print(
                f"  {chosen.sum()} deadlines from {low}: stated {stated:.3f}, replayed {real:.3f}"
            )


def moved_by_late_orders(day):
    early = np.sort(np.random.default_rng(0).permutation(len(day.requests))[5:])
    before = model.search_day(
        model.Day.build(day.requests.take(early), day.fleet, data.travel), plan, data.travel
    )
    published = {
        route.courier: early[[v.request for v in route.visits]].tolist()
        for route in before.routes
        if route.visits
    }
    after = amend(
        day,
        published,
        data.travel,
        departures={r.courier: r.start for r in before.routes},
        plan=plan,
    )
    assert not model.find_faults(day, after)
    now = {visit.request: route.courier for route in after.routes for visit in route.visits}
    return sum(now.get(i) != k for k, order in published.items() for i in order), len(
        after.unserved
    )


for pair in zip((0.5, 0.95), map_days(blind, (0.5, 0.95)), strict=True):
    unknown_service_times(*pair)
moved, unserved = np.sum(map_days(moved_by_late_orders, days[:10]), axis=0)
print(
    f"5 late orders on each of {len(days[:10])} days moved {moved} other stops; {unserved} unserved"
)
