"""What a day knows of the days before it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rvrp_model.routes import Schedule, first_visits


class LastVisit(NamedTuple):
    """Who last served a customer, and when.

    `start` is NaN where the time is not known. `crew` has those who worked on that day, where it
    was a scheduled one; only then does the next visit count towards the arrival shift.
    """

    courier: str
    start: float = math.nan
    crew: frozenset[str] | None = None
    seen_at_work: frozenset[str] | None = None  # on a day that was not scheduled, by its results


class Likeness(NamedTuple):
    """Totals over a day's visits to customers who were visited before."""

    revisits: int
    changes: int  # of courier
    shift_seconds: int  # whole, so that the order of adding them up cannot change a plan
    forced: int = 0  # changes where one of the two couriers was off on the other's day
    untimed: int = 0  # revisits after a day that was not scheduled; their changes count as forced


@dataclass(frozen=True)
class Recent:
    """Each customer's last visit, and how familiar the days under the plan were, oldest first.

    Begin with `Recent()`, and after each day go on with `recent.after(schedule)`.
    """

    visits: Mapping[str, LastVisit] = field(default_factory=dict)
    days: tuple[Likeness, ...] = ()

    @property
    def couriers(self) -> dict[str, str]:
        """By customer, the courier of its last visit."""
        return {name: visit.courier for name, visit in self.visits.items()}

    def after(self, schedule: Schedule) -> "Recent":
        crew = frozenset(route.courier for route in schedule.routes)
        today = {name: LastVisit(*visit, crew) for name, visit in first_visits(schedule).items()}
        pairs = [(now, last) for name, now in today.items() if (last := self.visits.get(name))]
        shifts = [abs(now.start - last.start) for now, last in pairs if last.crew is not None]
        likeness = Likeness(
            revisits=len(pairs),
            changes=sum(now.courier != last.courier for now, last in pairs),
            shift_seconds=sum(math.floor(60 * shift) for shift in shifts if not math.isnan(shift)),
            forced=sum(
                _was_off(now, last) or _was_off(last, now)
                for now, last in pairs
                if now.courier != last.courier
            ),
            untimed=len(pairs) - len(shifts),
        )
        return Recent({**self.visits, **today}, (*self.days, likeness) if pairs else self.days)


def _was_off(visit: LastVisit, other: LastVisit) -> bool:
    return visit.courier not in (other.crew or ())
