"""Which nights are still owed, after a time in which nothing was running."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

from rvrp.tasks.ingestion.inbox import waiting_files
from rvrp.tasks.nights.due_dates import day_after_the_night
from rvrp.tasks.nights.night_record import Night, notify_of_interrupted_nights, record_failure
from rvrp.tasks.workspace import Calendar, Workspace, read_calendar


class Due(NamedTuple):
    moment: datetime
    asked: date | None = None


def nights_to_make_up(
    workspace: Workspace, scheduled: Sequence[datetime], cut_off: Sequence[Due], now: datetime
) -> list[Due]:
    """The missed nights to run now, one for each day that is still to be driven.

    A day that is over without routes is recorded as a failed night. Routes that are on the road are
    left alone, with a warning if they may be outdated.
    """
    notify_of_interrupted_nights(workspace)
    with workspace.locked(), workspace.transaction() as warehouse:
        calendar = read_calendar(warehouse, workspace.settings)
        owed = _owed(
            workspace, calendar, warehouse.rows("publishing/nights.sql"), scheduled, cut_off
        )
        routed = {day for day in owed if warehouse.rows("scheduling/schedule_of_day.sql", date=day)}
        outdated = {
            day
            for day in routed
            if warehouse.rows("publishing/outdated_days.sql", first=day, last=day)
        }
    to_run = []
    for day, due in sorted(owed.items()):
        begins, ends = calendar.hours(day)
        if now < (begins if day in routed else ends):
            to_run.append(due)
        elif day not in routed and not calendar.why_closed(day):
            error = f"The night for {day} did not run, and that day has passed with no routes."
            record_failure(workspace, Night(day), error)
        elif day in outdated or (day in routed and waiting_files(workspace)):
            error = (
                f"The night for {day} did not run. That day's routes are from an earlier one, and "
                "may lack changes. They are left as they are."
            )
            record_failure(workspace, Night(day), error)
    return to_run


def _owed(
    workspace: Workspace,
    calendar: Calendar,
    nights: list[dict[str, Any]],
    scheduled: Sequence[datetime],
    cut_off: Sequence[Due],
) -> dict[date, Due]:
    """For each day, the last night that was due and that no later one has made good."""
    ended = [
        (night["started_at"].replace(tzinfo=UTC), night["date"])
        for night in nights
        if night["status"] in ("completed", "failed")
    ]
    missed = [Due(at) for at in scheduled if not any(start >= at for start, _ in ended)]
    owed = {}
    for due in sorted([*missed, *cut_off], key=lambda due: due.moment):
        day = due.asked or calendar.next_operating_day(day_after_the_night(workspace, due.moment))
        if not any(start >= due.moment and done == day for start, done in ended):
            owed[day] = due
    return owed


def is_work_waiting(workspace: Workspace, moment: datetime, now: datetime) -> bool:
    """Whether a night before the workspace was first served could still do some good."""
    with workspace.locked(), workspace.transaction() as warehouse:
        calendar = read_calendar(warehouse, workspace.settings)
        day = calendar.next_operating_day(day_after_the_night(workspace, moment))
        is_routed = bool(warehouse.rows("scheduling/schedule_of_day.sql", date=day))
        was_driven = bool(warehouse.rows("scheduling/has_results.sql", date=day))
    if day in calendar.with_requests:
        return not (is_routed or was_driven) and now < calendar.hours(day)[1]
    may_have_orders = bool(waiting_files(workspace) or workspace.settings.source.url)
    return now < calendar.hours(day)[0] and may_have_orders
