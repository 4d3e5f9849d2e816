"""How far a plan may depart from the rounds that couriers have now."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rvrp_model.problem import Floats, Indices
from rvrp_model.search import NOWHERE

_SIZE_CHANGE = 0.15  # the share of its stops that a round may gain or lose


@dataclass(frozen=True, kw_only=True, eq=False)
class Limits:
    """Changes count from `base`: each customer's present courier, unless the fleet forces another.

    The limit holds for each row of `visits`: those of all customers, and those of the regulars.
    """

    base: Indices
    visits: Floats
    allowed: Floats
    stops: Floats  # by customer, on an average day
    smallest: Floats  # these two are by courier
    largest: Floats

    @classmethod
    def around(
        cls,
        present: Indices,
        base: Indices,
        visits: Floats,
        stops: Floats,
        fixed_costs: Floats,
        max_change: float,
        lost: Floats,
    ) -> Self:
        """`lost` is the share of each round's visits that do not fit it. A round that loses more
        than its size may change has no limits, and its changes use up those of the others.
        """
        is_overfull = lost > _SIZE_CHANGE
        is_free = is_overfull[present] & (present != NOWHERE)
        visits = visits * (present != NOWHERE)
        sizes = np.bincount(base, stops, len(fixed_costs))
        had_none = ~np.isin(np.arange(len(sizes)), base)
        may_merge = fixed_costs[~had_none].any() or is_overfull.any()  # they must go somewhere
        forced = visits @ np.where(is_free, lost[present], base != present)
        return cls(
            base=base,
            visits=visits * ~is_free,
            allowed=np.maximum(max_change * visits.sum(axis=1) - forced, 0.0),
            stops=stops,
            smallest=np.where((fixed_costs > 0) | is_overfull, 0.0, (1 - _SIZE_CHANGE) * sizes),
            largest=np.where(had_none | may_merge, np.inf, (1 + _SIZE_CHANGE) * sizes),
        )

    def allow(self, courier: Indices) -> bool:
        sizes = np.bincount(courier, self.stops, len(self.smallest))
        is_few = (self.visits @ (courier != self.base) <= self.allowed + 1e-9).all()
        return bool(
            is_few and ((self.smallest - 1e-9 <= sizes) & (sizes <= self.largest + 1e-9)).all()
        )

    def towards(self, courier: Indices, wanted: Indices, customers: Indices) -> Indices:
        """Give these customers in turn their `wanted` courier, as far as the limits allow."""
        courier = courier.copy()
        for customer in customers:
            before, courier[customer] = courier[customer], wanted[customer]
            if not self.allow(courier):
                courier[customer] = before
        return courier
