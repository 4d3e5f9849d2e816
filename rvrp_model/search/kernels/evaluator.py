"""The route evaluator: `leave`, a `step` for each stop, and `come_home`.

Every time of a route, and every cost that depends on times, comes from these three: in the search,
in the stored timetable and in the forecast.
"""

import math
from typing import NamedTuple

from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.records import Problem, Records

ROUNDING = 1e-9  # minutes past a deadline that are no lateness


class State(NamedTuple):
    """All that the rest of a route depends on, and the totals so far, as the courier moves on."""

    clock: float
    start: float  # of the service just done
    drive: float  # the minutes of the leg just driven
    waited: float
    late: float  # each minute by its stop's weight
    likely_late: float  # counted from each start plus its margin, with no weights
    off_time: float  # the cost of margins past deadlines, of unusual times, and of rush hour
    margin: float  # how much later than `clock` it may be, by all that was uncertain so far
    day_margin: float  # the part of it for a slow day, which grows with each leg in proportion
    owed: float  # the minutes of a break that is still to come
    rests_from: float  # its first start or, once it is taken, its real one
    rests_by: float
    waited_before: float  # the waiting before the break's start


@inlined
def leave(courier: Records, departure: float) -> State:
    opens, closes = breaks.window(courier, departure)
    owed = breaks.owed_on_leaving(courier, departure)
    margin = courier.first_margin
    return State(
        departure, departure, 0.0, 0.0, 0.0, 0.0, 0.0, margin, 0.0, owed, opens, closes, 0.0
    )


@inlined
def first_departure(courier: Records, ready: float) -> float:
    if ready > courier.leave_from:
        return breaks.next_departure(courier, ready)
    return float(courier.leave_from)


@inlined
def _arrive(
    problem: Problem, courier: Records, state: State, leg: float
) -> tuple[float, float, float, float, float]:
    """Drive a leg, with the break on the way if it would be overdue at the end.

    Returns the minutes of driving, the arrival, and the new `owed`, `rests_from` and `off_time`.
    """
    way, owed, rests_from, off_time = leg * courier.pace, state.owed, state.rests_from, 0.0
    minutes = clock.driving(problem, state.clock, way)
    arrival = state.clock + minutes
    if owed > 0.0 and arrival > state.rests_by:
        rests_from = max(state.clock, rests_from)
        if clock.has_rush(problem) and minutes < math.inf:
            minutes = clock.driving_with_pause(problem.rush, state.clock, way, rests_from, owed)
        arrival, owed = state.clock + minutes + owed, 0.0
    if clock.has_rush(problem) and minutes < math.inf:
        off_time = problem.prices.drive * (minutes - way * problem.rules.least_factor)
    return minutes, arrival, owed, rests_from, state.off_time + off_time


@inlined
def step(problem: Problem, courier: Records, state: State, here: Records) -> State:
    """Drive to a position of a path, take the break if it is due, wait, and serve the stop."""
    node, rules = problem.nodes[here.node], problem.rules
    minutes, ready, owed, rests_from, off_time = _arrive(problem, courier, state, here.leg)
    start = clock.opening(problem, here.node, max(ready, max(node.earliest, here.ready)))
    waited_before = state.waited if state.owed > 0.0 else state.waited_before
    if owed > 0.0:
        begins = max(ready, rests_from)
        if breaks.is_taken(begins + owed, start, node.service, state.rests_by):
            start = clock.opening(problem, here.node, max(start, begins + owed))
            waited_before += begins - ready
            ready, rests_from, owed = ready + owed, begins, 0.0
    wait, overdue = start - ready, start - node.latest
    late = overdue if overdue > ROUNDING else 0.0
    likely, margin, day_margin = late, 0.0, 0.0
    if rules.has_margins:
        # A wait uses up the margin. Margins add as independent errors do: in squares.
        on_arrival, day_margin = margins_after(problem, state, minutes)
        margin = max(on_arrival - wait, 0.0)
        if wait > 0.0 and day_margin > 0.0:
            day_margin *= margin / on_arrival
        likely = max(overdue + margin, 0.0)
        off_time += problem.prices.risk * (likely - late)
        if node.margin_squared > 0.0:
            margin = math.sqrt(margin * margin + node.margin_squared)
    if rules.has_usual_times:
        off_time += time_penalty(node, start)
    return State(
        start + node.service,
        start,
        minutes,
        state.waited + wait,
        state.late + node.late_weight * late,
        state.likely_late + likely,
        off_time,
        margin,
        day_margin,
        owed,
        rests_from,
        state.rests_by,
        waited_before,
    )


@inlined
def margins_after(problem: Problem, state: State, minutes: float) -> tuple[float, float]:
    """The margin after so much driving, and its part for a slow day. Those parts add up in full."""
    rules = problem.rules
    if rules.quantile == 0.0:
        return state.margin, 0.0
    whole = rules.quantile * rules.spread * minutes
    common = rules.quantile * rules.day_spread * minutes
    squared = state.margin * state.margin + whole * whole + 2.0 * state.day_margin * common
    return math.sqrt(squared), state.day_margin + common


@inlined
def come_home(problem: Problem, courier: Records, state: State, leg: float) -> State:
    minutes, back, owed, rests_from, off_time = _arrive(problem, courier, state, leg)
    margin, day_margin = state.margin, state.day_margin
    if problem.rules.has_margins:
        margin, day_margin = margins_after(problem, state, minutes)
        off_time += problem.prices.risk * max(back + margin - courier.shift_end, 0.0)
    return State(
        back,
        back,
        minutes,
        state.waited,
        state.late,
        state.likely_late,
        off_time,
        margin,
        day_margin,
        owed,
        rests_from,
        state.rests_by,
        state.waited if state.owed > 0.0 else state.waited_before,
    )


@inlined
def courier_penalty(node: Records, route: int) -> float:
    """What serving the stop in this route costs, if that is not its usual or its last courier's."""
    penalty = node.courier_price if node.usual_courier != route else 0.0
    return float(penalty + (node.change_price if node.last_courier != route else 0.0))


@inlined
def time_penalty(node: Records, start: float) -> float:
    """What starting the service then costs, if that is not its usual or its last time."""
    penalty = node.time_price * abs(start - node.usual_start)
    return float(penalty + node.shift_price * abs(start - node.last_start))


@inlined
def time_cost(problem: Problem, courier: Records, departure: float, home: State) -> float:
    """What a finished route's times cost, but for its lateness."""
    paid = courier.per_minute * (home.clock - departure) if courier.per_minute > 0.0 else 0.0
    return float(problem.prices.wait * home.waited + home.off_time + paid)


@inlined
def overtime(problem: Problem, courier: Records, home: State) -> float:
    """The minutes by which a finished route passes the shift's end and the hard deadlines."""
    minutes: float = max(home.clock - courier.shift_end, 0.0)
    return minutes + home.late if problem.rules.hard_deadlines else minutes


@inlined
def overwork(courier: Records, departure: float, home: State) -> float:
    """The minutes over the limits on duty and on work. Waiting is duty, but no work."""
    duty = home.clock - departure
    longest = duty - home.waited
    if breaks.owed_on_leaving(courier, departure) > home.owed:
        before = home.rests_from - departure - home.waited_before
        longest = max(before, longest - courier.break_minutes - before)
    over = duty - courier.max_duty if duty > courier.max_duty else 0.0
    return float(max(over, longest - courier.max_work) if longest > courier.max_work else over)
