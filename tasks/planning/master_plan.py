"""The master-plan step."""

from functools import partial
from typing import Literal

import polars as pl

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.estimate import as_estimates
from rvrp.tasks.planning.horizon_needs import horizon_needs
from rvrp.tasks.planning.load_history import loads_in_doubt, read_load_history
from rvrp.tasks.planning.logbooks import read_results
from rvrp.tasks.planning.planners import Past, Planned, make_plan
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import Period, read_days, service_times, usual_served_by
from rvrp.tasks.planning.stored_plans import (
    read_habits,
    search_columns,
    store_habits,
    store_master,
    traffic_columns,
)
from rvrp.tasks.planning.traffic import Learnt, learn_traffic, on_learning
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.workspace import Summary, Workspace, counted
from rvrp_model.daily import Habits

# The first that there is of: the last plan, who served whom, and nothing.
StartFrom = Literal["last plan", "who served whom", "nothing"]


def build_master(
    workspace: Workspace, plan_id: int, history: Period, horizon: Period, start: StartFrom
) -> Summary:
    settings, summary = workspace.settings, Summary()
    with workspace.transaction() as warehouse:
        observed = warehouse.frame("planning/known_service_times.sql", **history._asdict())
        warehouse.append("service_times", observed.with_columns(plan_id=plan_id))
        by_routes, fresh = start == "who served whom", start == "nothing"
        # The past days are planned as the coming ones will be: without loads, if those have none.
        is_blind = loads_in_doubt(warehouse, horizon)["unknown_share"] > 0.5
        loads = read_load_history(
            warehouse, history, settings, since=horizon.first, is_blind=is_blind
        )
        days = read_days(warehouse, history, settings)
        past = Past(
            [day.without_loads() for day in days] if loads and is_blind else days,
            service_times(observed, settings),
            as_estimates(
                warehouse.frame(
                    "select customer_id, lat, lon, days_present, probability, service, demand, "
                    "earliest, latest from store.estimates where plan_id = $plan_id order by "
                    "customer_id",
                    plan_id=plan_id,
                )
            ),
            served_by={} if fresh else usual_served_by(warehouse, history, by_routes=by_routes),
            previous=_previous_habits(warehouse, horizon) if start == "last plan" else None,
            loads=loads,
        )
        roster = read_roster(warehouse, settings)
        fleet = roster.regulars(horizon.days_like(past.days))
        fleet_on = partial(roster.as_on, fleet)
        results = read_results(warehouse, days, past.times, roster, settings)

        def solve(travel: model.Travel) -> tuple[Planned, Learnt | None, pl.DataFrame]:
            learnt = learn_traffic(results, travel, settings)
            planned = make_plan(past._replace(learnt=learnt), fleet, fleet_on, travel, settings)
            inputs = RoutingInputs(planned, past.times, learnt=learnt, loads=loads)
            return planned, learnt, horizon_needs(past.days, inputs, fleet_on, travel, settings)

        (planned, learnt, needs), warnings = with_travel(workspace, roster, solve)
        warehouse.append("needs", needs.with_columns(plan_id=plan_id))
        row: dict[str, object] = {
            "plan_id": plan_id,
            "method": settings.plan.method,
            "uncertainty": settings.plan.uncertainty,
            "start_date": horizon.first,
            "end_date": horizon.last,
            "history_start": history.first,
            "history_end": history.last,
            "history_days": len(past.days),
            **traffic_columns(learnt),
        }
        if isinstance(planned, model.SearchPlan):
            store_habits(warehouse, plan_id, planned.habits)
            row["same_courier_target"] = settings.plan.same_courier
            row |= search_columns(planned)
            summary = _price_of_consistency(planned)
            planned = planned.master
        master = planned or model.MasterPlan({})
        warehouse.append_row("plans", row)
        store_master(warehouse, plan_id, master)
        warehouse.execute("ingestion/record_inputs.sql", run_id=plan_id, **history._asdict())
    customers = counted(len(master.usual_start), "customer")
    line = f"Plan {plan_id} ({settings.plan.method}) for {horizon}: {customers} in master routes."
    summary.lines.insert(0, line)
    summary.add(on_learning(learnt, settings))
    summary.warnings += warnings
    return summary


def _previous_habits(warehouse: Warehouse, horizon: Period) -> Habits | None:
    # Only an earlier horizon's, so that planning the same horizon again gives the same plan.
    earlier = warehouse.rows(
        "select plan_id from store.plans where aim.same_courier + aim.arrival_shift > 0 "
        "and start_date < $start order by start_date desc, plan_id desc limit 1",
        start=horizon.first,
    )
    return read_habits(warehouse, earlier[0]["plan_id"]) if earlier else None


def _price_of_consistency(plan: model.SearchPlan) -> Summary:
    aim, found, summary = plan.aim, plan.calibration, Summary()
    if not aim.has_target:
        return summary
    if found is None:
        warning = (
            "The price of consistency is a guess, which the nights will correct: testing it takes "
            "8 operating days of history, with customers who come again. Plan again when there "
            "are more."
        )
        return Summary(warnings=[warning])
    extra = found.avoidable_minutes - found.free_avoidable_minutes
    target = f" (target {aim.same_courier:g})" if aim.same_courier else ""
    summary.lines.append(
        f"On {found.days} held-out days the same-courier share is {found.same_courier_share:.3f}"
        f"{target}, for {found.avoidable_minutes:,.0f} avoidable minutes a day: "
        f"{extra:+z,.0f} against routes with no consistency."
    )
    if aim.arrival_shift:
        price = found.avoidable_minutes - found.untimed_avoidable_minutes
        summary.lines.append(
            f"Their arrival shift is {found.arrival_shift_minutes:.0f} minutes (target "
            f"{aim.arrival_shift:g}). Its price is {price:+z,.0f} avoidable minutes a day."
        )
    if not found.is_reached:
        summary.warnings.append(
            f"plan.same_courier = {aim.same_courier:g} cannot be reached: shifts or vehicles are "
            "too full for each courier to keep its own customers. Lower it, or add a courier."
        )
    if not found.is_shift_reached:
        summary.warnings.append(
            f"plan.arrival_shift = {aim.arrival_shift:g} cannot be reached: the days differ too "
            'much. Raise it, and see that schedule.departure is "flexible".'
        )
    return summary
