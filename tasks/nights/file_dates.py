"""Which day a file with no dates is for, going by when it came."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from rvrp.tasks.ingestion.inbox import Waiting
from rvrp.tasks.nights.due_dates import day_after_the_night
from rvrp.tasks.workspace import Calendar, Workspace

_DAY, _HOUR = timedelta(days=1), timedelta(hours=1)
_ONE_EVENING = 18 * _HOUR  # files further apart than this are not taken for one day's
_HABIT_DAYS, _HABIT_SECONDS = 3, 2 * 3600


class Dating(NamedTuple):
    day: date
    doubt: str | None = None  # why the file must not be given that day


@dataclass(frozen=True, eq=False)
class Arrivals:
    """Dates files for the night that was due at `moment`. Other nights are due at that hour too."""

    workspace: Workspace
    calendar: Calendar
    moment: datetime

    @property
    def day(self) -> date:
        return self._day_of(self.moment)

    def datings(self, files: Sequence[Waiting], asked: date | None) -> list[Dating]:
        """Find each file's day.

        A day that was asked for takes the latest files, unless some file came for it.
        """
        datings = [self._dating(file) for file in files]
        if not asked:
            return datings
        undated = [(f, d) for f, d in zip(files, datings, strict=True) if f.kind != "dated"]
        latest = max((file.came for file, _ in undated), default=self.moment)
        is_one_day = all(latest - file.came < _ONE_EVENING for file, _ in undated)
        if not is_one_day and any(dating.day == asked for _, dating in undated):
            return [Dating(asked) if dating.day == asked else dating for dating in datings]
        return [
            Dating(asked)
            if file.kind == "dated" or latest - file.came < _ONE_EVENING
            else Dating(asked, self._doubt(file, "a day or more before another such file"))
            for file in files
        ]

    def _dating(self, file: Waiting) -> Dating:
        if file.kind == "dated":
            return Dating(self.day)
        # Arithmetic within one zone goes by the wall clock.
        zone, now = self.workspace.settings.zone, datetime.now(self.moment.tzinfo)
        came = min(file.came, max(now, self.moment)).astimezone(zone)
        night = self.moment.astimezone(zone)
        night -= (night - came) // _DAY * _DAY  # now the first night since it came
        night -= _DAY * self._is_late_for(night - _DAY, came)
        day = self._day_for(file, night)
        if self._day_of(night) < self.day and day in self.calendar.with_requests:
            return Dating(day, self._doubt(file, f"so it may be for {day}, which has its orders"))
        return Dating(day)

    def _day_of(self, night: datetime) -> date:
        earliest = day_after_the_night(self.workspace, night)
        return self.calendar.next_operating_day(earliest, for_a_file=True)

    def _day_for(self, file: Waiting, night: datetime) -> date:
        """The day that a file is for. An empty one before a closed day is for that day alone."""
        is_empty = file.kind == "no orders"
        return day_after_the_night(self.workspace, night) if is_empty else self._day_of(night)

    def _is_late_for(self, night: datetime, came: datetime) -> bool:
        """Whether a file came after that night's run and before its day began, at an unusual hour.

        Before any file has come, the usual hour is unknown, so only the running night counts.
        """
        day = day_after_the_night(self.workspace, night)
        noon = datetime.combine(day, time(12), came.tzinfo)
        if came >= min(self.calendar.hours(day)[0], noon):
            return False
        folders = sorted((self.workspace.inbox / "archive").glob("????-??-??"))[-_HABIT_DAYS:]
        if not folders:
            return night == self.moment
        alike = [
            any(_at_that_hour(path.stat().st_mtime, came) for path in folder.iterdir())
            for folder in folders
        ]
        return 2 * sum(alike) <= len(alike)

    def _doubt(self, file: Waiting, why: str) -> str:
        came = file.came.astimezone(self.workspace.settings.zone)
        return (
            f"it has no dates and came on {came:%Y-%m-%d at %H:%M}, {why}. Load it with: rvrp "
            "ingest FILE --date DAY."
        )


def _at_that_hour(timestamp: float, came: datetime) -> bool:
    apart = (timestamp - came.timestamp()) % _DAY.total_seconds()
    return min(apart, _DAY.total_seconds() - apart) <= _HABIT_SECONDS
