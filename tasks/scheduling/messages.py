"""What to say of moves that could not be kept, of routes under way, and of broken rules."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

import rvrp_model as model
from rvrp import InputError
from rvrp.tasks.planning.route_days import Routed
from rvrp.tasks.scheduling.day_state import DayState, on_lapse
from rvrp.tasks.workspace import Summary, alarm, counted, some_of
from rvrp_model import daily
from rvrp_model.problem import RELOAD

_RULES = {
    "fixed": "{request} is done or under way at {now}",
    "behind": "{courier} has already set out for {request} at {now}",
    "on board": "the goods of {request} are on board at {now}, so it stays on that trip",
    "fetch": "the goods of {request} must first be fetched from the depot",
    "finished": "{courier} has finished for the day by {now}",
    "pair": "the pair of {request} must be picked up before it is delivered",
    "half a pair": "the pair of {request} is incomplete",
    "pin": "{request} is pinned to {pin} in its file (pinned_to)",
    "skill": "{courier} lacks the skill {name} for {request} (skills)",
    "road": "no road leads to or from {request} there",
    "capacity": "{courier} would carry {value:.10g}{unit} with room for {limit:.10g} (capacity)",
    "max_stops": "{courier} would make {value:.0f} stops of {limit:.0f} allowed (max_stops)",
    "max_trips": "{courier} would make {value:.0f} trips of {limit:.0f} allowed (max_trips)",
    "shift_end": "{courier} would finish at {at}, after the shift's end at {by} (shift_end)",
    "max_duty_minutes": "{courier} would be on duty for {value:.1f} minutes of {limit:.10g} "
    "allowed (max_duty_minutes)",
    "max_km": "{courier} would drive {value:.1f} km of {limit:.10g} allowed (max_km)",
    "max_work_minutes": "{courier} would work for {value:.1f} minutes without a break, of "
    "{limit:.10g} allowed (max_work_minutes)",
    "deadline": "{request} would be served at {at}, after its deadline at {by} (hard_deadlines)",
}
_TIMED_RULES = ("shift_end", "deadline")


def in_words(state: DayState, breaches: Iterable[daily.Breach]) -> str:
    return some_of(list(dict.fromkeys(_one(state, breach) for breach in breaches)))


def _one(state: DayState, breach: daily.Breach) -> str:
    assert state.fleet
    assert breach.courier is not None
    row = {} if breach.request is None else state.day.rows.row(breach.request, named=True)
    underway, is_timed = state.inputs.underway, breach.rule in _TIMED_RULES
    return _RULES[breach.rule].format_map(
        breach._asdict()
        | {
            "courier": state.fleet.couriers[breach.courier],
            "request": row.get("request_id"),
            "pin": row.get("pinned_to"),
            "unit": f" {breach.name}".rstrip(),
            "now": state.clock(max(underway.now, 0)),
            "at": is_timed and state.clock(max(breach.value, breach.limit + 1)),
            "by": is_timed and state.clock(breach.limit),
        }
    )


@contextmanager
def explaining(days: Collection[DayState]) -> Iterator[None]:
    """Word the error of routes that are under way and can no longer keep the rules."""
    try:
        yield
    except daily.BreachError as error:
        state = next(own for own in days if own.inputs.underway.left_at)
        raise InputError(
            f"What is done or under way on {state.day.date} no longer fits the rules: "
            f"{in_words(state, error.breaches)}. Nothing was changed. Put the couriers' file "
            "or the settings back, or give an earlier --now."
        ) from error


def on_day_state(state: DayState, routed: Routed) -> Summary:
    ids, summary = state.day.rows["request_id"], Summary()
    summary.add(state.notes)
    summary.add(alarm(*(on_lapse(state, ids[row], why) for row, why in routed.lapses.items())))
    if state.inputs.underway.left_at:
        summary.add(_on_under_way(state, routed))
    return summary


def _on_under_way(state: DayState, routed: Routed) -> Summary:
    inputs, ids, schedule = state.inputs, state.day.rows["request_id"], routed.schedule
    underway, published = inputs.underway, inputs.published or {}
    fixed = counted(len(underway.fixed), "stop")
    summary = Summary(lines=[f"Done or under way at {state.clock(underway.now)}: {fixed}."])
    out = [route for route in schedule.routes if route.courier in underway.left_at]
    summary.lines += [
        f"{route.courier} has a further trip from the depot."
        for route in out
        if len(route.reloads) > published.get(route.courier, ()).count(RELOAD)
    ]
    starts = {visit.request: visit.start for route in out for visit in route.visits}
    shifted = [ids[stop] for stop, was in underway.starts.items() if abs(starts[stop] - was) > 1]
    blank = set(state.day.rows["has_no_quantity"].arg_true()) - underway.unweighed
    unfetched = [
        ids[stop] for stop in sorted(blank.intersection(starts).difference(*published.values()))
    ]
    if shifted:
        summary.warnings.append(
            f"Travel or service times have changed, and with them the times of stops that are "
            f"done: {some_of(shifted)}."
        )
    if unfetched:
        summary.warnings.append(
            f"Added to routes with no return to the depot: {some_of(unfetched, 10)}. No order has "
            "a demand and no courier a max_trips above 1, so they are taken to need no goods."
        )
    if model.Reason.NO_TRIP_LEFT in schedule.unserved.values():
        summary.warnings.append(
            "Some deliveries cannot be fetched: the couriers are out, and have no trip left. Raise "
            "max_trips in the couriers' file, or give a demand of 0 to those that need no goods."
        )
    return summary
