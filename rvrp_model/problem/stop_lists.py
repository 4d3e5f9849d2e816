"""Changes to one courier's order of stops."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from rvrp_model.problem.day import RELOAD

StopList = list[int]
FIRST = -2  # what a route's first stop follows


def trips_of(order: Sequence[int]) -> list[StopList]:
    return [list(trip) for is_stop, trip in groupby(order, lambda s: s != RELOAD) if is_stop]


def joined(trips: Sequence[Sequence[int]]) -> StopList:
    return [stop for trip in trips for stop in (RELOAD, *trip)][1:]


def without(order: Sequence[int], stops: Collection[int]) -> StopList:
    """Remove stops from a stop list, and the reload of any trip that is then empty."""
    return joined(trips_of([stop for stop in order if stop not in stops]))


def stop_before(order: Sequence[int], stop: int) -> int:
    """The stop before this one, whether or not a reload lies between."""
    at = order.index(stop)
    return FIRST if at == 0 else order[at - 1 - (order[at - 1] == RELOAD)]


def stop_after(order: Sequence[int], stop: int) -> int | None:
    later = order[order.index(stop) + 1 :][:2]
    return next((other for other in later if other != RELOAD), None)


def insertions(trip: StopList, stops: Sequence[int], lowest: int) -> Iterator[StopList]:
    """Every way to insert these stops into a trip, in their order, from that position on."""
    if not stops:
        yield trip
        return
    for at in range(lowest, len(trip) + 1):
        yield from insertions([*trip[:at], stops[0], *trip[at:]], stops[1:], at + 1)
