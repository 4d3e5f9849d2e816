"""The scheduling step: from the master plan and a day's requests to its routes."""

from collections import Counter
from datetime import date, time

import rvrp_model as model
from rvrp import MissingError
from rvrp.geo.travel.map_roads import Roads
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.estimate import latest_days
from rvrp.tasks.planning.last_visits import read_recent
from rvrp.tasks.planning.late_stops import on_late_stops
from rvrp.tasks.planning.load_history import read_load_history
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.route_days import Routed, in_turn, route_day, route_days
from rvrp.tasks.planning.stored_days import Period, StoredDay, operating_days, read_days
from rvrp.tasks.planning.stored_plans import Plan, plan_for
from rvrp.tasks.planning.traffic import on_routing
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.scheduling.carry_over import look_back, withdraw_stale_copies
from rvrp.tasks.scheduling.changes import on_changes, on_promises
from rvrp.tasks.scheduling.load_messages import on_load_risks, on_unknown_loads
from rvrp.tasks.scheduling.messages import explaining, on_day_state
from rvrp.tasks.scheduling.plan_in_force import (
    inputs_of,
    on_falling_behind,
    on_plans,
    on_replaying,
    on_successors,
)
from rvrp.tasks.scheduling.read_day_state import read_day_state
from rvrp.tasks.scheduling.store_routes import store_routes
from rvrp.tasks.scheduling.street_legs import store_streets
from rvrp.tasks.workspace import Summary, Workspace, alarm, counted, figures_row, ledger

_LIMITS = {
    "load": "The vehicles are full",
    "stops": "The couriers reach max_stops",
    "duty": "The couriers reach max_duty_minutes or max_work_minutes",
    "range": "The vehicles reach max_km",
}


def choose_baseline(workspace: Workspace, period: Period) -> Period | None:
    """Choose the history to validate these days by, or say all that is missing to route them."""
    with workspace.transaction() as warehouse:
        days, missing = operating_days(warehouse, period), []
        try:
            read_roster(warehouse, workspace.settings)
        except MissingError as error:
            missing.append(str(error))
        if not days:
            missing.append(f"There are no requests for {period}. Load them with: rvrp ingest FILE")
        if missing:
            raise MissingError("\n".join(missing))
        plan = plan_for(warehouse, days[0])
        return plan.history if plan else latest_days(warehouse, days[0], workspace.settings)


def schedule_days(
    workspace: Workspace, run_id: int, period: Period, keep: bool, now: time | None = None
) -> Summary:
    """Route the days and store them.

    With `keep`, a day that has routes only takes in its changes, from `now` on.
    """
    settings, notes = workspace.settings, Summary()
    carry_over = settings.schedule.carry_over
    with workspace.transaction() as warehouse:
        dates = operating_days(warehouse, period)
        plans = {day: plan_for(warehouse, day) for day in dates}
        amends = keep and any(
            warehouse.rows("scheduling/schedule_of_day.sql", date=day) for day in dates
        )
        # What is carried over depends on the day before, so then the days take turns.
        for part in (
            [Period(day, day) for day in dates] if carry_over else [Period(dates[0], dates[-1])]
        ):
            notes.warnings += withdraw_stale_copies(warehouse, run_id, *part)
            notes.add(look_back(warehouse, run_id, part.first, carry_over=carry_over))
            notes.add(_route(workspace, warehouse, run_id, part, plans, keep, now))
            notes.warnings += withdraw_stale_copies(warehouse, run_id, *part)
        notes.warnings += ledger.withdraw_empty_days(warehouse, run_id)
        warehouse.execute("ingestion/record_inputs.sql", run_id=run_id, **period._asdict())
        lines = [f"Scheduled {counted(len(dates), 'day')}, {Period(dates[0], dates[-1])}."]
        notes.add(on_plans(warehouse, plans, settings))
        notes.lines += on_replaying(warehouse, run_id)
        notes.lines = lines + notes.lines + (on_changes(warehouse, run_id) if amends else [])
        return _with_figures(warehouse, run_id, notes)


def route_again(
    workspace: Workspace, warehouse: Warehouse, run_id: int, day: date, now: time | None
) -> Summary:
    """Fit changes into a day's routes, as `keep` does, from within another step."""
    period = Period(day, day)
    notes = _route(workspace, warehouse, run_id, period, {day: plan_for(warehouse, day)}, True, now)
    warehouse.execute("ingestion/record_inputs.sql", run_id=run_id, **period._asdict())
    notes.lines += on_changes(warehouse, run_id)
    return _with_figures(warehouse, run_id, notes)


def _with_figures(warehouse: Warehouse, run_id: int, notes: Summary) -> Summary:
    figures = warehouse.row("scheduling/run_figures.sql", run_id=run_id)
    if figures["unserved"]:
        notes.warnings.append(
            f"{counted(figures['unserved'], 'request')} could not be served. For the reasons: "
            "rvrp sql 'from unserved'"
        )
    notes.add(on_promises(warehouse, run_id))
    notes.add(alarm(*on_late_stops(warehouse, run_id)))
    warnings, table = list(dict.fromkeys(notes.warnings)), [figures_row(figures)]
    return Summary(
        lines=list(dict.fromkeys(notes.lines)),
        table=table,
        warnings=warnings,
        problems=notes.problems,
    )


def _route(
    workspace: Workspace,
    warehouse: Warehouse,
    run_id: int,
    period: Period,
    plans: dict[date, Plan | None],
    keep: bool,
    now: time | None,
) -> Summary:
    settings = workspace.settings
    roster = read_roster(warehouse, settings)
    days = read_days(warehouse, period, settings, as_planned=True)
    loads = read_load_history(warehouse, period, settings)
    by_plan = {
        plan: inputs_of(warehouse, plan, period.first, settings)._replace(loads=loads)
        for plan in {plans[day.date] for day in days}
    }
    state = {
        day.date: read_day_state(
            warehouse, day, by_plan[plans[day.date]], roster, settings, keep, now
        )
        for day in days
    }
    days = [own.day for own in state.values()]
    inputs_by_day = {day: own.inputs for day, own in state.items()}
    fleets = {day: own.fleet for day, own in state.items()}
    remarks: dict[date, Summary] = {}  # a fall-back begins each day again
    done: dict[StoredDay, Routed] = {}

    def store(day: StoredDay, routes: Routed, travel: model.Travel) -> list[str]:
        plan = plans[day.date]
        store_routes(
            warehouse, run_id, plan.id if plan else None, day, routes, inputs_by_day[day.date]
        )
        remarks[day.date] = on_day_state(state[day.date], routes)
        remarks[day.date].add(on_load_risks(day.date, routes, settings))
        remarks[day.date].lines += on_successors(inputs_by_day[day.date], routes, roster)
        done[day] = routes
        if isinstance(travel, Roads):
            remarks[day.date].add(store_streets(warehouse, run_id, day, routes, travel))
        warehouse.execute(
            "scheduling/supersede_schedules.sql", run_id=run_id, date=day.date, keeps=keep
        )
        return _remarks(day.date, routes)

    def route(travel: model.Travel) -> list[str]:
        if not any(inputs.aim for inputs in inputs_by_day.values()):
            routed = route_days(
                days, inputs_by_day, fleets.get, travel, settings, with_forecast=True
            )
            return [
                line for pair in zip(days, routed, strict=True) for line in store(*pair, travel)
            ]
        # Each day reads those before it from the warehouse, as it would in a run of its own.
        warehouse.execute(
            "scheduling/discard_routes.sql", run_id=run_id, **period._asdict()
        )  # after a fall-back
        lines = []
        for day in in_turn(days):
            if (plan := plans[day.date]) and inputs_by_day[day.date].aim:
                recent = read_recent(warehouse, Period(day.date, day.date), plan.id)
                inputs_by_day[day.date] = inputs_by_day[day.date]._replace(recent=recent)
            inputs, fleet = inputs_by_day[day.date], fleets[day.date]
            routes = route_day(day, inputs, fleet, travel, settings, with_forecast=True)
            lines += store(day, routes, travel)
        return lines

    def route_and_remark(travel: model.Travel) -> Summary:
        summary = Summary(lines=route(travel))
        for inputs in sorted(by_plan.values(), key=lambda own: str(own.learnt)):
            summary.add(on_routing(inputs.learnt, travel, settings))
        return summary

    with explaining(state.values()):
        summary, warnings = with_travel(workspace, roster, route_and_remark)
    fell_back = warnings if settings.travel.source == "osrm" else []
    summary.add(Summary(warnings=warnings, problems=fell_back))
    summary.add(on_unknown_loads(done.items(), settings))
    for remark in remarks.values():
        summary.add(remark)
    summary.add(on_falling_behind(inputs_by_day[days[-1].date]) if days else Summary())
    return summary


def _remarks(day: date, routes: Routed) -> list[str]:
    remarks = [*routes.remarks]
    if routes.clock_change:
        remarks.append(f"The clocks change during the shifts of {day}; durations are real.")
    short = Counter(routes.shortages.values())
    return remarks + [
        f"{limit} on {day}: no room for {counted(short[kind], 'request')}."
        for kind, limit in _LIMITS.items()
        if short[kind]
    ]
