"""The gate between a planner and the warehouse."""

import rvrp_model as model
from rvrp import RvrpError
from rvrp.tasks._feedback import some_of


def verify(day: model.Day, schedule: model.Schedule, what: str) -> None:
    if faults := model.find_faults(day, schedule):
        raise RvrpError(
            f"The checker refused {what}: {some_of(faults)}. It was not stored. This is a fault "
            "in rvrp: please report it, and try another plan.method meanwhile."
        )
