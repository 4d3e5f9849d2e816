"""Master plans into the warehouse, and out again."""

import math
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import InputError, MissingError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.planners import Planned
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import Period, places_of, service_times
from rvrp.tasks.planning.traffic import Learnt
from rvrp.tasks.workspace import Method, Settings
from rvrp_model.daily import HELD_PRICE, Aim, Habits
from rvrp_model.estimation import TrafficEstimate
from rvrp_model.problem import StartErrors, Traffic

_OF_THE_SHIFT = ("arrival_shift_minutes", "is_shift_reached", "untimed_avoidable_minutes")


@dataclass(frozen=True)
class Plan:
    id: int
    method: Method
    horizon: Period
    history: Period


def plan_for(warehouse: Warehouse, day: date) -> Plan | None:
    if not (rows := warehouse.rows("planning/plan_for_day.sql", date=day)):
        return None
    return _plan(rows[0])


def plan_named(warehouse: Warehouse, plan_id: int | None) -> Plan:
    """The plan with that id or, with none, the plan in force."""
    query = "from all_runs.plans where coalesce(plan_id = $plan_id, is_in_force)"
    if abs(plan_id or 0) < 2**31 and (rows := warehouse.rows(query, plan_id=plan_id)):
        return _plan(rows[0])
    if plan_id is None:
        raise MissingError("No plan is in force. Make one with: rvrp plan --start DATE")
    raise InputError(f"There is no plan {plan_id}. List them with: rvrp sql 'from all_runs.plans'")


def _plan(row: dict[str, Any]) -> Plan:
    horizon = Period(row["start_date"], row["end_date"])
    history = Period(row["history_start"], row["history_end"])
    return Plan(row["plan_id"], row["method"], horizon, history)


def read_inputs(warehouse: Warehouse, plan: Plan, settings: Settings) -> RoutingInputs:
    observed = warehouse.frame(
        "select customer_id, minutes from store.service_times where plan_id = $plan_id",
        plan_id=plan.id,
    )
    times, learnt = service_times(observed, settings), _read_learnt(warehouse, plan.id)
    return RoutingInputs(_read_planned(warehouse, plan), times, learnt=learnt)


def _read_learnt(warehouse: Warehouse, plan_id: int) -> Learnt | None:
    row = warehouse.row(
        "select traffic, start_errors from store.plans where plan_id = $plan_id", plan_id=plan_id
    )
    if not (stored := row["traffic"]):
        return None
    assumed, results, found = (stored.pop(name) for name in ("assumed", "results", "found"))
    estimate = TrafficEstimate(found=Traffic(**found) if found else None, **stored)
    errors = StartErrors(**row["start_errors"]) if row["start_errors"] else None
    return Learnt(assumed, results, estimate, errors)


def traffic_columns(learnt: Learnt | None) -> dict[str, object]:
    if learnt is None:
        return {}
    estimate = asdict(learnt.estimate)
    if found := estimate["found"]:
        estimate["found"] = {name: found[name] for name in ("factor", "spread", "common")}
    return {
        "traffic": {"assumed": learnt.assumed, "results": learnt.results, **estimate},
        "start_errors": learnt.errors._asdict() if learnt.errors else None,
    }


def _read_planned(warehouse: Warehouse, plan: Plan) -> Planned:
    if plan.method == "independent":
        return None
    rows = warehouse.frame(
        "select courier_id, customer_id, usual_start_minute, trip from internal.master_routes "
        "where plan_id = $plan_id order by courier_id, sequence",
        plan_id=plan.id,
    )
    routes = rows.group_by("courier_id", maintain_order=True).agg("customer_id")
    master = model.MasterPlan(
        {courier: tuple(customers) for courier, customers in routes.iter_rows()},
        dict(rows.select("customer_id", "usual_start_minute").iter_rows()),
        dict(rows.filter(pl.col("trip") > 1).select("customer_id", "trip").iter_rows()),
    )
    if plan.method == "two-phase":
        return master
    habits = read_habits(warehouse, plan.id)
    aim = warehouse.row("select aim from store.plans where plan_id = $plan_id", plan_id=plan.id)[
        "aim"
    ]
    if habits is None:
        return None
    return model.SearchPlan(master, habits, Aim(**aim))


def read_habits(warehouse: Warehouse, plan_id: int) -> Habits | None:
    """Read a plan's habits, or None if all its customers have been erased."""
    if (rows := warehouse.frame("planning/habits_of_plan.sql", plan_id=plan_id)).is_empty():
        return None
    return Habits(
        places=places_of(rows),
        courier=np.array(rows["courier_id"].to_list()),
        start=rows["start_minute"].to_numpy(),
        courier_price=rows["courier_price"].to_numpy(),
        time_price=rows["time_price"].to_numpy(),
        newcomer_price=rows["newcomer_price"][0],
        former=np.array(rows["former"].to_list()),
        least_price=np.where(rows["is_held"], HELD_PRICE, rows["least_price"]),
    )


def search_columns(plan: model.SearchPlan) -> dict[str, object]:
    """A search plan's own columns in store.plans."""
    found = asdict(plan.calibration) if plan.calibration else {}
    of_shift = {name: found.pop(name, None) for name in _OF_THE_SHIFT}
    return {
        name: None if value and math.isnan(value) else value for name, value in of_shift.items()
    } | {
        "newcomer_price": plan.habits.newcomer_price,
        "aim": asdict(plan.aim),
        "calibration": found or None,
    }


def store_master(warehouse: Warehouse, plan_id: int, master: model.MasterPlan) -> None:
    rows = [
        (plan_id, courier, sequence, name, master.usual_start[name], master.trips.get(name, 1))
        for courier, route in master.routes.items()
        for sequence, name in enumerate(route, start=1)
    ]
    names = ["plan_id", "courier_id", "sequence", "customer_id", "usual_start_minute", "trip"]
    warehouse.append("master_stops", pl.DataFrame(rows, names, orient="row"))


def store_habits(warehouse: Warehouse, plan_id: int, habits: Habits) -> None:
    columns = {
        "plan_id": plan_id,
        "customer_id": habits.places.names,
        "courier_id": habits.courier,
        "start_minute": habits.start,
        "courier_price": habits.courier_price,
        "time_price": habits.time_price,
        "least_price": 0.0 if habits.least_price is None else habits.least_price,
    }
    warehouse.append("habits", pl.DataFrame(columns))
