"""Plans that allow for overload: a full vehicle drives to the depot and back, and goes on."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, LinearConstraint, milp

from rvrp_model import cvrp

Route = tuple[int, ...]


def return_trips(
    instance: cvrp.Instance, route: Sequence[int], demands: NDArray[np.float64]
) -> float:
    """The mean cost of a route's returns, over the rows of `demands` and both directions."""
    costs = []
    for stops in (list(route), list(route)[::-1]):
        loads = np.ceil(demands[:, stops].cumsum(axis=1) / instance.capacities[0] - 1e-9)
        trips = np.diff(np.maximum(loads, 1), prepend=1).mean(axis=0)
        costs.append(trips @ (instance.cost[stops, 0] + instance.cost[0, stops]))
    return float(np.mean(costs))


def cheapest_on_average(
    instance: cvrp.Instance, pool: Iterable[Route], demands: NDArray[np.float64]
) -> list[Route]:
    """Choose routes that serve everyone once, at the least cost with their return trips."""
    routes = sorted(set(pool))
    serves = np.array([np.isin(instance.customers, route) for route in routes], np.float64)
    found = milp(
        [instance.cost_of([route]) + return_trips(instance, route, demands) for route in routes],
        constraints=LinearConstraint(serves.T, 1, 1),
        integrality=np.ones(len(routes)),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return [route for route, taken in zip(routes, found.x, strict=True) if taken > 0.5]
