"""Dispatchers' moves, as rules for routing a day."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import rvrp_model as model
from rvrp_model import daily
from rvrp_model.problem import FIRST, altered
from rvrp_model.routes import with_other_half

NO_PLACE = "keeps only its courier, since {}"
NO_COURIER = "is set aside, since {}"


class Hold(NamedTuple):
    """Where a moved stop must stay.

    `after` is a row of the day, or FIRST, or None for any place.
    """

    request: int
    courier: str
    after: int | None


class Held(NamedTuple):
    """A day's requests with the moves applied.

    `places` are the stops that must follow others. `lapses` says by row what cannot be kept.
    """

    day: model.Day
    places: list[tuple[int, int]]
    lapses: dict[int, str]


def with_holds(day: model.Day, holds: Sequence[Hold], underway: daily.Underway) -> Held:
    """Pin each moved stop and the one that it must follow, and leave both out last."""
    bound, lapses = underway.bound(day), {}
    pins: dict[int, str] = {}

    def why_not(request: int, courier: str) -> str | None:
        if courier not in day.fleet.couriers:
            return f"{courier} does not work that day"
        if request in bound and bound[request].courier != courier:
            return f"{bound[request].courier} has set out with it"
        if request not in bound and courier in underway.finished:
            return f"{courier} has finished for the day"
        for half in with_other_half(day, request):
            if pins.get(half, courier) != courier:
                return f"it is held to {pins[half]}"
            for breach in daily.bars(day, day.fleet.couriers.index(courier), half):
                return _BARS[breach.rule].format(courier=courier, skill=breach.name)
        return None

    for request, courier, _ in reversed(holds):
        if why := why_not(request, courier):
            lapses[request] = NO_COURIER.format(why)
        else:
            pins[request] = courier
    places = []
    for request, courier, after in holds:
        if request in lapses or after is None or request in underway.fixed:
            continue
        if after != FIRST and why_not(after, courier):
            lapses[request] = NO_PLACE.format(f"the stop before it cannot go with {courier}")
            continue
        pins |= {} if after == FIRST else {after: courier}
        places.append((request, after))
    return Held(_pinned(day, pins) if pins else day, places, lapses)


_BARS = {
    "half a pair": "its pair is incomplete",
    "pin": "its order is pinned to another courier",
    "skill": "{courier} lacks the skill {skill}",
}


def _pinned(day: model.Day, pins: dict[int, str]) -> model.Day:
    requests = day.requests
    pinned_to = np.array([pins.get(row, own) for row, own in enumerate(requests.pinned_to)])
    is_held = np.isin(np.arange(len(requests)), list(pins))
    return replace(day, requests=altered(requests, pinned_to=pinned_to, is_held=is_held))
