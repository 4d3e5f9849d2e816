"""The firm's own routes: as they were driven, and with the same couriers in the best order."""

import numpy as np

import rvrp_model as model
from rvrp.tasks.planning.backtest_planners import recorded
from rvrp.tasks.planning.route_days import Routed, seed_of
from rvrp.tasks.planning.stored_days import StoredDay, weights_of
from rvrp.tasks.workspace import Settings
from rvrp_model.estimation import ServiceTimes
from rvrp_model.problem import Indices, altered, part_of
from rvrp_model.routes import load_risks, tally, timetable

_LIMITS = ("max_duty_minutes", "max_stops", "max_km", "max_work_minutes")


def as_served(
    stored: StoredDay,
    times: ServiceTimes,
    fleet: model.Fleet,
    travel: model.Travel,
    settings: Settings,
    *,
    resequence: bool,
) -> Routed:
    """Time each courier's real stops.

    A courier who is no longer in the fleet gets the first courier's depot and shift.
    """
    rows = recorded(stored).sort("served_order", "index")
    if resequence:
        rows = stored.rows.with_row_index().drop_nulls("served_by")
    names = sorted({*fleet.couriers, *rows["served_by"]})
    like = np.array([fleet.couriers.index(name) if name in fleet.couriers else 0 for name in names])
    orders = [rows.filter(served_by=name)["index"].to_list() for name in names]
    day = model.Day.build(stored.estimated(times), fleet.take(like, names), travel)
    if resequence:
        seed = seed_of(stored, settings)
        orders = [
            _best_order(day, np.array(own, np.intp), k, travel, settings, seed) if own else []
            for k, own in enumerate(orders)
        ]
    schedule = timetable(
        day, orders, weights=weights_of(settings), on_time=settings.schedule.on_time
    )
    tallies, risks = tally(day, schedule, travel), load_risks(day, schedule)
    return Routed(schedule, day.fleet, tallies=tallies, requests=day.requests, risks=risks)


def _best_order(
    day: model.Day, rows: Indices, courier: int, travel: model.Travel, settings: Settings, seed: int
) -> list[int]:
    """Keep the rules if that serves all. Otherwise lift them, as the courier really must have."""
    part = part_of(day, rows, np.array([courier]))
    anyone = model.Requests(part.requests.places)
    free = {"pinned_to": anyone.pinned_to, "skills": anyone.skills, "hard_deadlines": False}
    requests, fleet, endless = altered(part.requests, **free), part.fleet, np.full(1, np.inf)
    later = altered(fleet, shift_end=fleet.shift_end + 1440, **dict.fromkeys(_LIMITS, endless))
    for own, crew in (
        (requests, fleet),
        (requests, later),
        (altered(requests, pair=anyone.pair), altered(later, capacity=endless, capacities={})),
    ):
        found = model.search_day(
            model.Day(own, crew, part.minutes, part.kilometres),
            None,
            travel,
            weights=weights_of(settings),
            on_time=settings.schedule.on_time,
            effort=settings.schedule.effort,
            seed=seed,
        )
        if not found.unserved:
            break
    return [int(rows[stop]) if stop >= 0 else stop for stop in found.stop_lists[0]]
