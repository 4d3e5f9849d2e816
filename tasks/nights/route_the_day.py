"""What a night does while it holds the workspace."""

from contextlib import suppress
from datetime import date, datetime

from rvrp import InputError, MissingError, RvrpError
from rvrp.tasks.ingestion.inbox import waiting_files
from rvrp.tasks.nights.due_dates import calendar_of, day_after_the_night, has_plan, review_plan
from rvrp.tasks.nights.load_inbox import load_inbox
from rvrp.tasks.nights.night_record import Night, note_day, note_problems
from rvrp.tasks.publishing.sheets import renew_sheets
from rvrp.tasks.run_once import update_destination
from rvrp.tasks.sequences import plan_steps, schedule_steps
from rvrp.tasks.workspace import (
    Calendar,
    Summary,
    Workspace,
    alarm,
    counted,
    days_from,
    recorded,
    some_of,
)


def route_the_day(workspace: Workspace, night: Night, asked: date | None, moment: datetime) -> None:
    summary, earliest = night.summary, asked or day_after_the_night(workspace, moment)
    if waiting_files(workspace):
        with recorded(workspace, "ingest") as run:
            run.step(load_inbox, workspace, run.id, night.id, moment, asked)
        summary.add(run.summary)
    if workspace.settings.source.url:
        last = asked or calendar_of(workspace).next_operating_day(earliest)
        summary.add(_pull(workspace, earliest, last))
        note_problems(workspace, night.id, summary.problems)
    calendar = calendar_of(workspace)
    note_day(workspace, night, day := asked or calendar.next_operating_day(earliest))
    try:
        for closed in filter(calendar.why_closed, days_from(earliest, day)):
            _skip(workspace, night, calendar, closed)
        is_open = not calendar.why_closed(day)
        if is_open and day in calendar.with_requests:
            _route(workspace, night, has_history=min(calendar.with_requests) < day)
        elif is_open and day > earliest:
            _say(night, f"Nothing to route: the next operating day, {day}, has no requests yet.")
        elif is_open:
            raise MissingError(
                f"There are no requests for {day}. Put them in {workspace.inbox} and run: rvrp "
                f"nightly --date {day}. If the depot is closed that day, list it in nightly.closed."
            )
    except RvrpError as error:  # a refused file is the likely cause, so it must not go unsaid
        with suppress(RvrpError, OSError):  # older routes stand, and may now be outdated
            renew_sheets(workspace, earliest, day)
        raise type(error)("\n".join([str(error), *summary.warnings])) from error
    summary.add(workspace.runner(renew_sheets, workspace, earliest, day))
    summary.add(update_destination(workspace))


def _pull(workspace: Workspace, first: date, last: date) -> Summary:
    """If the source fails, the night goes on with what is stored, as drivers need routes."""
    from rvrp.tasks.databases import source

    dates = source.dates_ahead(workspace, first, last)
    try:
        answers = workspace.runner(source.fetch_source, workspace, dates)
    except RvrpError as error:
        return alarm(f"Nothing was pulled from the source. {error}")
    summary = Summary()
    for name, table in answers.items():  # apart, so that a bad fleet does not cost the orders
        try:
            with recorded(workspace, "ingest") as run:
                run.step(source.load_source, workspace, run.id, {name: table}, dates, False, True)
            summary.add(run.summary)
        except InputError as error:
            summary.add(alarm(str(error)))
    return summary


def _say(night: Night, text: str) -> None:
    night.summary.lines.append(text)
    night.outcome = f"{night.outcome} {text}" if night.outcome else text


def _skip(workspace: Workspace, night: Night, calendar: Calendar, day: date) -> None:
    """Skip a closed day.

    Where nobody works, the day's orders are stored as unserved, so they can be carried over.
    """
    if day not in calendar.with_requests:
        if not night.outcome:
            _say(night, f"Skipped {day}: {calendar.why_closed(day)}.")
    elif why := calendar.why_listed(day):
        night.summary.add(
            alarm(
                f"{day} has orders, but is skipped: {why}. Load them for another day, or route "
                f"them with: rvrp schedule {day}"
            )
        )
    else:
        night.summary.add(schedule_steps(workspace, day, day))
        night.summary.add(_on_unserved(workspace, day))


def _route(workspace: Workspace, night: Night, *, has_history: bool) -> None:
    day, summary = night.day, night.summary
    if has_history and not has_plan(workspace, day):
        try:
            summary.add(plan_steps(workspace, day, None, "last plan"))
        except RvrpError as error:  # drivers need routes all the same
            summary.add(alarm(f"No plan could be made: {error}"))
    summary.add(schedule_steps(workspace, day, day, then=[review_plan]))
    summary.add(_on_unserved(workspace, day))
    with workspace.transaction() as warehouse:
        routed = warehouse.row(
            "select requests - unserved as stops, couriers_used, plan_id from daily_kpis "
            "where date = $date",
            date=day,
        )
    sizes = f"{counted(routed['stops'], 'stop')} for {counted(routed['couriers_used'], 'courier')}"
    _say(night, f"Routed {day}{'' if routed['plan_id'] else ' with no plan'}: {sizes}.")


def _on_unserved(workspace: Workspace, day: date) -> Summary:
    with workspace.transaction() as warehouse:
        left = warehouse.rows(
            "select date, request_id, customer_id, reason, lat, lon, short_of from unserved "
            "where date between $first and $last order by date, request_id",
            first=day,
            last=day,
        )
    names = []
    for row in left:
        short = f", short of {row['short_of']}" if row["short_of"] else ""
        names.append(f"{row['request_id']} ({row['reason']}{short})")
    problem = f"{counted(len(left), 'unserved request')} on {day}: {some_of(names, 10)}."
    return Summary(problems=[problem] if left else [])
