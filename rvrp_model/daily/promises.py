"""Holding stops to the ranges that their customers were told."""

from collections.abc import Iterable, Mapping

from rvrp_model.problem import TOLERANCE
from rvrp_model.search import Problem, with_nodes

Promises = Mapping[int, tuple[float, float]]  # by request: the first and the last start

_BROKEN = 2.0  # minutes of driving that it is worth to keep one promise
_A_MINUTE = 0.05  # of driving, for each minute outside a range


def with_promises(problem: Problem, promises: Promises) -> Problem:
    """Price each minute outside a range. The two time penalties add up to a constant within it."""
    if not promises:
        return problem
    first, last = zip(*promises.values(), strict=True)
    price = _A_MINUTE * problem.prices.minute
    fields = {"usual_start": first, "last_start": last, "time_price": price, "shift_price": price}
    return with_nodes(problem, list(promises), **fields)


def price_of_broken(
    problem: Problem, promises: Promises, starts: Iterable[tuple[int, float]]
) -> float:
    """What it costs that these requests start then."""
    broken = sum(
        not promises[stop][0] - TOLERANCE <= start <= promises[stop][1] + TOLERANCE
        for stop, start in starts
        if stop in promises
    )
    return _BROKEN * problem.prices.minute * broken
