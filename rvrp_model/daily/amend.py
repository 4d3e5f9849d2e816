"""Fitting late changes into routes that are already out."""

from collections.abc import Mapping, Sequence

import numpy as np

from rvrp_model.daily.absence_cover import rounds_taken
from rvrp_model.daily.departures import held_departures
from rvrp_model.daily.penalties import with_penalties
from rvrp_model.daily.plan import SearchPlan
from rvrp_model.daily.promises import price_of_broken, with_promises
from rvrp_model.daily.recent import Recent
from rvrp_model.problem import (
    DEFAULT_WEIGHTS,
    RELOAD,
    TOLERANCE,
    Day,
    Floats,
    Travel,
    Weights,
    without,
)
from rvrp_model.routes import Reason, Schedule, timetable
from rvrp_model.search import (
    Cooling,
    Problem,
    complete,
    drive,
    improve,
    is_protected,
    loss,
    pack_problem,
    proximity,
    rank,
    with_balance,
    with_departures,
    with_margins,
    with_nodes,
    without_margins,
)

StopLists = list[list[int]]
_MAKING_ROOM = Cooling(iterations_per_stop=60, hottest=1.0, coldest=0.05)
_MOVE_PRICE, _SHIFT_PRICE = 50.0, 0.05  # for a stop, and a minute, in units of the spacing


def amend(
    day: Day,
    published: Mapping[str, Sequence[int]],
    travel: Travel,
    *,
    departures: Mapping[str, float] | None = None,
    promises: Mapping[int, tuple[float, float]] = {},
    plan: SearchPlan | None = None,
    recent: Recent = Recent(),
    weights: Weights = DEFAULT_WEIGHTS,
    on_time: float = 0.95,
    seed: int = 0,
) -> Schedule:
    """Fit a day's changes into its published routes.

    `published` has each courier's requests that still stand, in order, with RELOAD between trips.
    The day's others are inserted. Published stops move only where that serves more, where it avoids
    lateness that the changes would bring, where it protects every trip's load, or where a hard
    rule now forbids their place. New ones go by `plan` and `recent`. In a fleet with flexible
    departures, a courier's published one in `departures` moves only where keeping it would leave a
    request unserved or late. The ranges in `promises` are held where that is cheap.
    """
    problem, fleet = pack_problem(day, weights), day.fleet
    published = {name: without(order, ()) for name, order in published.items()}  # no empty trips
    heirs = rounds_taken(published, fleet)
    standing = [list(published[heirs[name]]) if name in heirs else [] for name in fleet.couriers]
    promised = np.array([(departures or {}).get(heirs.get(c, ""), np.nan) for c in fleet.couriers])
    promised = promised.clip(problem.couriers["leave_from"], problem.couriers["leave_by"])
    problem = with_balance(problem, standing)
    if plan is not None:
        problem = with_penalties(problem, day, plan, recent, travel)
    near = proximity(problem.travel, len(day.requests))
    move_price = _MOVE_PRICE * near.spacing * (weights.drive or 1.0)
    for courier, order in enumerate(standing):
        stops = [stop for stop in order if stop != RELOAD]
        penalties = {"usual_courier": courier, "courier_price": move_price, "change_price": 0.0}
        problem = with_nodes(problem, stops, **penalties)
    problem = with_nodes(problem, time_price=0.0, shift_price=0.0)
    guarded = with_margins(problem, day.requests, on_time)

    def timed(stop_lists: StopLists) -> Schedule:
        leaving = held_departures(guarded, stop_lists, promised)
        return timetable(day, stop_lists, on_time=on_time, departures=leaving)

    held = np.where(np.isnan(promised), np.nan, held_departures(guarded, standing, promised))

    def broken(schedule: Schedule) -> float:
        starts = ((v.request, v.start) for route in schedule.routes for v in route.visits)
        return price_of_broken(problem, promises, starts)

    def standing_of(schedule: Schedule) -> tuple[float, ...]:
        leaving = np.array([route.start for route in schedule.routes])
        lost, late, cost = rank(with_departures(guarded, leaving, leaving), schedule.stop_lists)
        return lost, late, cost + broken(schedule)

    best = timed(_inserted(guarded, standing, held))
    if broken(best):
        holding = timed(_inserted(with_promises(guarded, promises), standing, held))
        best = min(best, holding, key=standing_of)
    was_late = _lateness(problem, standing, held).sum() + TOLERANCE
    now_late = _lateness(problem, best.stop_lists, np.array([r.start for r in best.routes])).sum()
    is_later = problem.rules.is_on_time_first and now_late > was_late
    is_safe = is_protected(problem, best.stop_lists)
    if is_safe and not is_later and Reason.CROWDED_OUT not in best.unserved.values():
        return best
    starts = {visit.request: visit.start for route in best.routes for visit in route.visits}
    problem = with_nodes(
        problem,
        list(starts),
        usual_start=list(starts.values()),
        time_price=_SHIFT_PRICE * near.spacing,
    )
    searched = improve(
        with_promises(problem, promises),
        near,
        best.stop_lists,
        _MAKING_ROOM,
        effort=1.0,
        seed=[seed],
    )
    after = *rank(problem, searched)[:2], not is_protected(problem, searched)
    gains = after < (*rank(problem, best.stop_lists)[:2], not is_safe)
    return timed(searched) if gains else best


def _inserted(problem: Problem, standing: StopLists, held: Floats) -> StopLists:
    """First with the `held` departures as they are. New requests that are then left out, or in a
    route that has become later, are inserted again, now with couriers free to leave earlier."""
    fixed = complete(with_departures(problem, held, held), standing)
    may_wait = problem.rules.has_ready_times or problem.rules.has_trips  # for goods
    if not (may_wait or (held > problem.couriers["leave_from"]).any()):
        return fixed
    before, after = _lateness(problem, standing, held), _lateness(problem, fixed, held)
    is_harmed = (after > before + TOLERANCE).tolist()
    if not any(is_harmed) and not loss(problem, fixed):
        return fixed
    old = {RELOAD, *(stop for order in standing for stop in order)}
    kept = [
        [stop for stop in order if stop in old or not harmed]
        for order, harmed in zip(fixed, is_harmed, strict=True)
    ]
    freer = with_departures(problem, np.full(len(held), np.nan), held)
    again = complete(freer, kept)
    late = _lateness(problem, again, held_departures(freer, again, held)).sum()
    gains = (loss(problem, again), late + TOLERANCE) < (loss(problem, fixed), after.sum())
    return again if gains else fixed


def _lateness(problem: Problem, stop_lists: StopLists, departures: Floats) -> Floats:
    """By route, without margins. A courier whose departure is NaN leaves at shift start."""
    sure, departures = without_margins(problem), np.fmax(departures, problem.couriers["leave_from"])
    return np.array(
        [drive(sure, k, order, departures[k]).late for k, order in enumerate(stop_lists)]
    )
