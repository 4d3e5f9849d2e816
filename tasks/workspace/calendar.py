"""On which days a depot works."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace.closed_days import closure
from rvrp.tasks.workspace.settings import Settings

_DAYS_LOOKED_BACK = 28  # of those with requests
_SATURDAY = 5


def days_from(first: date, last: date) -> list[date]:
    return [first + timedelta(days) for days in range((last - first).days + 1)]


def works_on(courier: Mapping[str, Any], day: date) -> bool:
    """Whether a row of internal.fleet works on that day. crews.sql has the same rule in SQL."""
    is_its_day = courier["only_on"] in (None, day) and day not in courier["other_days"]
    return is_its_day and day.isoweekday() in courier["weekdays"] and day not in courier["days_off"]


@dataclass(frozen=True, eq=False)
class Calendar:
    settings: Settings
    fleet: list[dict[str, Any]]
    with_requests: frozenset[date]
    without_orders: frozenset[date]  # as an export with only a header has said

    def why_listed(self, day: date) -> str | None:
        reasons = (closure(entry)(day) for entry in self.settings.nightly.closed)
        return next(filter(None, reasons), None)

    def why_closed(self, day: date) -> str | None:
        if listed := self.why_listed(day):
            return listed
        if self.fleet and not self._crew(day):
            return "no courier works that day"
        return "its export has no orders" if day in self.without_orders else None

    def next_operating_day(self, earliest: date, *, for_a_file: bool = False) -> date:
        """The first open day that has requests or should have, going by its weekday. While the
        history is too short to tell, Monday to Friday should; any may, for a file to be dated."""
        past = sorted(day for day in self.with_requests if day < earliest)[-_DAYS_LOOKED_BACK:]
        span = days_from(past[0], earliest - timedelta(1)) if past else []
        chances = [day.weekday() for day in span if not self.why_closed(day)]
        busy = [day.weekday() for day in past]

        def is_expected(weekday: int) -> bool:
            if weekday in chances or weekday in busy:
                return busy.count(weekday) >= min(2, max(1, chances.count(weekday)))
            return for_a_file or (bool(past) and weekday < _SATURDAY)

        year = days_from(earliest, earliest + timedelta(366))
        first = next((day for day in year if not self.why_closed(day)), earliest)
        week = [day for day in days_from(first, first + timedelta(6)) if not self.why_closed(day)]
        return next((d for d in week if d in self.with_requests or is_expected(d.weekday())), first)

    def hours(self, day: date) -> tuple[datetime, datetime]:
        """A day's working hours, from the first shift's start to the last one's end."""
        crew, midnight = self._crew(day), datetime.combine(day, time(), self.settings.zone)
        start = min((courier["shift_start"] for courier in crew), default=0)
        end = max((courier["shift_end"] for courier in crew), default=24 * 60)
        return midnight + timedelta(minutes=start), midnight + timedelta(minutes=end)

    def _crew(self, day: date) -> list[dict[str, Any]]:
        return [courier for courier in self.fleet if works_on(courier, day)]


def read_calendar(warehouse: Warehouse, settings: Settings) -> Calendar:
    busy = warehouse.rows("workspace/operating_days.sql", first=date.min, last=date.max)
    return Calendar(
        settings,
        warehouse.rows("from internal.fleet"),
        frozenset(row["date"] for row in busy),
        frozenset(row["date"] for row in warehouse.rows("workspace/days_without_orders.sql")),
    )
