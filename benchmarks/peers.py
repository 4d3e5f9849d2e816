"""Other solvers on one of our days, each on one thread. They return each courier's order.

Only OR-Tools has both soft windows and a cost for waiting, as the measure has. The others get what
is nearest.
"""

import math
from datetime import timedelta

import numpy as np

import rvrp_model as model

StopLists = list[list[int]]
TICKS = 600  # a minute, in the peers' whole units
_DAY = 48 * 60


def _ticks(minutes):
    return np.rint(np.minimum(minutes, _DAY) * TICKS).astype(np.int64)


def _capacities(day: model.Day) -> list[int]:
    return [int(min(c, math.ceil(day.requests.demand.sum()) + 1)) for c in day.fleet.capacity]


def pyvrp(day: model.Day, seconds: float, seed: int = 0, *, start=None, fees=None) -> StopLists:
    """Hard windows. It pays for duration alone: less the service, that is the avoidable minutes.
    Where nobody can wait, it pays for the same driving as distance, which it searches better.

    `start` has orders to begin from. `fees` are minutes, by request and then courier; with them
    each courier is a vehicle type, whose own distance matrix holds its fees.
    """
    import pyvrp as p

    requests, fleet, size = day.requests, day.fleet, len(day.requests)
    earliest, latest, service = map(_ticks, (requests.earliest, requests.latest, requests.service))
    kinds: dict[tuple, list[int]] = {}  # identical couriers as one type, which PyVRP prefers
    depots = fleet.depots.names if np.isnan(fleet.depots.lat).any() else fleet.depots.lat
    columns = _ticks(fleet.shift_start), _ticks(fleet.shift_end), _capacities(day), depots
    for courier, kind in enumerate(zip(*columns, np.nan_to_num(fleet.depots.lon), strict=True)):
        kinds.setdefault((*kind, fees is None or courier), []).append(courier)
    places, matrix = model.Places.join(requests.places, fleet.depots), _ticks(day.minutes)
    may_wait = bool(requests.earliest.any())
    costs = [matrix * (not may_wait) for _ in range(1 if fees is None else len(fleet))]
    for courier, cost in enumerate(() if fees is None else costs):
        cost[:, :size] += _ticks(fees[:, courier])
        np.fill_diagonal(cost, 0)
    data = p.ProblemData(
        [p.Location(*at) for at in np.nan_to_num(np.column_stack([places.lon, places.lat]))],
        [
            p.Client(i, [int(requests.demand[i])], [0], service[i], earliest[i], latest[i])
            for i in range(size)
        ],
        [p.Depot(size + couriers[0]) for couriers in kinds.values()],
        [
            p.VehicleType(
                len(couriers),
                [capacity],
                start_depot=depot,
                end_depot=depot,
                tw_early=opens,
                start_late=closes if fleet.flexible_departure else opens,
                tw_late=closes,
                unit_duration_cost=int(may_wait),
                profile=0 if fees is None else depot,
            )
            for depot, ((opens, closes, capacity, *_), couriers) in enumerate(kinds.items())
        ],
        costs,
        [matrix] * len(costs),
    )
    free = list(kinds.values())
    kind_of = {courier: kind for kind, couriers in enumerate(free) for courier in couriers}
    routes = [p.Route(data, order, kind_of[k]) for k, order in enumerate(start or ()) if order]
    first = p.Solution(data, routes) if routes else None
    stop = p.stop.MaxRuntime(seconds)
    best = p.solve(data, stop, seed=seed, collect_stats=False, initial_solution=first).best
    orders: StopLists = [[] for _ in fleet.couriers]
    for route in best.routes():
        orders[free[route.vehicle_type()].pop(0)] = [a.idx for a in route if a.is_client()]
    return orders


def vroom(day: model.Day, seconds: float) -> StopLists:
    """Hard windows, at its highest exploration level. It has no cost for waiting."""
    import vroom as v

    requests, fleet = day.requests, day.fleet

    def whole(minutes):
        return round(min(minutes, _DAY) * 60)

    problem = v.Input()
    problem.set_durations_matrix("car", np.rint(day.minutes * 60).astype(np.uint32))
    for k, capacity in enumerate(_capacities(day)):
        shift = v.TimeWindow(whole(fleet.shift_start[k]), whole(fleet.shift_end[k]))
        depot = day.depot(k)
        problem.add_vehicle(v.Vehicle(k, depot, depot, capacity=[capacity], time_window=shift))
    for i in range(len(requests)):
        window = v.TimeWindow(whole(requests.earliest[i]), whole(requests.latest[i]))
        load, service = v.Amount([int(requests.demand[i])]), whole(requests.service[i])
        problem.add_job(v.Job(i, i, default_service=service, delivery=load, time_windows=[window]))
    steps = problem.solve(5, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    jobs = steps[steps["type"] == "job"]
    return [jobs[jobs["vehicle_id"] == k]["id"].astype(int).tolist() for k in range(len(fleet))]


def ortools(day: model.Day, seconds: float) -> StopLists:
    """Guided local search, on driving, waiting and lateness. Its first routes would ignore soft
    deadlines, so half the time goes to a start with hard ones."""
    if day.requests.hard_deadlines or not np.isfinite(day.requests.latest).any():
        return _ortools(day, seconds)
    return _ortools(day, seconds / 2, _ortools(day, seconds / 2))


def _ortools(day: model.Day, seconds: float, start: StopLists | None = None) -> StopLists:
    """Deadlines are soft if there is a `start`."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    requests, fleet, size = day.requests, day.fleet, len(day.requests)
    depots = [day.depot(k) for k in range(len(fleet))]
    manager = pywrapcp.RoutingIndexManager(len(day.minutes), len(fleet), depots, depots)
    routing = pywrapcp.RoutingModel(manager)
    travel, zeros = _ticks(day.minutes), np.zeros(len(fleet))
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(travel.tolist()))
    busy = travel + _ticks(np.append(requests.service, zeros))[:, None]
    routing.AddDimension(
        routing.RegisterTransitMatrix(busy.tolist()), _DAY * TICKS, _DAY * TICKS, False, "time"
    )
    demand = routing.RegisterUnaryTransitVector(
        np.append(requests.demand, zeros).astype(int).tolist()
    )
    routing.AddDimensionWithVehicleCapacity(demand, 0, _capacities(day), True, "load")
    clock = routing.GetDimensionOrDie("time")
    if requests.earliest.any():
        clock.SetSlackCostCoefficientForAllVehicles(1)
    for i in range(size):
        index = manager.NodeToIndex(i)
        clock.CumulVar(index).SetMin(int(_ticks(requests.earliest[i])))
        if start is None:
            clock.CumulVar(index).SetMax(int(_ticks(requests.latest[i])))
        elif requests.latest[i] < _DAY:
            clock.SetCumulVarSoftUpperBound(index, int(_ticks(requests.latest[i])), 1)
        routing.AddDisjunction([index], 1000 * _DAY * TICKS)
    for k in range(len(fleet)):
        clock.CumulVar(routing.Start(k)).SetValue(int(_ticks(fleet.shift_start[k])))
        clock.CumulVar(routing.End(k)).SetMax(int(_ticks(fleet.shift_end[k])))
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.LOCAL_CHEAPEST_INSERTION
    )
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    if start is None:
        solution = routing.SolveWithParameters(settings)
    else:
        routing.CloseModelWithParameters(settings)
        indices = [[manager.NodeToIndex(i) for i in order] for order in start]
        first = routing.ReadAssignmentFromRoutes(indices, True)
        solution = routing.SolveFromAssignmentWithParameters(first, settings)
    orders: StopLists = [[] for _ in fleet.couriers]
    for k, order in enumerate(orders if solution else ()):
        index = solution.Value(routing.NextVar(routing.Start(k)))
        while not routing.IsEnd(index):
            order.append(manager.IndexToNode(index))
            index = solution.Value(routing.NextVar(index))
    return orders
