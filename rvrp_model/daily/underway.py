"""How far a day's routes have got."""

import math
from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import ALONE, Day, goods_of, picks_up


class Loaded(NamedTuple):
    """Who began the trip that a request is on, and when."""

    courier: str
    at: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Underway:
    """What is done or on board, by rows of the day. A new one says that nothing has begun."""

    now: float = -math.inf
    left_at: Mapping[str, float] = field(default_factory=dict)  # of the couriers who have left
    begun: Mapping[int, Loaded] = field(default_factory=dict)  # the stops of trips that have begun
    fixed: Set[int] = frozenset()  # done, or being driven to
    starts: Mapping[int, float] = field(default_factory=dict)  # of those, as published
    behind: Set[int] = frozenset()  # on a trip whose last stop has been left
    finished: Set[str] = frozenset()  # couriers who take no further stop
    unweighed: Set[int] = frozenset()  # deliveries that have no quantity

    def fetched(self, day: Day) -> NDArray[np.bool_]:
        """By request: whether it has goods from the depot."""
        is_plain = (day.requests.pair == "") & ~picks_up(day.requests)
        is_unweighed = np.isin(np.arange(len(is_plain)), list(self.unweighed))
        return np.asarray(goods_of(day).loaded.any(axis=1) | (is_plain & is_unweighed))

    def bound(self, day: Day) -> dict[int, Loaded]:
        """The stops that cannot leave their trip: the fixed, and those whose goods are on board."""
        fetched, partners = self.fetched(day), day.partners.tolist()
        return {
            stop: loaded
            for stop, loaded in self.begun.items()
            if stop in self.fixed
            or fetched[stop]
            or (
                partners[stop] != ALONE
                and (fetched[partners[stop]] or partners[stop] in self.fixed)
            )
        }
