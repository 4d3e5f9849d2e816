"""The evaluator's times for routes whose order is settled, written out stop by stop."""

import math

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import TOLERANCE, Floats, Indices
from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.departure import EXACT, cheapest_departure, free_delay
from rvrp_model.search.kernels.duty import within_duty
from rvrp_model.search.kernels.evaluator import (
    advance,
    come_home,
    first_departure,
    is_in_time,
    leave,
    overrun,
    overwork,
)
from rvrp_model.search.kernels.jit import inlined, kernel
from rvrp_model.search.kernels.load_profile import mark_trips
from rvrp_model.search.kernels.records import Problem, Records, State

# For each position of a path after the first. `rest` is a break between the arrival and the start.
CALL = np.dtype([("drive", "f8"), ("arrival", "f8"), ("rest", "f8"), ("start", "f8")], align=True)


@kernel
def choose_departure(problem: Problem, route: int, path: Records) -> float:
    if problem.has_extras:
        mark_trips(problem, path)
    best = cheapest_departure(problem, route, path, EXACT)
    if problem.has_extras and best.overrun > TOLERANCE:
        # Where a break meets rush hour that search can miss a departure which a planner has found.
        courier, left = problem.couriers[route], first_departure(problem, route, path)
        state = leave(courier, left)
        for position in range(1, len(path) - 1):
            state = advance(problem, route, state, path[position])
        other = within_duty(
            problem, route, path, left + free_delay(courier, state.waited, state.leeway)
        )
        return other.at if other.overrun <= TOLERANCE else best.at
    return best.at


@kernel
def drive(
    problem: Problem, route: int, path: Records, departure: float, calls: Records
) -> tuple[float, float, float, float]:
    """Fill in the calls. Returns the finish, any break's start, the lateness and the overrun."""
    courier = problem.couriers[route]
    state, break_start = leave(courier, departure), math.nan
    too_soon = breaks.next_departure(courier, departure) - departure
    if problem.has_extras:
        mark_trips(problem, path)
        too_soon = max(too_soon, path[0].ready - departure)
    if breaks.has_break(courier) and not state.owes_break:
        break_start = breaks.placed_before(courier, departure)
    for index in range(len(calls)):
        before, call, here = state, calls[index], path[index + 1]
        is_home = index == len(calls) - 1
        if is_home:
            state = come_home(problem, route, before, here.leg)
        else:
            state = advance(problem, route, before, here)
        rests = before.owes_break and (is_home or not state.owes_break)
        begins = _write_call(problem, route, before, here.leg, rests, call)
        call.start, break_start = state.start, begins if rests else break_start
    too_long = overrun(problem, route, state) + overwork(problem, route, state.clock - departure)
    return state.clock, break_start, state.late, too_long + too_soon


@inlined
def _write_call(
    problem: Problem, route: int, before: State, leg: float, rests: bool, call: Records
) -> float:
    """Returns the start of the break, if the courier `rests` on this leg or at its end."""
    courier, paused = problem.couriers[route], 0.0
    if problem.has_extras:
        leg, paused = clock.on_the_road(problem, route, before, leg)
    call.drive, call.arrival, call.rest = leg, before.clock + leg + paused, 0.0
    begins: float = max(before.clock, courier.break_from)
    if rests and not paused:
        begins, call.arrival, call.rest = breaks.placed(courier, before.clock, call.arrival)
    return begins


@kernel
def drive_samples(
    problem: Problem,
    route: int,
    path: Records,
    departure: float,
    services: Floats,
    legs: Floats,
    times: Floats,
) -> None:
    """For each row of `services` and `legs`, a row of `times`: each stop's start, then the return.

    The problem's own service times, and the path's legs, are overwritten.
    """
    stops = len(path) - 2
    if problem.has_extras:
        mark_trips(problem, path)
    for sample in range(len(services)):
        state = leave(problem.couriers[route], departure)
        for index in range(stops):
            here = path[index + 1]
            problem.nodes[here.node].service = services[sample, index]
            here.leg = legs[sample, index]
            state = advance(problem, route, state, here)
            times[sample, index] = state.start
        times[sample, stops] = come_home(problem, route, state, legs[sample, stops]).clock


@kernel
def mark_in_time_alone(
    problem: Problem, stops: Indices, path: Records, in_time: NDArray[np.bool_]
) -> None:
    """By row of `stops`, then courier: whether a route of those alone keeps the rules of time.

    A row is a request, or a pair. The `path` is room for its route.
    """
    for index in range(len(stops)):
        for route in range(len(problem.couriers)):
            courier = problem.couriers[route]
            path[0].node, path[len(path) - 1].node = courier.depot, courier.end
            for position in range(1, len(path)):
                if position < len(path) - 1:
                    path[position].node = stops[index, position - 1]
                path[position].leg = problem.travel[path[position - 1].node, path[position].node]
            if problem.has_extras:
                mark_trips(problem, path)
                best = cheapest_departure(problem, route, path, EXACT)
                in_time[index, route] = best.overrun <= TOLERANCE
            else:
                state = advance(problem, route, leave(courier, courier.leave_from), path[1])
                home = come_home(problem, route, state, path[2].leg)
                in_time[index, route] = is_in_time(problem, route, home)
