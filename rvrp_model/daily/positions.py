"""The places that a stop can take in a draft, and the cheapest of them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rvrp_model.daily.draft import Draft, Timed
from rvrp_model.problem import (
    RELOAD,
    StopList,
    insertions,
    joined,
    stop_after,
    stop_before,
    trips_of,
    without,
)
from rvrp_model.routes import Breach, BreachError, bars, with_other_half

_MOST_TIMED, _MOST_COURIERS = 6, 3  # timed exactly, of those that are cheapest by a rough cost


def halves_of(draft: Draft, stop: int) -> list[int]:
    """The stops that move together: this one, and any other half that is not yet done."""
    return [half for half in with_other_half(draft.day, stop) if half not in draft.underway.fixed]


def moved(draft: Draft, stop: int, courier: int, after: int | None = None) -> list[Timed]:
    """Move a stop, and return the routes that change, first the new courier's.

    `after` is a stop of that route, or FIRST; with none, the cheapest place is taken. The draft
    stays as it is.
    """
    halves, source = halves_of(draft, stop), draft.courier_of(stop)
    found = [_best(draft, courier, places(draft, stop, courier, after))]
    if source is not None and source != courier:
        found.append(draft.timed(source, without(draft.stop_lists[source], halves)))
    if broken := [breach for timed in found for breach in timed.breaches]:
        raise BreachError(*broken)
    return found


def moved_to_best(draft: Draft, stop: int) -> list[Timed]:
    """As `moved`, to the cheapest of the couriers who do not have it. If none can take it, the
    error has a breach of each."""
    others = set(range(len(draft.stop_lists))) - {draft.courier_of(stop)}
    offers, refusals = [], []
    for courier in sorted(others, key=lambda k: (_rough_price(draft, stop, k), k)):
        try:
            offers.append(moved(draft, stop, courier))
        except BreachError as error:
            refusals.append(error.breaches[0])
        if len(offers) == _MOST_COURIERS:
            break
    if not offers:
        raise BreachError(*refusals)
    return min(offers, key=lambda routes: _price(draft, routes))


def _rough_price(draft: Draft, stop: int, courier: int) -> float:
    try:
        least = min(draft.rough_cost(courier, o) for o in places(draft, stop, courier, None))
    except BreachError:
        return math.inf
    return (
        least - draft.rough_cost(courier, draft.stop_lists[courier]) if least < math.inf else least
    )


def _price(draft: Draft, routes: Sequence[Timed]) -> float:
    return sum(t.cost - draft.timed(t.courier, draft.stop_lists[t.courier]).cost for t in routes)


def places(draft: Draft, stop: int, courier: int, after: int | None) -> list[StopList]:
    """Every stop list of the courier with the stop where it is asked for and the hour allows it.

    There is at least one.
    """
    underway, halves = draft.underway, halves_of(draft, stop)
    if stop in underway.fixed:
        raise BreachError(Breach("fixed", courier, stop))
    if forbidden := [breach for half in halves for breach in bars(draft.day, courier, half)]:
        raise BreachError(*forbidden)
    name = draft.day.fleet.couriers[courier]
    if name in underway.finished:
        raise BreachError(Breach("finished", courier, stop))
    if stop in draft.bound and draft.bound[stop].courier != name:
        raise BreachError(Breach("on board", courier, stop))
    trips = trips_of(without(draft.stop_lists[courier], halves))
    found = list(_orders(draft, trips, halves))
    if after is None:
        if loose := [o for o in found if draft.glued.isdisjoint(stop_after(o, h) for h in halves)]:
            return loose
    elif asked := [order for order in found if stop_before(order, stop) == after]:
        return asked
    else:
        raise BreachError(_why_not_there(draft, joined(trips), stop, courier, after))
    return found


def _orders(draft: Draft, trips: list[StopList], halves: Sequence[int]) -> Iterator[StopList]:
    underway, is_on_board = draft.underway, halves[0] in draft.bound
    first = sum(not underway.behind.isdisjoint(trip) for trip in trips)
    on_board = [stop for trip in trips[first : first + 1] for stop in trip if stop in draft.bound]

    def within(trip: int) -> Iterator[StopList]:
        lowest = sum(stop in underway.fixed for stop in trips[trip])
        for grown in insertions(trips[trip], halves, lowest):
            yield joined([*trips[:trip], grown, *trips[trip + 1 :]])

    def apart(trip: int) -> StopList:
        return joined([*trips[:trip], halves, *trips[trip:]])

    if is_on_board:
        yield from within(first) if on_board else [apart(first)]
        return
    if on_board:
        is_ready = draft.own_ready[halves].max() <= draft.bound[on_board[0]].at
        yield from within(first) if is_ready and not draft.fetched[halves].any() else ()
        first += 1
    for trip in range(first, len(trips)):
        yield from within(trip)
    yield from map(apart, range(first, len(trips) + 1))


def _why_not_there(draft: Draft, order: StopList, stop: int, courier: int, after: int) -> Breach:
    halves = with_other_half(draft.day, stop)
    if after in halves or (after < 0 and stop != halves[0]):
        return Breach("pair", courier, stop)
    following = stop_after(order, after) if after >= 0 else next(iter(order), None)
    if following in draft.underway.fixed:
        return Breach("behind", courier, following)
    return Breach("on board" if stop in draft.bound else "fetch", courier, stop)


def _best(draft: Draft, courier: int, stop_lists: list[StopList]) -> Timed:
    """The cheapest candidate that keeps the rules or, if none does, one that comes close."""
    costs = np.array([draft.rough_cost(courier, order) for order in stop_lists])
    if np.isinf(costs).all():
        most = draft.day.fleet.max_trips[courier]
        stop_lists = [order for order in stop_lists if order.count(RELOAD) < most] or stop_lists
        costs = np.array([_driving(draft, courier, order) for order in stop_lists])
    timed = (
        draft.timed(courier, stop_lists[at]) for at in costs.argsort(kind="stable")[:_MOST_TIMED]
    )
    return min(timed, key=lambda one: (len(one.breaches), round(one.cost, 6)))


def _driving(draft: Draft, courier: int, order: StopList) -> float:
    day = draft.day
    nodes = np.array([RELOAD, *order, day.ends[courier]])
    nodes[nodes == RELOAD] = day.depot(courier)
    return float(day.minutes[nodes[:-1], nodes[1:]].sum())
