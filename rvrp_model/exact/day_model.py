"""One day's routes in a CP-SAT model: the dissertation's Problem 4, a circuit for each courier."""

import math
from itertools import pairwise, permutations
from typing import Any

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from rvrp_model.problem import Day, Weights, has_other_ends, picks_up
from rvrp_model.routes import Schedule, timetable

TICKS = 10_000  # in a minute, or in a unit of demand
DEPOT = -1
Leg = tuple[int, int]


def up(value: float) -> int:
    return math.ceil(value * TICKS - 1e-6)


def down(value: float) -> int:
    return math.floor(value * TICKS + 1e-6)


def _is_plain(day: Day) -> bool:
    requests, fleet = day.requests, day.fleet
    limits = [fleet.max_duty_minutes, fleet.max_stops, fleet.max_km, fleet.max_work_minutes]
    return not (
        has_other_ends(fleet)
        or fleet.capacities
        or fleet.rush
        or fleet.has_costs
        or np.isfinite(limits).any()
        or (fleet.max_trips != 1).any()
        or (fleet.speed_factor != 1).any()
        or picks_up(requests).any()
        or np.isfinite(requests.gaps).any()
        or (requests.ready_at > fleet.shift_start.min()).any()
    )


class DayModel:
    """One day's variables and constraints.

    Durations are rounded up and limits down, so that each answer holds unrounded too. `cost` is in
    ticks: weighted driving, waiting and lateness, plus service.
    """

    def __init__(self, model: Any, day: Day, weights: Weights) -> None:
        requests, fleet = day.requests, day.fleet
        if fleet.break_minutes.any() or len(set(requests.priority)) > 1:
            raise ValueError("the exact models know neither breaks nor priorities")
        if weights.late == math.inf:
            raise ValueError("the exact models need a finite weight for lateness")
        if weights.balance or not _is_plain(day):
            raise ValueError(
                "the exact models know one trip from and to the depot, with one window and one "
                "load to deliver, and none of a fleet's further limits, costs or speeds"
            )
        self.day, self._model, stops = day, model, range(len(requests))
        self._weights = weights
        self.serves = [{i: model.new_bool_var("") for i in stops} for _ in fleet.couriers]
        self.served = [sum(own[i] for own in self.serves) for i in stops]
        closing = down(max(fleet.shift_end.max(), requests.earliest.max(initial=0))) + 1
        self._start = [model.new_int_var(up(requests.earliest[i]), closing, "") for i in stops]
        self.legs = [self.add_circuit(k, list(stops)) for k in range(len(fleet))]
        for i in stops:
            model.add(self.served[i] <= 1)
        self._order_twins()
        wait = sum(self._add_timing(k) for k in range(len(fleet)))
        late = sum(self._add_lateness(i, closing) for i in stops if requests.latest[i] < math.inf)
        service = sum(up(requests.service[i]) * self.served[i] for i in stops)
        self.drive = self.driving(self.legs)
        self.cost = weights.drive * self.drive + weights.wait * wait + weights.late * late + service

    def minutes(self, courier: int, leg: Leg) -> float:
        here, there = (self.day.depot(courier) if end == DEPOT else end for end in leg)
        return float(self.day.minutes[here, there])

    def driving(self, legs: list[dict[Leg, Any]]) -> Any:
        return sum(up(self.minutes(k, leg)) * own[leg] for k, own in enumerate(legs) for leg in own)

    def add_circuit(self, courier: int, stops: list[int]) -> dict[Leg, Any]:
        """Legs that visit those of the stops that are this courier's."""
        model, serves = self._model, self.serves[courier]
        legs = {
            leg: model.new_bool_var("")
            for leg in permutations([DEPOT, *stops], 2)
            if self.minutes(courier, leg) < math.inf
        }
        is_idle = model.new_bool_var("")
        for i in stops:
            model.add_implication(is_idle, ~serves[i])
        skips = [(0, 0, is_idle), *((i + 1, i + 1, ~serves[i]) for i in stops)]
        model.add_circuit([*((i + 1, j + 1, legs[i, j]) for i, j in legs), *skips])
        return legs

    def _order_twins(self) -> None:
        """Of two couriers who are alike, the first takes the lowest request that either serves."""
        day, fleet, size = self.day, self.day.fleet, len(self.day.requests)

        def traits(k: int) -> list[object]:
            ways = day.minutes[day.depot(k), :size], day.minutes[:size, day.depot(k)]
            limits = fleet.shift_start[k], fleet.shift_end[k], fleet.capacity[k]
            return [fleet.depots.names[k], *limits, *ways[0], *ways[1], *day.forbidden[:, k]]

        for first, second in pairwise(range(len(fleet))):
            for i in range(size) if traits(first) == traits(second) else ():
                lower = [self.serves[first][j] for j in range(i)]
                self._model.add_bool_or([~self.serves[second][i], *lower])

    def _add_timing(self, courier: int) -> Any:
        """Add a courier's times, and return its waiting."""
        model, requests, fleet = self._model, self.day.requests, self.day.fleet
        legs, serves = self.legs[courier], self.serves[courier]
        opens = up(fleet.shift_start[courier])
        closes = max(opens, down(fleet.shift_end[courier]))
        leaves = model.new_int_var(opens, closes, "") if fleet.flexible_departure else opens
        finish = model.new_int_var(opens, closes, "")
        for (i, j), is_driven in legs.items():
            departure = leaves if i == DEPOT else self._start[i] + up(requests.service[i])
            arrival = departure + up(self.minutes(courier, (i, j)))
            model.add(arrival <= (finish if j == DEPOT else self._start[j])).only_enforce_if(
                is_driven
            )
        home = floyd_warshall(csgraph_from_dense(self.day.minutes, null_value=np.inf))
        for i in serves:
            # Implied by the legs, but only once they are chosen. Waiting makes proofs slow without.
            after = up(requests.service[i]) + down(min(home[i, self.day.depot(courier)], 1e6))
            model.add(finish >= self._start[i] + after).only_enforce_if(serves[i])
            model.add(finish >= opens + (up(requests.earliest[i]) + after - opens) * serves[i])
            if self.day.forbidden[i, courier]:
                model.add(serves[i] == 0)
        if fleet.capacity[courier] < math.inf:
            load = sum(up(requests.demand[i]) * serves[i] for i in serves)
            model.add(load <= down(fleet.capacity[courier]))
        busy = sum(up(self.minutes(courier, leg)) * legs[leg] for leg in legs)
        busy += sum(up(requests.service[i]) * serves[i] for i in serves)
        wait = model.new_int_var(0, up(fleet.shift_end[courier]), "")
        model.add(finish == leaves + busy + wait)
        return wait

    def _add_lateness(self, i: int, closing: int) -> Any:
        requests = self.day.requests
        late = self._model.new_int_var(0, 0 if requests.hard_deadlines else closing, "")
        for own in self.serves:
            self._model.add(self._start[i] <= down(requests.latest[i]) + late).only_enforce_if(
                own[i]
            )
        return late

    def schedule(self, solver: Any) -> Schedule:
        stop_lists = []
        for legs in self.legs:
            successor = dict(leg for leg in legs if solver.value(legs[leg]))
            order, stop = [], successor.get(DEPOT, DEPOT)
            while stop != DEPOT:
                order.append(stop)
                stop = successor[stop]
            stop_lists.append(order)
        return timetable(self.day, stop_lists, weights=self._weights)
