"""Which plan guides each day, if any, and what to say of that."""

from collections import Counter
from datetime import date

import polars as pl

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.estimate import latest_days
from rvrp.tasks.planning.plan_trials import usual_couriers
from rvrp.tasks.planning.roster import Roster
from rvrp.tasks.planning.route_days import Routed
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import service_times
from rvrp.tasks.planning.stored_plans import Plan, read_inputs
from rvrp.tasks.workspace import Settings, Summary, counted
from rvrp_model.daily import stand_ins


def inputs_of(
    warehouse: Warehouse, plan: Plan | None, first: date, settings: Settings
) -> RoutingInputs:
    if plan:
        return read_inputs(warehouse, plan, settings)
    history = latest_days(warehouse, first, settings)
    known = (
        warehouse.frame("planning/known_service_times.sql", **history._asdict())
        if history
        else None
    )
    times = service_times(pl.DataFrame() if known is None else known.sort("customer_id"), settings)
    return RoutingInputs(None, times, is_unplanned=True)


def on_plans(warehouse: Warehouse, by_day: dict[date, Plan | None], settings: Settings) -> Summary:
    if not (plans := {day: plan for day, plan in by_day.items() if plan}):
        return _on_no_plan(warehouse, [*by_day], settings)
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
    return Summary(warnings=warnings)


def on_successors(inputs: RoutingInputs, routed: Routed, roster: Roster) -> list[str]:
    """Say who drives the round of a courier who has left the fleet, or whom it replaces."""
    if not (fleet := routed.fleet):
        return []
    rounds = Counter(usual_couriers(inputs.plan).values())
    taken = stand_ins(rounds, fleet)
    return [
        f"{taken[name]} drives the round of {name}."
        if name in taken
        else f"{name} is not in the fleet, and has no successor, so that round is shared out."
        for name in sorted(rounds)
        if name not in roster.fleet.couriers
        or (any(name in own for own in fleet.replaces) and name in taken)
    ]


def on_replaying(warehouse: Warehouse, run_id: int) -> list[str]:
    if not (days := warehouse.rows("scheduling/replayed_days.sql", run_id=run_id)):
        return []
    return [
        f"This is a replay of days that have served_by already. So {counted(len(days), 'day')} "
        f"from {days[0]['date']} followed the replayed days before, and not who really came."
    ]


def on_falling_behind(inputs: RoutingInputs) -> Summary:
    """Warn that the days miss the plan's targets, where feedback will not make up for it."""
    if not (inputs.aim and inputs.multipliers and inputs.recent.days):
        return Summary()
    revisits, changes, seconds, forced, untimed = map(sum, zip(*inputs.recent.days, strict=True))
    share, allowed = 1 - changes / revisits, revisits * (1 - inputs.aim.same_courier)
    shift = seconds / 60 / max(revisits - untimed, 1)
    if inputs.multipliers.is_spent:
        warning = (
            f"The days under this plan are behind its target, with a same-courier share of "
            f"{share:.3f} and an arrival shift of {shift:.0f} minutes, and the "
            "price can rise no further. Run rvrp plan again, or ask for less in "
            "plan.same_courier or plan.arrival_shift."
        )
        return Summary(warnings=[warning])
    line = (
        f"The same-courier share under this plan is {share:.3f}, below its target: the new plan "
        f"or days off forced {forced:,} of the {changes:,} changes."
    )
    return Summary(lines=[line] if forced > allowed and revisits > untimed else [])


def _on_no_plan(warehouse: Warehouse, days: list[date], settings: Settings) -> Summary:
    for day in days[:2]:
        if latest_days(warehouse, day, settings):
            warning = (
                "Routed with no plan, so the routes do not resemble earlier days'. For familiar "
                f"ones, run rvrp plan --start {day}, and schedule again."
            )
            return Summary(warnings=[warning])
    line = (
        "Routed with no plan, since there is no history yet. From the next day on, rvrp plan "
        "keeps the routes familiar; rvrp nightly does that by itself."
    )
    return Summary(lines=[line])
