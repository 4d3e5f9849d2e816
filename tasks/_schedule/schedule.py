"""The scheduling step: from the master plan and a day's requests to its routes."""

from collections import Counter
from datetime import date

from rvrp import MissingError
from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._inputs import (
    Period,
    StoredDay,
    operating_days,
    read_days,
    read_roster,
    with_travel,
)
from rvrp.tasks._plan import Plan, plan_for, read_guide
from rvrp.tasks._schedule.leftovers import look_back, withdraw_stale_copies
from rvrp.tasks._schedule.stored_routes import published_departures, published_routes, store_routes
from rvrp.tasks._solving import Routed, route_days
from rvrp.tasks._workspace import Settings, Summary, Workspace, counted, figures_row, ledger
from rvrp_model import Reason

_MOST_CHANGES_LISTED = 50


def choose_plan(workspace: Workspace, period: Period) -> Plan:
    """The plan of the first day. Says all that is missing for scheduling, if anything is."""
    with workspace.transaction() as warehouse:
        days, missing = operating_days(warehouse, period), []
        try:
            read_roster(warehouse, workspace.settings)
        except MissingError as error:
            missing.append(str(error))
        if not days:
            missing.append(f"There are no requests for {period}. Load them with: rvrp ingest FILE")
        try:
            plan = plan_for(warehouse, days[0] if days else period.first)
        except MissingError as error:
            missing.append(str(error))
    if missing:
        raise MissingError("\n".join(missing))
    return plan


def schedule_days(workspace: Workspace, run_id: int, period: Period, keep: bool) -> Summary:
    """With `keep`, a day that has routes only takes in its changes."""
    settings, notes = workspace.settings, Summary()
    carry_over = settings.schedule.carry_over
    with workspace.transaction() as warehouse:
        dates = operating_days(warehouse, period)
        plans = {day: plan_for(warehouse, day) for day in dates}
        amends = keep and any(warehouse.rows("schedule_of_day", date=day) for day in dates)
        # What is carried over depends on the day before, so then the days take turns.
        for part in (
            [Period(day, day) for day in dates] if carry_over else [Period(dates[0], dates[-1])]
        ):
            notes.warnings += withdraw_stale_copies(warehouse, run_id, *part)
            notes.add(look_back(warehouse, run_id, part.first, carry_over=carry_over))
            notes.add(_route(workspace, warehouse, run_id, part, plans, keep))
            notes.warnings += withdraw_stale_copies(warehouse, run_id, *part)
        notes.warnings += ledger.withdraw_empty_days(warehouse, run_id)
        warehouse.execute("record_inputs", run_id=run_id, **period._asdict())
        figures = warehouse.row("figures", run_id=run_id)
        lines = [f"Scheduled {counted(len(dates), 'day')}, {Period(dates[0], dates[-1])}."]
        lines += notes.lines + (_changes(warehouse, run_id) if amends else [])
    warnings = [
        *dict.fromkeys(notes.warnings),
        *_warnings(plans, settings, figures["unserved"] or 0),
    ]
    return Summary(lines=lines, table=[figures_row(figures)], warnings=warnings)


def _route(
    workspace: Workspace,
    warehouse: Warehouse,
    run_id: int,
    period: Period,
    plans: dict[date, Plan],
    keep: bool,
) -> Summary:
    settings = workspace.settings
    roster = read_roster(warehouse, settings)
    days = read_days(warehouse, period, settings, as_planned=True)
    by_plan = {
        plan: read_guide(warehouse, plan, settings) for plan in {plans[d.date] for d in days}
    }
    guides = {
        day.date: by_plan[plans[day.date]]._replace(
            published=published_routes(warehouse, day) if keep else None,
            departures=published_departures(warehouse, day) if keep else None,
        )
        for day in days
    }
    routed, warnings = with_travel(
        workspace,
        roster.fleet,
        lambda travel: route_days(days, guides, roster.on, travel, settings, with_forecast=True),
    )
    lines = []
    for day, routes in zip(days, routed, strict=True):
        store_routes(warehouse, run_id, plans[day.date].id, day, routes)
        if routes.clock_change:
            lines.append(f"The clocks change during the shifts of {day.date}; durations are real.")
        if too_full := _without_room(day, routes):
            lines.append(
                f"The vehicles are full on {day.date}: no room for {counted(too_full, 'request')}."
            )
    warehouse.execute("supersede_schedules", run_id=run_id)
    return Summary(lines=lines, warnings=warnings)


def _without_room(day: StoredDay, routed: Routed) -> int:
    """How many of the requests that were crowded out fit into no vehicle as it is loaded."""
    if routed.fleet is None:
        return 0
    room = (routed.fleet.capacity - [route.load for route in routed.schedule.routes]).max()
    left_out = routed.schedule.unserved.items()
    return sum(why is Reason.CROWDED_OUT and day.requests.demand[i] > room for i, why in left_out)


def _changes(warehouse: Warehouse, run_id: int) -> list[str]:
    rows = warehouse.rows("changes_of_run", run_id=run_id)
    kinds = ", ".join(f"{n:,} {kind}" for kind, n in Counter(row["change"] for row in rows).items())
    lines = [f"Changes to the published routes: {kinds or 'none'}. The view is schedule_changes."]
    for row in rows[:_MOST_CHANGES_LISTED]:
        was = f", was with {row['courier_before']}" if row["courier_before"] else ""
        now = (
            f", now stop {row['sequence_after']} of {row['courier_after']}"
            if row["courier_after"]
            else ""
        )
        lines.append(f"  {row['date']} {row['request_id']}: {row['change']}{was}{now}")
    return lines


def _warnings(plans: dict[date, Plan], settings: Settings, unserved: int) -> list[str]:
    warnings = []
    outside = [d for d, plan in plans.items() if not plan.horizon.first <= d <= plan.horizon.last]
    if outside:
        plan = plans[outside[0]]
        warnings.append(
            f"No plan's horizon holds {counted(len(outside), 'day')} from {outside[0]}, so plan "
            f"{plan.id} ({plan.horizon}) was used. For a fresh one: rvrp plan --start {outside[0]}"
        )
    warnings += [
        f"plan.method is {settings.plan.method}, but the plan in force was made by {method}, "
        "which was used. Run rvrp plan to switch."
        for method in sorted({plan.method for plan in plans.values()} - {settings.plan.method})
    ]
    if unserved:
        warnings.append(
            f"{counted(unserved, 'request')} could not be served. For the reasons: "
            "rvrp sql 'from unserved'"
        )
    return warnings
