"""Waiting before a pair's pick-up, rather than with its goods on board."""

from collections.abc import Mapping, Sequence

import numpy as np

from rvrp_model.problem import RELOAD, TOLERANCE, Floats
from rvrp_model.search import NOWHERE, Driven, Problem, drive

_SHARES = (1.0, 0.9, 0.75, 0.5)  # of the wait; less is moved where all of it would cost something
_WORTH_IT = 0.5  # minutes


def held_starts(
    problem: Problem, route: int, order: Sequence[int], departure: float, fixed: Mapping[int, float]
) -> Floats:
    """For each stop, the time until which it is held back, or 0.

    A pick-up is put off by the waiting between it and its delivery, as far as that adds no
    lateness, risk or driving. One that is `fixed` keeps that start.
    """
    held = np.zeros(len(order))
    if not problem.rules.has_pairs:
        return held
    nodes = problem.nodes[[problem.couriers["depot"][route] if s == RELOAD else s for s in order]]
    firsts = np.flatnonzero((nodes["partner"] != NOWHERE) & ~nodes["is_second"]).tolist()
    held[firsts] = [fixed.get(order[at], 0.0) for at in firsts]
    driven = drive(problem, route, order, departure, held)
    for at in reversed(firsts):
        if order[at] in fixed or (partner := nodes["partner"][at]) not in order[at:]:
            continue
        calls, delay = driven.calls, 0.0
        for later in range(order.index(partner), at, -1):
            call = calls[later]
            slack = 0.0 if nodes["is_second"][later] else nodes["latest"][later] - call["start"]
            delay = call["start"] - call["arrival"] - call["rest"] + min(delay, max(slack, 0.0))
        delay = min(delay, nodes["latest"][at] - calls["start"][at])
        for share in _SHARES if _WORTH_IT < delay < np.inf else ():
            held[at] = calls["start"][at] + share * delay
            if _is_as_good(trial := drive(problem, route, order, departure, held), driven):
                driven = trial
                break
            held[at] = 0.0
    return held


def _is_as_good(one: Driven, other: Driven) -> bool:
    def costs(own: Driven) -> Floats:
        finish, driving = own.calls["start"][-1], own.calls["drive"].sum()
        return np.array([own.late, own.likely_late, own.overrun, finish, driving])

    return bool((costs(one) <= costs(other) + TOLERANCE).all())
