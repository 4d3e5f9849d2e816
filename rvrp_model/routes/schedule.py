"""A day's answer: timed routes, and a reason for each request left out."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from rvrp_model.problem import RELOAD


class Reason(StrEnum):
    TOO_HEAVY = "heavier than any vehicle"
    NO_SKILL = "no courier with the skill"
    PINNED_ABSENT = "pinned courier absent"
    NO_COURIER = "no courier works that day"
    UNREACHABLE = "unreachable"
    OFF_ROAD = "too far from any road"
    NO_SHIFT_FITS = "cannot fit any shift even alone"
    CROWDED_OUT = "crowded out by others"
    NOT_IN_MASTER = "not in the master plan"
    PAIR_INCOMPLETE = "its pair is incomplete"
    PAIR_SPLIT = "no courier may serve both of its pair"
    TOO_MANY_STOPS = "more stops than any courier may make"
    NOT_READY = "not ready in time"
    DUTY_TOO_LONG = "longer than any courier's duty limit"
    OUT_OF_RANGE = "further than any vehicle's max_km"
    NO_TRIP_LEFT = "no courier has a trip left to fetch it"


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One request served. `drive` is the leg that leads to it.

    `rest` is a break taken here, between the arrival and the start. A pick-up `is_put_off` if it
    starts later than it could, so that its goods do not wait on board.
    """

    request: int
    customer: str
    drive: float
    arrival: float
    start: float
    departure: float
    late: float
    rest: float = 0.0
    trip: int = 1
    is_put_off: bool = False

    @property
    def wait(self) -> float:
        return self.start - (self.arrival + self.rest)


@dataclass(frozen=True, kw_only=True)
class Reload:
    """A call at the depot that begins a `trip`. Loading takes from `start` to `departure`."""

    trip: int
    drive: float
    arrival: float
    start: float
    departure: float
    rest: float = 0.0

    @property
    def wait(self) -> float:
        return self.start - (self.arrival + self.rest)


@dataclass(frozen=True, kw_only=True)
class Route:
    """One courier's day, from leaving the depot at `start` to being at its end at `finish`.

    The break of a courier who is back early starts after `finish`; that of one who leaves late
    ends before `start`. `load` is the sum of the demands.
    """

    courier: str
    visits: tuple[Visit, ...]
    start: float
    finish: float
    drive_home: float
    load: float
    break_start: float | None = None
    break_minutes: float = 0.0
    reloads: tuple[Reload, ...] = ()

    @property
    def calls(self) -> list[Visit | Reload]:
        """The visits and the reloads, in driving order."""
        calls: list[Visit | Reload] = [*self.reloads, *self.visits]
        return sorted(calls, key=lambda call: call.trip) if self.reloads else calls

    @property
    def drive(self) -> float:
        return sum(call.drive for call in self.calls) + self.drive_home

    @property
    def wait(self) -> float:
        return sum(call.wait for call in self.calls)

    @property
    def late(self) -> float:
        return sum(visit.late for visit in self.visits)


@dataclass(frozen=True)
class Schedule:
    """A route for each courier, in the fleet's order. Requests are numbered as in the day."""

    routes: tuple[Route, ...]
    unserved: Mapping[int, Reason]

    @property
    def stop_lists(self) -> list[list[int]]:
        """Each courier's requests, in driving order, with RELOAD between two trips."""
        return [
            [call.request if isinstance(call, Visit) else RELOAD for call in route.calls]
            for route in self.routes
        ]
