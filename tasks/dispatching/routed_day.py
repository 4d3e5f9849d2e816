"""Reading a routed day, with all that it was routed by."""

import math
from dataclasses import dataclass
from datetime import date, time

import rvrp_model as model
from rvrp import InputError, MissingError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.planning.last_visits import read_recent
from rvrp.tasks.planning.load_history import read_load_history
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.stored_days import Period, read_days
from rvrp.tasks.planning.stored_plans import plan_for
from rvrp.tasks.scheduling.day_state import DayState
from rvrp.tasks.scheduling.plan_in_force import inputs_of
from rvrp.tasks.scheduling.read_day_state import read_day_state
from rvrp.tasks.workspace import Settings, revision_of


@dataclass(frozen=True, eq=False)
class Published:
    """A day as it is stored. `returns` has when each courier's route ends."""

    state: DayState
    recent: model.Recent
    revision: str
    run_id: int
    plan_id: int | None
    returns: dict[str, float]
    has_same_orders: bool
    has_same_now: bool


def read_published(
    warehouse: Warehouse, settings: Settings, day: date, now: time | None
) -> Published:
    period, schedules = Period(day, day), warehouse.rows("scheduling/schedule_of_day.sql", date=day)
    if not (schedules and (days := read_days(warehouse, period, settings, as_planned=True))):
        raise MissingError(f"{day} has no routes. Make them with: rvrp schedule {day}")
    roster, plan = read_roster(warehouse, settings), plan_for(warehouse, day)
    if roster.on(day) is None:
        raise InputError(f"No courier works on {day}. Undo an absence, or load the couriers again.")
    inputs = inputs_of(warehouse, plan, day, settings)
    recent = read_recent(warehouse, period, plan.id if plan else None)
    inputs = inputs._replace(recent=recent, loads=read_load_history(warehouse, period, settings))
    state = read_day_state(warehouse, days[0], inputs, roster, settings, True, now)
    keys = {"run_id": schedules[0]["run_id"], "date": day}
    versions = set(
        warehouse.frame(
            "select load_id, line from store.schedule_stops where run_id = $run_id and date = "
            "$date union all select load_id, line from store.unserved where run_id = $run_id "
            "and date = $date",
            **keys,
        ).rows()
    )
    last_now = schedules[0]["now_minute"]
    return Published(
        state,
        recent,
        revision_of(warehouse),
        keys["run_id"],
        plan.id if plan else None,
        returns=dict(
            warehouse.frame(
                "select courier_id, return_minute from store.schedule_routes where run_id = "
                "$run_id and date = $date",
                **keys,
            ).rows()
        ),
        has_same_orders=versions == set(state.day.rows["load_id", "line"].rows()),
        has_same_now=state.inputs.underway.now == (-math.inf if last_now is None else last_now),
    )
