"""A fleet's instance, solved as a day with no plan."""

from pathlib import Path
from typing import Any

import rvrp_model as model
from rvrp import RvrpError
from rvrp.research.solve.fleet_file import FleetInstance
from rvrp.tasks.workspace import some_of, written_aside
from rvrp_model.routes import tally

_EFFORT = 10.0
_ONLY_DRIVING = model.Weights(wait=0, late=0)
_UNUSED = model.GreatCircle(1.0)  # only a plan's new addresses are looked up


def solve_fleet(
    instance: FleetInstance, seconds: float | None, seed: int, plot: Path | None
) -> dict[str, Any]:
    """Solve a fleet's instance.

    `routes` has one for each vehicle, in the file's order, with the depot for each reload.
    """
    day = instance.day
    if seconds:  # compiling is no part of the budget
        model.search_day(day, None, _UNUSED, weights=_ONLY_DRIVING, effort=1e-9)
    schedule = model.search_day(
        day, None, _UNUSED, weights=_ONLY_DRIVING, effort=_EFFORT, seconds=seconds, seed=seed
    )
    if faults := model.find_faults(day, schedule):
        raise RvrpError(f"The checker refused the routes: {some_of(faults)}. Please report this.")
    cost = sum(route.drive for route in schedule.routes)
    if day.fleet.has_costs:
        cost = sum(tally.cost for tally in tally(day, schedule, _UNUSED))
    left = {instance.depots + request: why for request, why in schedule.unserved.items()}
    hopeless = {client: why for client, why in left.items() if why is not model.Reason.CROWDED_OUT}
    causes = [f"client {client} is left out ({why})" for client, why in (hopeless or left).items()]
    routes = [
        instance.numbered(vehicle, order) for vehicle, order in enumerate(schedule.stop_lists)
    ]
    if plot:
        from rvrp.research.solve.plot import draw_fleet

        with written_aside(plot) as draft:
            draw_fleet(instance, routes, cost, draft)
    return {
        "status": "infeasible" if hopeless else "unknown" if left else "feasible",
        "cost": cost,
        "routes": routes,
        "unmet_demand": day.requests.demand[list(schedule.unserved)].sum(),
        "cause": some_of(causes) or None,
        "unserved": list(left),
        "warnings": instance.warnings,
    }
