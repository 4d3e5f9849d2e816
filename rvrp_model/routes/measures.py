"""How good a run of daily schedules is: its cost, and how alike its days are."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rvrp_model.routes.schedule import Schedule, Visit

Leg = tuple[str | None, str | None]  # customers; None is a depot


@dataclass(frozen=True, kw_only=True)
class Measures:
    """The measures of some days. Minutes are daily means, and NaN is nothing to compare."""

    days: int
    requests: int
    unserved: int
    drive_minutes: float
    wait_minutes: float
    late_minutes: float
    duty_minutes: float
    same_courier_share: float
    arrival_shift_minutes: float
    common_leg_minutes: float

    @property
    def avoidable_minutes(self) -> float:
        return self.drive_minutes + self.wait_minutes + self.late_minutes


class Revisit(NamedTuple):
    """A visit to a customer who was visited on an earlier day."""

    day: int
    same_courier: bool
    shift: float


def measure(schedules: Sequence[Schedule], before: Mapping[str, str] = {}) -> Measures:
    """Measure consecutive days, given in date order.

    `before` has the courier of each customer's last visit before them, from which the share counts.
    """
    routes = [route for schedule in schedules for route in schedule.routes]
    unserved = sum(len(schedule.unserved) for schedule in schedules)
    again, days = list(revisits(schedules, before)), len(schedules)
    shifts = [visit.shift for visit in again if not math.isnan(visit.shift)]
    return Measures(
        days=days,
        requests=sum(len(route.visits) for route in routes) + unserved,
        unserved=unserved,
        drive_minutes=_mean((route.drive for route in routes), days),
        wait_minutes=_mean((route.wait for route in routes), days),
        late_minutes=_mean((route.late for route in routes), days),
        duty_minutes=_mean((route.finish - route.start for route in routes), days),
        same_courier_share=_mean((visit.same_courier for visit in again), len(again)),
        arrival_shift_minutes=_mean(shifts, len(shifts)),
        common_leg_minutes=_common_leg_minutes(schedules),
    )


def first_visits(schedule: Schedule) -> dict[str, tuple[str, float]]:
    """Each customer's courier and start. Of several visits, the first one counts of the courier
    whose name sorts first."""
    found: dict[str, tuple[str, float]] = {}
    for route in sorted(schedule.routes, key=lambda route: route.courier):
        for visit in route.visits:
            found.setdefault(visit.customer, (route.courier, visit.start))
    return found


def revisits(schedules: Sequence[Schedule], before: Mapping[str, str] = {}) -> Iterator[Revisit]:
    last = {customer: (courier, math.nan) for customer, courier in before.items()}
    for day, schedule in enumerate(schedules):
        today = first_visits(schedule)
        for customer, (courier, start) in today.items():
            if customer in last:
                yield Revisit(day, courier == last[customer][0], abs(start - last[customer][1]))
        last |= today


def legs(schedule: Schedule) -> dict[Leg, float]:
    """The travel minutes of each directed leg."""
    found: dict[Leg, float] = {}
    for route in schedule.routes:
        here = None
        for call in route.calls:
            there = call.customer if isinstance(call, Visit) else None
            found[here, there], here = call.drive, there
        found[here, None] = route.drive_home
    return found


def _common_leg_minutes(schedules: Sequence[Schedule]) -> float:
    """The mean driving that two days share. A leg of d days is shared by d(d-1)/2 pairs."""
    days: Counter[Leg] = Counter()
    minutes: defaultdict[Leg, float] = defaultdict(float)
    for schedule in schedules:
        for leg, drive in legs(schedule).items():
            days[leg] += 1
            minutes[leg] += drive
    shared = (minutes[leg] * (count - 1) / 2 for leg, count in days.items())
    return _mean(shared, math.comb(len(schedules), 2))


def _mean(values: Iterable[float], count: int) -> float:
    return math.fsum(values) / count if count else math.nan
