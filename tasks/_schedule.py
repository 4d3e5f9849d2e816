"""The scheduling step: from the master plan and a day's requests to its routes."""

from datetime import date
from typing import Any

import polars as pl

import rvrp_model as model
from rvrp import MissingError
from rvrp.tasks._feedback import Summary, counted, figures_row
from rvrp.tasks._inputs import Period, StoredDay, operating_days, read_days, read_fleet
from rvrp.tasks._planners import route_days
from rvrp.tasks._settings import Settings
from rvrp.tasks._stored_plans import Plan, plan_for, read_planned
from rvrp.tasks._travel import with_travel
from rvrp.tasks._workspace import Workspace


def choose_plan(workspace: Workspace, period: Period) -> Plan:
    """The plan of the first day. Says all that is missing for scheduling, if anything is."""
    with workspace.transaction() as warehouse:
        days, missing = operating_days(warehouse, period), []
        try:
            read_fleet(warehouse)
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


def schedule_days(workspace: Workspace, run_id: int, period: Period) -> Summary:
    settings = workspace.settings
    with workspace.transaction() as warehouse:
        fleet, days = read_fleet(warehouse), read_days(warehouse, period, settings)
        plans = {day.date: plan_for(warehouse, day.date) for day in days}
        planned = {plan: read_planned(warehouse, plan) for plan in set(plans.values())}
        by_date = {day: planned[plan] for day, plan in plans.items()}
        schedules, warnings = with_travel(
            workspace, fleet, lambda travel: route_days(days, by_date, fleet, travel, settings)
        )
        for day, schedule in zip(days, schedules, strict=True):
            keys: dict[str, Any] = {"run_id": run_id, "date": day.date}
            warehouse.append_row("schedules", keys | {"plan_id": plans[day.date].id})
            for table, rows in _tables(day, fleet, schedule).items():
                warehouse.append(table, rows.with_columns(**keys))
        warehouse.execute("supersede_schedules", run_id=run_id)
        warehouse.execute("record_inputs", run_id=run_id, **period._asdict())
        figures = warehouse.row("figures", run_id=run_id)
    return Summary(
        lines=[f"Scheduled {counted(len(days), 'day')}, {Period(days[0].date, days[-1].date)}."],
        table=[figures_row(figures)],
        warnings=warnings + _warnings(plans, settings, figures["unserved"]),
    )


def _tables(
    day: StoredDay, fleet: model.Fleet, schedule: model.Schedule
) -> dict[str, pl.DataFrame]:
    versions = day.rows.select("load_id", "line").to_dicts()
    routes = [
        {
            "courier_id": route.courier,
            "depot_lat": lat,
            "depot_lon": lon,
            "stops": len(route.visits),
            "start_minute": route.start,
            "return_minute": route.finish,
            "drive_minutes": route.drive,
            "wait_minutes": float(route.wait),
            "late_minutes": float(route.late),
            "load": route.load,
        }
        for route, lat, lon in zip(schedule.routes, fleet.depots.lat, fleet.depots.lon, strict=True)
    ]
    stops = [
        {
            "courier_id": route.courier,
            "sequence": sequence,
            **versions[visit.request],
            "arrival_minute": visit.arrival,
            "start_minute": visit.start,
            "departure_minute": visit.departure,
            "drive_minutes": visit.drive,
            "late_minutes": visit.late,
        }
        for route in schedule.routes
        for sequence, visit in enumerate(route.visits, start=1)
    ]
    unserved = [versions[i] | {"reason": reason.value} for i, reason in schedule.unserved.items()]
    tables = {"schedule_routes": routes, "schedule_stops": stops, "unserved": unserved}
    return {name: pl.DataFrame(rows).fill_nan(None) for name, rows in tables.items() if rows}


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
