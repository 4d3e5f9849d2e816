"""Checking a planner's result before it is stored."""

import numpy as np

import rvrp_model as model
from rvrp import RvrpError
from rvrp.tasks.workspace import some_of
from rvrp_model.problem import RELOAD
from rvrp_model.routes import timetable


def verify(day: model.Day, schedule: model.Schedule, what: str) -> None:
    if faults := model.find_faults(day, schedule):
        raise RvrpError(
            f"The checker refused {what}: {some_of(faults)}. It was not stored. This is a fault "
            "in rvrp: please report it, and try another plan.method meanwhile."
        )


def verify_master(
    master: model.MasterPlan, customers: model.Requests, fleet: model.Fleet, travel: model.Travel
) -> None:
    """The master routes must hold on a day when all their customers order, with these values."""
    row = {name: i for i, name in enumerate(customers.customers.tolist())}
    rows: list[int] = []
    orders = []
    for courier in fleet.couriers:
        order, trip = [], 1
        for name in master.routes.get(courier, ()):
            if master.trips.get(name, 1) > trip:
                order.append(RELOAD)
            order.append(len(rows))
            trip = master.trips.get(name, 1)
            rows.append(row[name])
        orders.append(order)
    day = model.Day.build(customers.take(np.array(rows, dtype=np.intp)), fleet, travel)
    verify(day, timetable(day, orders), "the master plan")
