"""Giving a customer to a courier for good, and what that costs on past days."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial

import numpy as np

import rvrp_model as model
from rvrp import InputError
from rvrp.sql import snapshot
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.dispatching.adopt import on_routed_days
from rvrp.tasks.planning.held_stops import Hold
from rvrp.tasks.planning.load_history import read_load_history
from rvrp.tasks.planning.plan_trials import daily_cost, latest, quickly, settled_in, usual_couriers
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.route_days import Routed, route_day
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import StoredDay, read_days
from rvrp.tasks.planning.stored_plans import Plan, plan_named, read_inputs
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.workspace import Settings, Summary, Workspace, as_stored, counted, ledger, some_of
from rvrp_model.problem import without
from rvrp_model.support import map_days


def price_assignment(workspace: Workspace, customer: str, to: str, plan_id: int | None) -> Summary:
    """Only the price. It reads the snapshot, and leaves no record."""
    with snapshot.reading(workspace.snapshot) as warehouse:
        plan = plan_named(warehouse, plan_id)
        return _priced(workspace, warehouse, plan, as_stored(customer), as_stored(to))


def assign_customer(
    workspace: Workspace, run_id: int, customer: str, to: str, plan_id: int | None
) -> Summary:
    customer, to = as_stored(customer), as_stored(to)
    with workspace.transaction() as warehouse:
        plan = plan_named(warehouse, plan_id)
        summary = _priced(workspace, warehouse, plan, customer, to)
        load_id = _add(warehouse, run_id, plan, customer, to, is_held=True)
        summary.lines.append(
            f"{customer} is assigned to {to}, also in later plans, until it is released. To take "
            f"it back: rvrp undo {load_id}"
        )
        if warehouse.rows("from plans where plan_id = $id and is_in_force", id=plan.id):
            summary.warnings += on_routed_days(workspace, warehouse)
    return summary


def release_customer(
    workspace: Workspace, run_id: int, customer: str, plan_id: int | None
) -> Summary:
    customer = as_stored(customer)
    with workspace.transaction() as warehouse:
        plan = plan_named(warehouse, plan_id)
        held = warehouse.rows(
            "select courier_id from internal.plan_assignments where plan_id = $id and "
            "customer_id = $customer and is_held",
            id=plan.id,
            customer=customer,
        )
        if not held:
            raise InputError(
                f"{customer} is not assigned in plan {plan.id}. List those who are with: rvrp sql "
                "'from all_runs.usual_couriers where is_assigned'"
            )
        _add(warehouse, run_id, plan, customer, courier := held[0]["courier_id"], is_held=False)
    return Summary(lines=[f"Released {customer}. It stays with {courier} until a plan moves it."])


def _add(
    warehouse: Warehouse, run_id: int, plan: Plan, customer: str, courier: str, *, is_held: bool
) -> int:
    what = f"assignment of {customer} to {courier}" if is_held else f"release of {customer}"
    load_id = ledger.add_load(warehouse, run_id, "assignment", what)
    row = {"plan_id": plan.id, "customer_id": customer, "courier_id": courier, "is_held": is_held}
    warehouse.append_row("assignments", row | {"load_id": load_id})
    return load_id


def _priced(
    workspace: Workspace, warehouse: Warehouse, plan: Plan, customer: str, to: str
) -> Summary:
    settings = workspace.settings
    roster, inputs = read_roster(warehouse, settings), read_inputs(warehouse, plan, settings)
    if not isinstance(inputs.plan, model.SearchPlan):
        raise InputError(
            f'Plan {plan.id} was made by {plan.method}. Set plan.method = "search", and plan again.'
        )
    if to not in roster.fleet.couriers:
        names = some_of(list(roster.fleet.couriers), 50)
        raise InputError(f"There is no courier {to}. Choose one of: {names}.")
    usual, history = usual_couriers(inputs.plan), read_days(warehouse, plan.history, settings)
    own = [day for day in history if customer in day.requests.customers]
    if customer not in usual or not own:
        raise InputError(
            f"Plan {plan.id} knows no customer {customer}. List its customers with: rvrp sql "
            "'from all_runs.usual_couriers'"
        )
    if (was := usual[customer]) == to:
        return Summary(lines=[f"{customer} is with {to} already, so that costs nothing."])
    since = plan.history.last + timedelta(1)
    inputs = settled_in(inputs, inputs.plan)._replace(
        loads=read_load_history(warehouse, plan.history, settings, since=since)
    )
    fleet = roster.only(
        {*usual.values(), to, *roster.regulars(plan.horizon.days_like(history)).couriers}
    )

    def work(travel: model.Travel) -> list[tuple[Routed, Routed]]:
        def one(day: StoredDay) -> tuple[Routed, Routed]:
            crew = roster.as_on(fleet, day.date)
            return _both_ways(day, inputs, crew, travel, quickly(settings), customer, (was, to))

        return map_days(one, latest(own), threads=settings.threads)

    days, warnings = with_travel(workspace, roster, work)
    summary = _in_words(days, len(own) / len(history), f"{customer} with {to} in place of {was}")
    summary.warnings += warnings
    return summary


def _both_ways(
    day: StoredDay,
    inputs: RoutingInputs,
    fleet: model.Fleet,
    travel: model.Travel,
    settings: Settings,
    customer: str,
    couriers: tuple[str, str],
) -> tuple[Routed, Routed]:
    """Route the day once, and fit the customer into each courier's route, so that little is
    chance.
    """
    route = partial(route_day, day, fleet=fleet, travel=travel, settings=settings)
    rows = np.flatnonzero(day.requests.customers == customer).tolist()
    pairs = set(day.requests.pair[rows].tolist()) - {""}
    out = {*rows, *np.flatnonzero(np.isin(day.requests.pair, list(pairs))).tolist()}
    stop_lists = route(inputs).schedule.stop_lists
    others = {name: without(own, out) for name, own in zip(fleet.couriers, stop_lists, strict=True)}
    before, after = (
        route(
            inputs._replace(published=others, holds=[Hold(row, name, None) for row in rows]),
            with_forecast=True,
        )
        for name in couriers
    )
    return before, after


def _in_words(days: Sequence[tuple[Routed, Routed]], share: float, what: str) -> Summary:
    before, after = (model.measure([day[side].schedule for day in days]) for side in (0, 1))
    minutes = after.avoidable_minutes - before.avoidable_minutes
    cost = daily_cost([day[1] for day in days]) - daily_cost([day[0] for day in days])
    money = "" if np.isnan(cost) else f" and {cost:+z,.2f} of cost"
    summary = Summary(
        lines=[
            f"On {counted(len(days), 'past day')}, {what} takes {minutes:+z,.1f} avoidable minutes"
            f"{money} a visit: {minutes * share:+z,.1f} minutes on an average day."
        ]
    )
    if (lost := after.unserved - before.unserved) > 0:
        summary.warnings.append(f"On those days, {counted(lost, 'more request')} would not fit.")
    if (late := after.late_minutes - before.late_minutes) > 0.5:
        summary.warnings.append(f"Of those minutes, {late:,.0f} are lateness.")
    if why := next((why for _, day in days for why in day.lapses.values()), None):
        summary.warnings.append(f"On some days another courier would come: the assignment {why}.")
    return summary
