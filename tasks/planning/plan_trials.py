"""Trying rival rounds on the same past days, routed quickly as the nights would route them."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.planners import Planned
from rvrp.tasks.planning.route_days import Routed, night_by_night
from rvrp.tasks.planning.routing_inputs import RoutingInputs
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp.tasks.workspace import Settings, report_progress, showing_progress
from rvrp_model.daily import LastVisit
from rvrp_model.support import ignore_progress, map_days

PLAN, IN_FORCE, PRESENT, FREE, EVEN = "plan", "in force", "present", "free", "even"
_EFFORT = 0.3
_STOPS, _FEWEST_DAYS, _MOST_DAYS = 3000, 2, 14


class Trial(NamedTuple):
    """Minutes and cost are a day's, and `workload` is each courier's stops a day."""

    first_date: date
    last_date: date
    unserved: int
    avoidable_minutes: float
    cost: float
    same_courier_share: float
    workload: dict[str, float]


def quickly(settings: Settings) -> Settings:
    return settings.changed(schedule={"effort": _EFFORT * settings.schedule.effort, "seconds": 0})


def latest(days: Sequence[StoredDay]) -> Sequence[StoredDay]:
    """The days to try on: fewer, the larger they are."""
    size = np.mean([len(day.requests) for day in days])
    return days[-round(np.clip(_STOPS / size, _FEWEST_DAYS, _MOST_DAYS)) :]


def try_plans(
    plans: Mapping[str, Planned],
    history: Sequence[StoredDay],
    inputs: RoutingInputs,
    fleet_on: Callable[[date], model.Fleet],
    travel: model.Travel,
    settings: Settings,
) -> dict[str, Trial]:
    days = latest(history)

    def one(name: str) -> Trial:
        own = quickly(settings).changed(schedule={"balance": 1.0} if name == EVEN else {})
        with showing_progress(ignore_progress):
            routed = night_by_night(days, settled_in(inputs, plans[name]), fleet_on, travel, own)
        found = model.measure([day.schedule for day in routed])
        return Trial(
            days[0].date,
            days[-1].date,
            found.unserved,
            found.avoidable_minutes,
            daily_cost(routed),
            found.same_courier_share,
            workload(history, usual_couriers(plans[name])),
        )

    names = [name for name, plan in plans.items() if plan]
    found = map_days(one, names, threads=settings.threads, progress=report_progress, label="Trials")
    return dict(zip(names, found, strict=True))


def settled_in(inputs: RoutingInputs, plan: Planned) -> RoutingInputs:
    """Under this plan, with each customer's last visit made by its usual courier."""
    visits = {name: LastVisit(courier) for name, courier in usual_couriers(plan).items()}
    return inputs._replace(plan=plan, recent=model.Recent(visits))


def daily_cost(days: Sequence[Routed]) -> float:
    """The mean, or NaN where no courier has costs."""
    costs = [tally.cost for day in days for tally in day.tallies if not math.isnan(tally.cost)]
    return sum(costs) / len(days) if costs else math.nan


def usual_couriers(plan: Planned) -> dict[str, str]:
    if isinstance(plan, model.SearchPlan):
        pairs = zip(plan.habits.places.names.tolist(), plan.habits.courier.tolist(), strict=True)
        return {name: courier for name, courier in pairs if courier}
    routes = plan.routes if plan else {}
    return {name: courier for courier, route in routes.items() for name in route}


def workload(days: Sequence[StoredDay], couriers: Mapping[str, str]) -> dict[str, float]:
    """The stops a day of each courier's customers."""
    names = (name for day in days for name in day.requests.customers.tolist())
    stops = Counter(couriers[name] for name in names if name in couriers)
    return {courier: stops[courier] / len(days) for courier in sorted(stops)}


def store_trials(
    warehouse: Warehouse, run_id: int, in_force: int | None, trials: Mapping[str, Trial]
) -> None:
    ids = {PLAN: run_id, IN_FORCE: in_force}
    rows = [
        trial._asdict()
        | {
            "run_id": run_id,
            "rounds": PLAN if name in ids else name,
            "plan_id": ids.get(name),
            "workload": [{"key": key, "value": value} for key, value in trial.workload.items()],
        }
        for name, trial in trials.items()
    ]
    entries = pl.List(pl.Struct({"key": pl.String, "value": pl.Float64}))
    frame = pl.DataFrame(rows, schema_overrides={"workload": entries}) if rows else pl.DataFrame()
    warehouse.append("trials", frame.fill_nan(None), ["workload"])
