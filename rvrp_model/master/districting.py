"""Dividing customers into compact rounds of even work, by the map alone."""

import numpy as np

from rvrp_model.estimation import Estimates
from rvrp_model.problem import DEFAULT_WEIGHTS, Day, Fleet, Indices, Requests, Travel, nearest
from rvrp_model.search import NOWHERE, Cooling, improve, pack_problem, proximity

_STOPS_A_ROUND = 40
_COOLING = Cooling(iterations_per_stop=60, hottest=3.0, coldest=0.1)


class Divider:
    """Divides customers into rounds of even load or time, whichever the fleet is shorter of."""

    def __init__(self, estimates: Estimates, fleet: Fleet, travel: Travel) -> None:
        self._customers, self._fleet, self._travel = estimates.nominal(), fleet, travel
        hours = np.minimum(fleet.shift_end - fleet.shift_start, fleet.max_duty_minutes) + 1.0
        load = estimates.probability * self._customers.demand
        minutes = estimates.probability * (self._customers.service + 1.0)
        room = fleet.capacity + 1e-9
        is_load_scarce = load.sum() / room.sum() > minutes.sum() / hours.sum()
        self._work, self._room = (load, room) if is_load_scarce else (minutes, hours)

    def iterations(self, customers: int, couriers: int) -> int:
        return _COOLING.iterations(min(customers, _STOPS_A_ROUND * couriers), 1.0)

    def divided(self, customers: Indices, couriers: Indices, effort: float, seed: int) -> Indices:
        """Each customer's courier, by routing a sample that carries the work of all. NOWHERE for
        one whom none of these may serve."""
        order = np.random.default_rng(seed).permutation(len(customers))
        rows = np.sort(order[: _STOPS_A_ROUND * len(couriers)])
        sample = self._customers.take(customers[rows])
        owner = nearest(self._customers.places.take(customers), sample.places, self._travel)[:, 0]
        owner[rows] = np.arange(len(rows))
        work, own = np.bincount(owner, self._work[customers]), self._fleet.take(couriers)
        # With room for the largest stop on top, any order of packing fits all.
        room = work.max() + work.sum() * self._room[couriers] / self._room[couriers].sum()
        fleet = Fleet(
            own.couriers,
            own.depots,
            shift_start=0,
            shift_end=1e6,
            capacity=room,
            flexible_departure=False,
            skills=own.skills.tolist(),
        )
        requests = Requests(
            sample.places, demand=work, skills=sample.skills.tolist(), pinned_to=sample.pinned_to
        )
        day = Day.build(requests, fleet, self._travel)
        problem, near = pack_problem(day, DEFAULT_WEIGHTS), proximity(day.minutes, len(rows))
        stop_lists = improve(problem, near, (), _COOLING, effort=effort, seed=[seed])
        given = np.full(len(rows), NOWHERE)
        for courier, route in zip(couriers, stop_lists, strict=True):
            given[route] = courier
        return given[owner]
