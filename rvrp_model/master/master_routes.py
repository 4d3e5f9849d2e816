"""The order in which each courier serves its regulars."""

from dataclasses import replace

import numpy as np

from rvrp_model.estimation import Estimates
from rvrp_model.master.representative_days import average_day
from rvrp_model.master.scenarios import SKETCH, Solver
from rvrp_model.master.territories import Territories
from rvrp_model.problem import altered
from rvrp_model.routes import MasterPlan
from rvrp_model.search import NOWHERE

_COURIER_PRICE, _TIME_PRICE = 1e4, 0.01  # in units of the spacing


def master_routes(
    solver: Solver, territories: Territories, estimates: Estimates, cut: float, unit: float
) -> MasterPlan:
    """The regulars, each with its usual courier, in the order of an average day."""
    fleet, regulars = solver.fleet, np.flatnonzero(estimates.probability > cut)
    if not len(regulars):
        return MasterPlan(dict.fromkeys(fleet.couriers, ()))
    habits = territories.habits(_COURIER_PRICE * unit, _TIME_PRICE * unit)
    # The routes only give an order, so they need not fit: each day drops most of their stops.
    limits = {"capacity": np.inf, "max_duty_minutes": np.inf, "max_stops": np.inf}
    limits |= {"max_km": np.inf, "max_work_minutes": np.inf}
    limits |= {"shift_end": 1e6, "break_minutes": 0.0, "fixed_cost": 0.0}
    lifted = {name: np.full(len(fleet), value) for name, value in limits.items()}
    solver = replace(solver, fleet=altered(fleet, capacities={}, **lifted))
    average = average_day(estimates, regulars, solver.travel)
    day = solver.prepare([altered(average, hard_deadlines=False)])
    (schedule,) = solver.solve("Master routes", day, habits, SKETCH).schedules
    usual = dict(zip(habits.places.names.tolist(), habits.start.tolist(), strict=True))
    routes = {r.courier: tuple(visit.customer for visit in r.visits) for r in schedule.routes}
    starts: dict[str, float] = {}
    for route in routes.values():  # the same times, dealt out again so that they run in order
        starts |= dict(zip(route, sorted(usual[customer] for customer in route), strict=True))
    return MasterPlan(routes, starts)


def by_usual_time(territories: Territories, cut: float) -> MasterPlan:
    """Quick master routes: each courier's regulars by their usual times."""
    order = np.argsort(territories.start, kind="stable")
    order = order[(territories.probability[order] > cut) & (territories.courier[order] != NOWHERE)]
    names, courier = territories.places.names[order], territories.courier[order]
    couriers = enumerate(territories.couriers)
    return MasterPlan({name: tuple(names[courier == k].tolist()) for k, name in couriers})
