"""Service times that are not known in advance."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from rvrp_model.estimation.shrinkage import prior_weight
from rvrp_model.problem import Floats, Requests


class ServiceTimes:
    """The known service times, from which an unknown one is estimated.

    It is like one of the customer's own n with chance n / (n + k), and otherwise like one of the
    fleet's, where k = variance within customers / variance between them.
    """

    def __init__(self, observed: Mapping[str, Sequence[float]]) -> None:
        self._own = {
            name: np.sort(observed[name]) for name in sorted(observed) if len(observed[name])
        }
        self._fleet: Floats = np.concatenate([[], *self._own.values()])
        if not len(self._fleet) or not (np.isfinite(self._fleet) & (self._fleet >= 0)).all():
            raise ValueError("service times need at least one value, each finite and zero or more")
        self._fleet_moments = np.array([self._fleet.mean(), (self._fleet**2).mean()])
        customers = np.repeat(np.arange(len(self._own)), list(map(len, self._own.values())))
        self._fleet_weight = prior_weight(self._fleet, customers, least=1.0)

    def estimate(self, requests: Requests, is_unknown: ArrayLike = True) -> Requests:
        """The same requests, with a mean and a deviation for each unknown service time."""
        service, deviation = requests.service.copy(), np.zeros(len(requests))
        for row in np.flatnonzero(np.broadcast_to(is_unknown, len(requests))):
            own = self._own.get(requests.customers[row], self._fleet[:0])
            sums = np.array([own.sum(), (own**2).sum()]) + self._fleet_weight * self._fleet_moments
            service[row], squares = sums / (len(own) + self._fleet_weight)
            deviation[row] = np.sqrt(max(round(squares - service[row] ** 2, 9), 0.0))
        return requests.with_service(service, deviation)

    def sample(self, customer: str, count: int, random: np.random.Generator) -> Floats:
        own, drawn = self._own.get(customer, self._fleet[:0]), random.choice(self._fleet, count)
        is_own = random.random(count) * (len(own) + self._fleet_weight) < len(own)
        drawn[is_own] = random.choice(own, is_own.sum())
        return drawn
