"""Which day a night works for, and when a new plan is due."""

from datetime import date, datetime, timedelta

from rvrp.tasks.workspace import Calendar, Summary, Workspace, read_calendar

_CLEAR_SAVING = 0.05


def day_after_the_night(workspace: Workspace, moment: datetime) -> date:
    """Tomorrow, or today for a run before noon. Only the wall clock is read, and no hours are
    added, so a night of 23 or 25 hours makes no difference."""
    local = moment.astimezone(workspace.settings.zone)
    return local.date() + timedelta(days=local.hour >= 12)


def calendar_of(workspace: Workspace) -> Calendar:
    with workspace.transaction() as warehouse:
        return read_calendar(warehouse, workspace.settings)


def has_plan(workspace: Workspace, day: date) -> bool:
    with workspace.transaction() as warehouse:
        return bool(warehouse.rows("planning/plan_for_day.sql", date=day))


def has_short_plan(workspace: Workspace) -> bool:
    with workspace.transaction() as warehouse:
        days: int | None = warehouse.row("publishing/replan_signs.sql", run_id=None)[
            "days_learnt_from"
        ]
    return days is not None and days < workspace.settings.replan.short_history_days


def would_a_redraw_pay(workspace: Workspace, plan_id: int | None) -> bool:
    """Whether a free redraw did clearly better on the past days than that plan."""
    with workspace.transaction() as warehouse:
        return bool(warehouse.rows("planning/redraw_pays.sql", run_id=plan_id, share=_CLEAR_SAVING))


def replan_start(workspace: Workspace, moment: datetime) -> date:
    """The day after the last that has routes: those keep the plan that they came from."""
    with workspace.transaction() as warehouse:
        last: date | None = warehouse.row("publishing/replan_signs.sql", run_id=None)[
            "scheduled_until"
        ]
    return last + timedelta(days=1) if last else day_after_the_night(workspace, moment)


def review_plan(workspace: Workspace, run_id: int, day: date) -> Summary:
    """Its `replan_reason` is set if the plan should be renewed after this day."""
    settings, summary = workspace.settings.replan, Summary()
    with workspace.transaction() as warehouse:
        signs = warehouse.row("publishing/replan_signs.sql", run_id=run_id)
        history = len(warehouse.rows("workspace/operating_days.sql", first=date.min, last=day))
    if not (learnt := signs["days_learnt_from"]):
        return summary
    if signs["plan_failure"]:
        summary.warnings.append(
            f"The last planning run failed, so an older plan is in force: {signs['plan_failure']}"
        )
    enough = min(2 * learnt, workspace.settings.plan.history_days)
    if (signs["planned_until"] - day).days < settings.days_ahead:
        summary.replan_reason = f"the horizon ends on {signs['planned_until']}"
    elif (signs["drift"] or 0.0) > settings.max_drift:
        summary.replan_reason = f"{day} has drifted {signs['drift']:.0%} from the plan's history"
    elif learnt < min(settings.short_history_days, enough) and history >= enough:
        summary.replan_reason = f"the history has grown from {learnt} to {history} days"
    return summary
