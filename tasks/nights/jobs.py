"""The sequences that run with nobody watching: the night's routes, and renewing the plan."""

from collections.abc import Callable
from datetime import UTC, date, datetime
from pathlib import Path

from rvrp import InputError, RvrpError
from rvrp.tasks.nights import due_dates, night_record
from rvrp.tasks.run_once import run_once
from rvrp.tasks.sequences import plan_steps
from rvrp.tasks.workspace import (
    Folder,
    Summary,
    Workspace,
    open_workspace,
    salvaged_settings,
)
from rvrp.tasks.workspace.webhook import alert, alerting, beat


def open_for(job: str, folder: Folder, day: date | None = None) -> Workspace:
    """Open a job's workspace, and report a fault in its settings as the job's failure."""
    try:
        return open_workspace(folder)
    except InputError as error:
        report_failure(job, folder, day, str(error))
        raise


def report_failure(
    job: str, folder: Folder, day: date | None, error: str, died_after: datetime | None = None
) -> None:
    """Report a job that could not start or, with `died_after`, that was killed."""
    root = Path(folder).resolve()
    if not (root / "rvrp.toml").is_file():
        return
    try:
        workspace = open_workspace(root)
    except InputError:
        workspace = Workspace(root, salvaged_settings(root / "rvrp.toml"))
    day = day or due_dates.day_after_the_night(workspace, died_after or datetime.now(UTC))
    if job != "nightly":
        alert(workspace, job, [error])
    elif died_after:
        night_record.record_crash(workspace, day, died_after, error)
    else:
        night_record.record_failure(workspace, night_record.Night(day), error)


def nightly(
    workspace: Workspace,
    day: date | None,
    moment: datetime,
    ask_for_replan: Callable[[str], None] | None,
) -> Summary:
    """Run a night. With no callback to ask for a new plan, it replans once the routes are out."""
    first_guess = day or due_dates.day_after_the_night(workspace, moment)
    with night_record.recorded_night(workspace, first_guess) as night:
        from rvrp.tasks.nights.route_the_day import route_the_day

        route_the_day(workspace, night, day, moment)
    summary = night.summary
    summary.warnings += filter(None, [beat(workspace)])
    if reason := summary.replan_reason:
        summary.lines.append(f"A new plan is due: {reason}.")
        if ask_for_replan:
            ask_for_replan(reason)
        else:
            try:
                summary.add(replan(workspace, None, moment))
            except RvrpError as error:
                summary.warnings.append(f"Replanning failed, so the old plan stays: {error}")
    return summary


def replan(workspace: Workspace, start: date | None, moment: datetime) -> Summary:
    """Renew the plan. One from a short history is dropped for the record of who served whom."""

    def act() -> Summary:
        first = start or due_dates.replan_start(workspace, moment)
        is_short = due_dates.has_short_plan(workspace)
        summary = plan_steps(workspace, first, None, "who served whom" if is_short else "last plan")
        if due_dates.would_a_redraw_pay(workspace, summary.run_id):
            draft = plan_steps(workspace, first, None, "redraw", draft=True)
            summary.lines += draft.lines
            summary.problems.append(
                f"A larger change than plan.max_change would pay, so draft {draft.run_id} is left "
                f"to look at. To use it: rvrp adopt {draft.run_id}"
            )
            summary.lines.append(summary.problems[-1])
        if summary.problems:
            told = [f"Plan {summary.run_id} is in force from {first}.", *summary.problems]
            summary.warnings += filter(None, [alert(workspace, "replan", told, "completed")])
        return summary

    try:
        with alerting(workspace, "replan"):
            return run_once(workspace, "replan", (start, workspace.settings), act)
    except Exception:
        night_record.rewrite_report(workspace)
        raise
