"""From each courier's order of stops to a schedule."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from rvrp_model.problem import DEFAULT_WEIGHTS, RELOAD, Day, Weights
from rvrp_model.routes.pick_ups import held_starts
from rvrp_model.routes.reasons import why_unserved
from rvrp_model.routes.schedule import Reload, Route, Schedule, Visit
from rvrp_model.search import Problem, drive, pack_problem, safe_departures, with_margins


def timetable(
    day: Day,
    stop_lists: Sequence[Sequence[int]],
    *,
    weights: Weights = DEFAULT_WEIGHTS,
    on_time: float = 0.95,
    departures: ArrayLike | None = None,
    fixed: Mapping[int, float] = {},
) -> Schedule:
    """Time each courier's requests in the given order, whether or not they fit the shift. RELOAD
    among them begins another trip.

    Couriers leave at `departures`, if given. Otherwise those who may choose leave when it is
    cheapest by the `weights`, keeping deadlines with the chance `on_time`. `fixed` has the starts
    of the stops that are done or under way.
    """
    problem = pack_problem(day, weights)
    guarded = with_margins(problem, day.requests, on_time)
    if departures is None:
        departures = safe_departures(guarded, stop_lists)
    routes = enumerate(zip(stop_lists, np.asarray(departures, np.float64).tolist(), strict=True))
    left_out = sorted(set(range(len(day.requests))).difference(*stop_lists))
    return Schedule(
        tuple(timed_route(day, guarded, courier, *route, fixed) for courier, route in routes),
        why_unserved(day, problem, left_out),
    )


def timed_route(
    day: Day,
    problem: Problem,
    courier: int,
    order: Sequence[int],
    departure: float,
    fixed: Mapping[int, float],
) -> Route:
    requests, fleet, stops = day.requests, day.fleet, np.asarray(order, dtype=np.intp)
    held = held_starts(problem, courier, stops.tolist(), departure, fixed)
    driven, rows = drive(problem, courier, order, departure, held), stops[stops != RELOAD]
    is_put_off = set(stops[held > 0].tolist())
    columns = (requests.customers, requests.latest, requests.service)
    facts = zip(*(column[rows].tolist() for column in columns), strict=True)
    visits: list[Visit] = []
    reloads: list[Reload] = []
    for request, (leg, arrival, rest, start) in zip(
        stops.tolist(), driven.calls[:-1].tolist(), strict=True
    ):
        if request == RELOAD:
            loaded = start + float(fleet.reload_minutes[courier])
            times = {"drive": leg, "arrival": arrival, "rest": rest, "start": start}
            reloads.append(Reload(trip=len(reloads) + 2, departure=loaded, **times))
            continue
        customer, latest, service = next(facts)
        visit = Visit(
            request=request,
            customer=customer,
            drive=leg,
            arrival=arrival,
            start=start,
            departure=start + service,
            late=max(0.0, start - latest),
            rest=rest,
            trip=len(reloads) + 1,
            is_put_off=request in is_put_off,
        )
        visits.append(visit)
    rests = bool(visits) and not np.isnan(driven.break_start)
    return Route(
        courier=fleet.couriers[courier],
        visits=tuple(visits),
        start=departure,
        finish=float(driven.calls["start"][-1]),
        drive_home=float(driven.calls["drive"][-1]),
        load=float(requests.demand[rows].sum()),
        break_start=driven.break_start if rests else None,
        break_minutes=float(fleet.break_minutes[courier]) * rests,
        reloads=tuple(reloads),
    )
