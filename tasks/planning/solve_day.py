"""One day's schedule: by the plan's method, with dispatchers' moves and the hour of the day."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import rvrp_model as model
from rvrp.tasks.planning.held_stops import NO_COURIER, NO_PLACE, with_holds
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import weights_of
from rvrp.tasks.workspace import Settings
from rvrp_model import daily
from rvrp_model.daily import amend, cover_absences
from rvrp_model.problem import altered
from rvrp_model.two_phase import Recourse

_NO_ROOM = "its place would break a hard rule, or leave another stop unserved"


class Solved(NamedTuple):
    """A schedule, the `day` to check it against, and the moves that could not be kept."""

    day: model.Day
    schedule: model.Schedule
    lapses: Mapping[int, str] = {}
    remarks: Sequence[str] = ()


def solve_day(
    day: model.Day, inputs: RoutingInputs, travel: model.Travel, settings: Settings, seed: int
) -> Solved:
    underway = inputs.underway
    if not inputs.holds and underway.now == -np.inf:
        return _planned_or_amended(day, inputs, travel, settings, seed)
    remarks: Sequence[str] = ()
    day, places, lapses = with_holds(day, inputs.holds, underway)
    if underway.left_at:
        draft = _carried_on(day, inputs, travel, settings, [stop for stop, _ in places])
        failed = daily.keep_places(draft, places)
        day, schedule = daily.with_reasons(draft)
    else:
        day = _not_before(day, underway.now)
        _, schedule, _, remarks = _planned_or_amended(day, inputs, travel, settings, seed)
        failed = []
        if places:
            told = schedule.routes if inputs.published is not None else ()
            promised = {route.courier: route.start for route in told if route.visits}
            draft = draft_of(day, schedule.stop_lists, promised, inputs, settings)
            failed = daily.keep_places(draft, places)
            day, placed = draft.result()
            schedule = replace(placed, unserved=schedule.unserved)
    lapses |= dict.fromkeys(failed, NO_PLACE.format(_NO_ROOM))
    for hold in inputs.holds:
        if hold.request in schedule.unserved:
            lapses[hold.request] = NO_COURIER.format(f"it no longer fits {hold.courier}'s route")
    return Solved(day, schedule, lapses, remarks)


def draft_of(
    day: model.Day,
    stop_lists: Sequence[Sequence[int]],
    promised: Mapping[str, float],
    inputs: RoutingInputs,
    settings: Settings,
    penalties: daily.Penalties | None = None,
) -> daily.Draft:
    weights, on_time = weights_of(settings), settings.schedule.on_time
    return daily.Draft(
        day,
        stop_lists,
        promised,
        inputs.underway,
        weights=weights,
        on_time=on_time,
        penalties=penalties,
        ranges=inputs.promises,
    )


def _carried_on(
    day: model.Day,
    inputs: RoutingInputs,
    travel: model.Travel,
    settings: Settings,
    glued: list[int],
) -> daily.Draft:
    stop_lists = daily.handed_over(
        inputs.published or {}, day.fleet, inputs.underway.left_at.keys()
    )
    penalties = None
    if isinstance(inputs.plan, model.SearchPlan):
        plan = cover_absences(inputs.plan, day.fleet)
        penalties = daily.habit_penalties(day, plan, inputs.recent, travel)
    draft = draft_of(day, stop_lists, inputs.departures or {}, inputs, settings, penalties)
    draft.glued.update(glued)
    daily.fit_in(draft, inputs.changed)
    return draft


def _not_before(day: model.Day, now: float) -> model.Day:
    if now <= day.fleet.shift_start.min():
        return day
    ready_at = np.maximum(day.requests.ready_at, now)
    return replace(day, requests=altered(day.requests, ready_at=ready_at))


def _planned_or_amended(
    day: model.Day, inputs: RoutingInputs, travel: model.Travel, settings: Settings, seed: int
) -> Solved:
    """Where a published round has nobody to drive it, routing afresh competes with sharing it
    out.
    """
    schedule, published = _by_the_plan(day, inputs, travel, settings, seed), inputs.published or {}
    driven = daily.rounds_taken(published, day.fleet)
    orphans = {old for new, old in driven.items() if new not in day.fleet.couriers}
    if not orphans:
        return Solved(day, schedule)
    afresh = _by_the_plan(day, inputs._replace(published=None), travel, settings, seed)
    plan = (
        cover_absences(inputs.plan, day.fleet)
        if isinstance(inputs.plan, model.SearchPlan)
        else None
    )
    shared_rank, afresh_rank = (
        daily.standing(
            day,
            own,
            published,
            inputs.promises,
            travel,
            plan=plan,
            recent=inputs.recent,
            weights=weights_of(settings),
        )
        for own in (schedule, afresh)
    )
    ways = [f"sharing out ({_in_figures(schedule)})", f"routing afresh ({_in_figures(afresh)})"]
    if afresh_rank < shared_rank:
        schedule, ways = afresh, ways[::-1]
    remark = f"With familiarity and promises counted, {ways[0]} is better than {ways[1]}."
    return Solved(day, schedule, remarks=[remark])


def _in_figures(schedule: model.Schedule) -> str:
    found = model.measure([schedule])
    return f"{found.avoidable_minutes:,.0f} avoidable minutes, {found.unserved:,} unserved"


def _by_the_plan(
    day: model.Day, inputs: RoutingInputs, travel: model.Travel, settings: Settings, seed: int
) -> model.Schedule:
    weights, chosen, plan = weights_of(settings), settings.schedule, inputs.plan
    if plan is not None:
        plan = cover_absences(plan, day.fleet)
    if inputs.published is not None:
        return amend(
            day,
            inputs.published,
            travel,
            departures=inputs.departures,
            promises=inputs.promises,
            plan=plan if isinstance(plan, model.SearchPlan) else None,
            recent=inputs.recent,
            weights=weights,
            on_time=chosen.on_time,
            seed=seed,
        )
    if plan is None and (not inputs.is_unplanned or settings.plan.method == "independent"):
        return model.independent_insertion(day, weights=weights, on_time=chosen.on_time)
    if isinstance(plan, model.MasterPlan):
        recourse = Recourse(chosen.recourse)
        return model.apply_recourse(
            day, plan, recourse=recourse, weights=weights, on_time=chosen.on_time
        )
    return model.search_day(
        day,
        plan,
        travel,
        recent=inputs.recent,
        weights=weights,
        on_time=chosen.on_time,
        effort=chosen.effort,
        seconds=chosen.seconds or None,
        seed=seed,
        threads=settings.threads,
    )
