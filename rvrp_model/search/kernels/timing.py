"""The evaluator's times for routes whose order is settled, written out stop by stop."""

import math

from rvrp_model.problem import Floats
from rvrp_model.search.kernels import breaks
from rvrp_model.search.kernels.evaluator import come_home, leave, overtime, overwork, step
from rvrp_model.search.kernels.jit import kernel
from rvrp_model.search.kernels.loads import mark_trips
from rvrp_model.search.kernels.records import Problem, Records, record

# For each position of a path after the first. `rest` is a break between the arrival and the start.
CALL = record(drive="f8", arrival="f8", rest="f8", start="f8")


@kernel
def drive(
    problem: Problem,
    route: int,
    path: Records,
    departure: float,
    services: Floats,
    legs: Floats,
    starts: Floats,
    calls: Records,
) -> tuple[float, float, float, float]:
    """Drive the path once for each row of `services` and `legs`, and fill in a row of `starts`.

    The `calls` are those of the last row, as is the result: any break's start, the lateness with
    margins, the weighted lateness, and the overrun. The problem's service times are overwritten.
    """
    courier, stops = problem.couriers[route], len(path) - 2
    mark_trips(problem, path)
    state = leave(courier, departure)
    for sample in range(len(services)):
        state = leave(courier, departure)
        for index in range(stops + 1):
            before, call, here = state, calls[index], path[index + 1]
            here.leg = legs[sample, index]
            if index == stops:
                state = come_home(problem, courier, before, here.leg)
            else:
                problem.nodes[here.node].service = services[sample, index]
                state = step(problem, courier, before, here)
            call.drive, call.arrival = state.drive, before.clock + state.drive
            call.rest = before.owed - state.owed if before.owed > state.owed else 0.0
            if state.rests_from < call.arrival:  # a break is then taken on the way
                call.arrival, call.rest = call.arrival + call.rest, 0.0
            call.start = starts[sample, index] = state.start

    break_start = state.rests_from
    if not breaks.has_break(courier) or (state.owed > 0.0 and courier.break_by == math.inf):
        break_start = math.nan
    elif state.owed > 0.0:  # it follows at the depot
        break_start = max(state.clock, state.rests_from)
    elif departure > courier.break_by:  # it came first, as late as it could
        break_start = min(courier.break_by, departure - courier.break_minutes)
    too_soon = max(breaks.next_departure(courier, departure), path[0].ready) - departure
    too_long = overtime(problem, courier, state) + overwork(courier, departure, state)
    return break_start, state.likely_late, state.late, too_long + too_soon
