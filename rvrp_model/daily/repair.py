"""Bringing a draft in line with changed orders, and with the places that dispatchers chose."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress

import numpy as np

from rvrp_model.daily.absence_cover import rounds_taken
from rvrp_model.daily.draft import Draft, Penalties, Timed
from rvrp_model.daily.penalties import with_penalties
from rvrp_model.daily.plan import SearchPlan
from rvrp_model.daily.positions import halves_of, moved, moved_to_best, places
from rvrp_model.daily.recent import Recent
from rvrp_model.problem import FIRST, RELOAD, Day, Fleet, StopList, Travel, stop_before, without
from rvrp_model.routes import BreachError, Reason, Schedule, with_other_half
from rvrp_model.search import Problem, with_nodes


def handed_over(
    published: Mapping[str, Sequence[int]], fleet: Fleet, left: Collection[str]
) -> list[StopList]:
    """The stop lists by courier, with an absent courier's round given to one who has none.

    A courier who has `left` takes none.
    """
    heirs = rounds_taken(published, fleet, left)
    return [list(published[heirs[name]]) if name in heirs else [] for name in fleet.couriers]


def habit_penalties(day: Day, plan: SearchPlan, recent: Recent, travel: Travel) -> Penalties:
    """The penalties for another courier than the usual or the last. Times are not priced."""

    def priced(problem: Problem) -> Problem:
        problem = with_penalties(problem, day, plan, recent, travel)
        return with_nodes(problem, time_price=0.0, shift_price=0.0)

    return priced


def fit_in(draft: Draft, changed: Iterable[int]) -> None:
    """Drop what the routes can no longer hold, place the `changed` stops again within their routes,
    and insert all that is left, the highest priority first. No other stop gives way."""
    for courier, order in enumerate(draft.stop_lists):
        draft.take(_what_fits(draft, courier, order, draft.underway.fixed))
    for stop in changed:
        if (own := draft.courier_of(stop)) is not None:
            with suppress(BreachError):
                draft.take(*moved(draft, stop, own))
    placed = {stop for order in draft.stop_lists for stop in order}
    _insert(draft, [stop for stop in range(len(draft.ready)) if stop not in placed])


def with_reasons(draft: Draft) -> tuple[Day, Schedule]:
    """The result, which also says where the lack of a further trip keeps goods at the depot."""
    day, schedule = draft.result()
    begun = Counter(loaded.courier for loaded in set(draft.bound.values()))
    may_load = np.array([begun[name] for name in day.fleet.couriers]) < day.fleet.max_trips
    may_load &= [name not in draft.underway.finished for name in day.fleet.couriers]
    stranded = {
        stop: Reason.NO_TRIP_LEFT
        for stop, why in schedule.unserved.items()
        if why == Reason.CROWDED_OUT
        and stop not in draft.bound
        and draft.fetched[with_other_half(day, stop)].any()
        and not (may_load & ~day.forbidden[stop]).any()
    }
    return day, Schedule(schedule.routes, {**schedule.unserved, **stranded})


def keep_places(draft: Draft, wanted: Iterable[tuple[int, int]]) -> list[int]:
    """Put each stop after the other, or FIRST, in turn. Other stops give way if they then find a
    place elsewhere. Returns the stops that could not be put there."""
    failed, kept = [], set(draft.underway.fixed)
    for stop, after in wanted:
        courier = draft.courier_of(stop)
        if courier is None or (after != FIRST and after not in draft.stop_lists[courier]):
            failed.append(stop)
        elif stop_before(draft.stop_lists[courier], stop) == after or _put(
            draft, stop, courier, after, kept | {stop, after}
        ):
            kept |= {stop, after}
            draft.glued.add(stop)
        else:
            failed.append(stop)
    return failed


def _put(draft: Draft, stop: int, courier: int, after: int, kept: set[int]) -> bool:
    with suppress(BreachError):
        draft.take(*moved(draft, stop, courier, after))
        return True
    before = [draft.timed(k, order) for k, order in enumerate(draft.stop_lists)]
    with suppress(BreachError):
        order = min(places(draft, stop, courier, after), key=len)
        draft.take(fitting := _what_fits(draft, courier, order, kept))
        draft.glued.add(stop)
        if _insert(draft, sorted(set(order) - {RELOAD, *fitting.order})):
            return True
    draft.glued.discard(stop)
    draft.take(*before)
    return False


def _what_fits(draft: Draft, courier: int, order: StopList, kept: Collection[int]) -> Timed:
    """The stops to be `kept`, and each of the others that the rules still allow."""
    if not (whole := draft.timed(courier, order)).breaches:
        return whole
    needed = {half for stop in order if stop in kept for half in with_other_half(draft.day, stop)}
    out = set(order) - {RELOAD, *needed}
    if (best := draft.timed(courier, without(order, out))).breaches:
        raise BreachError(*best.breaches)
    for stop in _by_urgency(draft, [stop for stop in order if stop in out]):
        fewer = out - {*with_other_half(draft.day, stop)}
        if not (more := draft.timed(courier, without(order, fewer))).breaches:
            best, out = more, fewer
    return best


def _insert(draft: Draft, stops: Sequence[int]) -> bool:
    """Insert the stops, and return whether all found a place."""
    by_deadline = sorted(stops, key=lambda stop: draft.day.requests.latest[stop])
    for stop in _by_urgency(draft, by_deadline):
        if stop == halves_of(draft, stop)[0]:
            with suppress(BreachError):
                draft.take(*moved_to_best(draft, stop))
    return all(draft.courier_of(stop) is not None for stop in stops)


def _by_urgency(draft: Draft, stops: Sequence[int]) -> list[int]:
    precedence = draft.day.requests.precedence
    return sorted(stops, key=lambda s: (s not in draft.bound, -precedence[s]))
