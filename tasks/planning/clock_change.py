"""Days on which the clocks change. They are routed in real minutes after midnight."""

import copy
from datetime import date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import rvrp_model as model

_STEP = 15  # clocks change on a quarter of an hour


class ClockChange(NamedTuple):
    """When the clock reaches `minute`, it jumps by `shift`."""

    minute: int
    shift: float

    def real(self, shown: NDArray[np.float64]) -> NDArray[np.float64]:
        """Convert clock times to real minutes.

        A skipped time is the jump; a repeated one, the first.
        """
        return np.where(shown < self.minute, shown, np.maximum(self.minute, shown - self.shift))

    def shown(self, real: float) -> float:
        return real + self.shift * (real >= self.minute)

    def of_requests(self, requests: model.Requests) -> model.Requests:
        timed = copy.copy(requests)
        timed.earliest, timed.latest = self.real(requests.earliest), self.real(requests.latest)
        timed.gaps, timed.ready_at = self.real(requests.gaps), self.real(requests.ready_at)
        return timed

    def of_fleet(self, fleet: model.Fleet) -> model.Fleet:
        """Convert the fleet's times.

        A break keeps its length, even if the jump takes away some of its window.
        """
        timed = copy.copy(fleet)
        timed.shift_start, timed.shift_end = (
            self.real(fleet.shift_start),
            self.real(fleet.shift_end),
        )
        timed.break_minutes = np.minimum(fleet.break_minutes, timed.shift_end - timed.shift_start)
        last_start = timed.shift_end - timed.break_minutes
        timed.break_earliest = np.minimum(self.real(fleet.break_earliest), last_start)
        first_end = timed.break_earliest + timed.break_minutes
        timed.break_latest = np.maximum(self.real(fleet.break_latest), first_end)
        periods = [(*self.real(np.array(ends)).tolist(), factor) for *ends, factor in fleet.rush]
        timed.rush = tuple((start, end, factor) for start, end, factor in periods if start < end)
        return timed


def clock_change(day: date, fleet: model.Fleet, zone: tzinfo | None) -> ClockChange | None:
    """The change of the clocks within the day's shifts, if there is one."""
    midnight, first = datetime.combine(day, time()), -12 * 60
    start = (midnight + timedelta(minutes=first)).replace(tzinfo=zone).timestamp()
    for minute in range(first, int(fleet.shift_end.max()) + 1, _STEP):
        shown = datetime.fromtimestamp(start + 60 * (minute - first), zone).replace(tzinfo=None)
        if shift := (shown - midnight) / timedelta(minutes=1) - minute:
            is_within = minute + max(shift, 0) > fleet.shift_start.min()
            return ClockChange(minute, shift) if is_within else None
    return None
