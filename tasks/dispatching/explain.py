"""Sentences on a move, and on why a stop is with its courier."""

import math
from collections.abc import Iterator

import rvrp_model as model
from rvrp.tasks.dispatching.move_costs import MoveCosts
from rvrp.tasks.scheduling.day_state import DayState
from rvrp.tasks.scheduling.messages import in_words
from rvrp.tasks.workspace import Summary, counted
from rvrp_model import daily


def move(
    state: DayState,
    before: model.Schedule,
    draft: daily.Draft,
    stop: int,
    routes: list[daily.Timed],
    verb: str,
) -> Summary:
    ids, route, source = state.day.rows["request_id"], routes[0].route, draft.courier_of(stop)
    places = {visit.request: (n, visit) for n, visit in enumerate(route.visits, start=1)}
    number, visit = places[stop]
    was = "the unserved" if source is None else before.routes[source].courier
    whence = f"within {was}'s route" if was == route.courier else f"from {was} to {route.courier}"
    after = f", after {ids[route.visits[number - 2].request]}" if number > 1 else ""
    what = f"{verb} {ids[stop]} ({visit.customer}) {whence}"
    if routes[0].order == draft.stop_lists[routes[0].courier]:
        what = f"{ids[stop]} ({visit.customer}) is there already, with {route.courier}"
    summary = Summary(lines=[f"{what}: stop {number} at {state.clock(visit.start)}{after}."])
    halves = daily.halves_of(draft, stop)
    summary.lines += [
        f"The other half of its pair, {ids[half]}, goes along: stop {places[half][0]}."
        for half in halves
        if half != stop
    ]
    for timed in routes:
        summary.lines += _on_hours(state, before.routes[timed.courier], timed.route)
    summary.warnings += [
        f"{ids[hold.request]} was held behind {ids[hold.after]}. It keeps its courier, and no "
        "longer its place."
        for hold in state.inputs.holds
        if hold.after is not None and hold.after in halves and hold.request not in halves
    ]
    return summary


def _on_hours(state: DayState, old: model.Route, new: model.Route) -> Iterator[str]:
    if not new.visits:
        yield f"{new.courier} has no stop left."
        return
    changes = []
    for what, was, now in (("leaves", old.start, new.start), ("ends", old.finish, new.finish)):
        was_at, at = state.clock(was), state.clock(now)
        if was_at != at or not old.visits:
            changes.append(f"{what} at {at}" + (f" instead of {was_at}" if old.visits else ""))
    if len(new.reloads) != len(old.reloads):
        changes.append(
            f"makes {counted(len(new.reloads) + 1, 'trip')} instead of {len(old.reloads) + 1}"
        )
    if changes:
        yield f"{new.courier} {' and '.join(changes)}."


def ties(state: DayState, costs: MoveCosts, stop: int) -> Iterator[str]:
    row = state.day.rows.row(stop, named=True)
    if row["pinned_to"]:
        yield f"Its order is pinned to {row['pinned_to']}."
    for hold in state.inputs.holds:
        if hold.request == stop:
            yield f"It was moved to {hold.courier} by hand."
    if usual := costs.usual.get(row["customer_id"]):
        is_off = state.fleet and usual not in state.fleet.couriers
        yield f"The usual courier is {usual}{', who is off today' if is_off else ''}."
    elif costs.has_plan:
        yield "The plan has no usual courier for this customer."
    else:
        yield "There is no master plan, and so no usual courier."
    if last := costs.last.get(row["customer_id"]):
        at = "" if math.isnan(last.start) else f", at {state.clock(last.start)}"
        yield f"The last visit was by {last.courier}{at}."
    else:
        yield "Who came last time is not known."


def next_best(
    state: DayState, schedule: model.Schedule, draft: daily.Draft, stop: int
) -> Iterator[str]:
    own = draft.courier_of(stop)
    try:
        routes = daily.moved_to_best(draft, stop)
    except daily.BreachError as error:
        why = in_words(state, error.breaches) or "nobody else works that day"
        yield f"No {'' if own is None else 'other '}courier can take it: {why}."
        return
    changes = []
    for name, words in (("drive", "driving"), ("wait", "waiting"), ("late", "lateness")):
        more = sum(
            getattr(t.route, name) - getattr(schedule.routes[t.courier], name) for t in routes
        )
        if round(more, 1):
            changes.append(f"{abs(more):.1f} minutes {'more' if more > 0 else 'less'} {words}")
    price = " and ".join(changes) or "the same minutes"
    yield f"The {'' if own is None else 'next '}best is {routes[0].route.courier}, with {price}."
