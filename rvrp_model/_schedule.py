"""A day's answer: timed routes, and a reason for each request left out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from rvrp_model._day import Day
from rvrp_model._problem import Floats

TOLERANCE = 1e-7  # absorbs rounding in sums of minutes and of demands


class Reason(StrEnum):
    TOO_HEAVY = "heavier than any vehicle"
    UNREACHABLE = "unreachable"
    OFF_ROAD = "too far from any road"
    NO_SHIFT_FITS = "cannot fit any shift even alone"
    CROWDED_OUT = "crowded out by others"
    NOT_IN_MASTER = "not in the master plan"


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One request served. `drive` is the leg that leads to it."""

    request: int
    customer: str
    drive: float
    arrival: float
    start: float
    departure: float
    late: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival


@dataclass(frozen=True, kw_only=True)
class Route:
    """One courier's day, from `start` at the depot to `finish` there."""

    courier: str
    visits: tuple[Visit, ...]
    start: float
    finish: float
    drive_home: float
    load: float

    @property
    def drive(self) -> float:
        return sum(visit.drive for visit in self.visits) + self.drive_home

    @property
    def wait(self) -> float:
        return sum(visit.wait for visit in self.visits)

    @property
    def late(self) -> float:
        return sum(visit.late for visit in self.visits)


@dataclass(frozen=True)
class Schedule:
    """A route for each courier, in the fleet's order. Requests are numbered as in the day."""

    routes: tuple[Route, ...]
    unserved: Mapping[int, Reason]

    @property
    def orders(self) -> list[list[int]]:
        """Each courier's requests, in driving order."""
        return [[visit.request for visit in route.visits] for route in self.routes]


def timetable(day: Day, orders: Sequence[Sequence[int]]) -> Schedule:
    """Time each courier's requests in the given order, whether or not they fit the shift."""
    served = {request for order in orders for request in order}
    return Schedule(
        tuple(_drive(day, courier, order) for courier, order in enumerate(orders)),
        {i: _why_unserved(day, i) for i in range(len(day.requests)) if i not in served},
    )


def _drive(day: Day, courier: int, order: Sequence[int]) -> Route:
    requests, rows = day.requests, np.asarray(order, dtype=np.intp)
    path = [day.depot(courier), *order, day.depot(courier)]
    legs = day.minutes[path[:-1], path[1:]].tolist()
    columns = (requests.customers, requests.earliest, requests.latest, requests.service)
    now = shift_start = float(day.fleet.shift_start[courier])
    visits = []
    for request, leg, customer, earliest, latest, service in zip(
        rows.tolist(), legs[:-1], *(column[rows].tolist() for column in columns), strict=True
    ):
        arrival = now + leg
        start = max(arrival, earliest)
        now = start + service
        visits.append(
            Visit(
                request=request,
                customer=customer,
                drive=leg,
                arrival=arrival,
                start=start,
                departure=now,
                late=max(0.0, start - latest),
            )
        )
    return Route(
        courier=day.fleet.couriers[courier],
        visits=tuple(visits),
        start=shift_start,
        finish=now + legs[-1],
        drive_home=legs[-1],
        load=float(requests.demand[rows].sum()),
    )


def _why_unserved(day: Day, request: int) -> Reason:
    requests, fleet = day.requests, day.fleet
    carries = fleet.capacity + TOLERANCE >= requests.demand[request]
    if not carries.any():
        return Reason.TOO_HEAVY
    out: Floats = day.minutes[len(requests) :, request]
    back: Floats = day.minutes[request, len(requests) :]
    if np.isinf(out + back).all():
        return Reason.UNREACHABLE
    start = np.maximum(fleet.shift_start + out, requests.earliest[request])
    in_time = start + requests.service[request] + back <= fleet.shift_end + TOLERANCE
    return Reason.CROWDED_OUT if (carries & in_time).any() else Reason.NO_SHIFT_FITS
