"""What really happened on a route, and the legs whose driving time that shows."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import Fleet, Floats, Places, Requests, Travel

# A leg is stretched by something else than traffic if it takes this many times as long as expected,
# and so many minutes more.
_FAR_OFF = 3.0, 10.0
_LEAST_RELOAD = 1.75  # times as long as expected; less may be traffic, even if the depot is near


@dataclass(frozen=True, eq=False)
class Logbook:
    """One courier's day: its requests in the order driven, and a fleet of that courier alone.

    `starts` and `ends` are when each service began and ended, or NaN.
    """

    requests: Requests
    courier: Fleet
    starts: Floats
    ends: Floats

    def __post_init__(self) -> None:
        if len(self.courier) != 1 or not len(self.requests) == len(self.starts) == len(self.ends):
            raise ValueError("a logbook has one courier, and a start and an end for each request")


class Legs:
    """From each stop of a logbook to the next. The first leg is missing, as no departure is known.

    Minutes are those of the travel times: rush hour and the vehicle's speed are taken out.
    """

    def __init__(self, log: Logbook, travel: Travel) -> None:
        requests, self._courier = log.requests, log.courier
        places = Places.join(requests.places, log.courier.depots)
        minutes, stops = travel.minutes(places, places), np.arange(len(requests))
        self._left, self._began = log.ends[:-1], log.starts[1:]
        self.assumed: Floats = minutes[stops[:-1], stops[1:]]
        self.taken = self._as_travel(self._began) - self._as_travel(self._left)
        self._by_depot = minutes[stops[:-1], -1] + minutes[-1, stops[1:]]
        # Going by the waits that did happen would leave out the quick legs, and keep the slow.
        is_open = self._left + self.assumed / 2 >= requests.earliest[1:]
        closes, opens = np.moveaxis(requests.gaps[1:], 2, 0)
        meets_gap = (closes < self._began[:, None]) & (opens > self._left[:, None])
        self._is_known = np.isfinite(self.assumed) & np.isfinite(self.taken)
        self.is_timed = self._is_known & is_open & ~meets_gap.any(axis=1)
        self.is_to_the_minute = bool((log.starts[np.isfinite(log.starts)] % 1 == 0).all())

    def only_driven(self, factor: float) -> NDArray[np.bool_]:
        """The timed legs that seem to hold no break, no reload and no slip of the clock, if driving
        takes so many times as long as assumed."""
        courier = self._courier
        expected = factor * np.where(self._is_known, self.assumed, 0.0)
        taken = np.where(self._is_known, self.taken, 0.0)
        is_other = (taken > _FAR_OFF[0] * expected + _FAR_OFF[1]) | (taken < -_FAR_OFF[1])
        if courier.max_trips[0] > 1:
            reloaded = factor * self._by_depot + courier.reload_minutes[0]
            is_other |= taken > np.maximum((expected + reloaded) / 2, _LEAST_RELOAD * expected)
        if courier.break_minutes[0] and len(taken):
            opens, closes = courier.break_earliest[0], courier.break_latest[0]
            over = (taken - expected) * (self._began > opens) * (self._left < closes)
            is_other[over.argmax()] |= over.max() > courier.break_minutes[0] / 2
        return np.asarray(self.is_timed & ~is_other)

    def _as_travel(self, clock: Floats) -> Floats:
        """The minutes of travel that the courier could have covered from midnight until then."""
        covered = clock.copy()
        for start, end, factor in self._courier.rush:
            covered -= (np.clip(clock, start, end) - start) * (1 - 1 / factor)
        return covered * float(self._courier.speed_factor[0])
