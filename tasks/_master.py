"""The master-plan step."""

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp.sql._warehouse import Warehouse
from rvrp.tasks._estimate import as_estimates
from rvrp.tasks._feedback import Summary, counted, report_progress
from rvrp.tasks._inputs import Period, read_days, read_fleet, weights_of
from rvrp.tasks._travel import travel_of
from rvrp.tasks._verify import verify
from rvrp.tasks._workspace import Workspace


def build_master(workspace: Workspace, plan_id: int, history: Period, horizon: Period) -> Summary:
    settings, travel = workspace.settings, travel_of(workspace)
    with workspace.transaction() as warehouse:
        fleet, days = read_fleet(warehouse), read_days(warehouse, history, settings)
        estimates = as_estimates(warehouse.frame("estimates_of_plan", plan_id=plan_id))
        master = model.MasterPlan({})
        if settings.plan.method == "two-phase":
            params = model.TwoPhaseParams(
                cut=settings.plan.cut,
                buffer=settings.plan.buffer,
                uncertainty=model.UncertaintySet(settings.plan.uncertainty),
                recourse=model.Recourse(settings.schedule.recourse),
                weights=weights_of(settings),
            )
            master = model.plan_two_phase(
                [day.requests for day in days],
                estimates,
                fleet,
                travel,
                params,
                threads=settings.threads,
                progress=report_progress,
            )
            _verify_master(master, estimates.worst_case(params.uncertainty), fleet, travel)
        plan = {
            "plan_id": plan_id,
            "method": settings.plan.method,
            "uncertainty": settings.plan.uncertainty,
            "start_date": horizon.first,
            "end_date": horizon.last,
            "history_start": history.first,
            "history_end": history.last,
            "history_days": len(days),
        }
        warehouse.append_row("plans", plan)
        _store_master(warehouse, plan_id, master)
        warehouse.execute("record_inputs", run_id=plan_id, **history._asdict())
    stops = sum(len(route) for route in master.routes.values())
    line = (
        f"Plan {plan_id} ({settings.plan.method}) for {horizon}: {counted(stops, 'customer')} "
        f"in the master routes of {counted(len(fleet), 'courier')}."
    )
    return Summary(lines=[line])


def read_master(warehouse: Warehouse, plan_id: int) -> model.MasterPlan:
    rows = warehouse.frame("master_of_plan", plan_id=plan_id)
    routes = rows.group_by("courier_id", maintain_order=True).agg("customer_id")
    return model.MasterPlan(
        {courier: tuple(customers) for courier, customers in routes.iter_rows()},
        dict(rows.select("customer_id", "usual_start_minute").iter_rows()),
    )


def _store_master(warehouse: Warehouse, plan_id: int, master: model.MasterPlan) -> None:
    rows = [
        (plan_id, courier, sequence, customer, master.usual_start[customer])
        for courier, route in master.routes.items()
        for sequence, customer in enumerate(route, start=1)
    ]
    names = ["plan_id", "courier_id", "sequence", "customer_id", "usual_start_minute"]
    warehouse.append("master_stops", pl.DataFrame(rows, names, orient="row"))


def _verify_master(
    master: model.MasterPlan, customers: model.Requests, fleet: model.Fleet, travel: model.Travel
) -> None:
    """The master routes must hold on a day when all their customers order, with these values."""
    row = {name: i for i, name in enumerate(customers.customers.tolist())}
    rows: list[int] = []
    orders = []
    for courier in fleet.couriers:
        route = master.routes.get(courier, ())
        orders.append(range(len(rows), len(rows) + len(route)))
        rows += [row[name] for name in route]
    day = model.Day.build(customers.take(np.array(rows, dtype=np.intp)), fleet, travel)
    verify(day, model.timetable(day, orders), "the master plan")
