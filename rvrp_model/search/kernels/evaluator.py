"""The route evaluator: `leave`, a `step` for each stop, and `come_home`.

Every time and cost of a route comes from these three, in the search and in the stored timetable.
"""

import math

from rvrp_model.problem import TOLERANCE
from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.records import Problem, Records, State


@inlined
def leave(courier: Records, departure: float) -> State:
    owes_break = breaks.is_owed_on_leaving(courier, departure)
    leeway = max(courier.leave_by - departure, 0.0)
    return State(departure, departure, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, leeway, owes_break)


@inlined
def first_departure(problem: Problem, route: int, path: Records) -> float:
    courier = problem.couriers[route]
    if problem.has_extras and path[0].ready > courier.leave_from:
        return breaks.next_departure(courier, path[0].ready)
    return float(courier.leave_from)


@inlined
def advance(problem: Problem, route: int, state: State, here: Records) -> State:
    """A step to a position of a path."""
    ready = here.ready if problem.has_extras else 0.0
    return step(problem, route, state, here.node, here.leg, ready)


@inlined
def step(
    problem: Problem, route: int, state: State, stop: int, leg: float, not_before: float
) -> State:
    """Drive the leg, take the break if it is due, wait for the window, and serve the stop.

    A reload is a stop at the depot, `not_before` the next trip's goods are ready.
    """
    node, prices, rules = problem.nodes[stop], problem.prices, problem.rules
    ready, owes_break = state.clock + leg, state.owes_break
    start = max(ready, node.earliest)
    cost, off_time, margin, leeway = prices.drive * leg, state.off_time, 0.0, state.leeway
    day_margin = 0.0
    if problem.has_extras:
        ready, owes_break, cost, off_time = _arrive(problem, route, state, leg)
        start = clock.opening(problem, stop, max(ready, node.earliest, not_before))
    if owes_break:
        courier = problem.couriers[route]
        ready, start, owes_break = breaks.before_stop(courier, ready, start, node.service)
    if problem.has_extras and clock.has_gaps(problem):
        start = clock.opening(problem, stop, start)  # the break may have ended in a gap
        leeway = min(leeway, state.waited + start - ready + clock.before_gap(problem, stop, start))
    wait, overdue = start - ready, start - node.latest
    if rules.has_margins:
        # A wait uses up the margin. Margins add as independent errors do: in squares.
        cost += prices.surely_late * max(overdue, 0.0)
        on_arrival, day_margin = margins_after(problem, route, state, leg)
        margin = max(on_arrival - wait, 0.0)
        if wait > 0.0 and day_margin > 0.0:
            day_margin *= margin / on_arrival
        overdue += margin
        margin = math.sqrt(margin * margin + node.margin_squared)
    if rules.has_habits:
        cost += courier_penalty(node, route)
        off_time += time_penalty(node, start)
    late, waited = max(overdue, 0.0), state.waited + wait
    return State(
        start + node.service,
        start,
        state.load + node.demand,
        waited,
        state.late + late,
        state.floor + (cost + prices.late * late),
        off_time,
        margin,
        day_margin,
        min(leeway, waited + (late - overdue)),
        owes_break,
    )


@inlined
def margins_after(problem: Problem, route: int, state: State, leg: float) -> tuple[float, float]:
    """The margin at the leg's end, and its part for a slow day. Those parts add up in full."""
    rules = problem.rules
    if rules.quantile == 0.0:
        return state.margin, 0.0
    minutes = clock.driving(problem, route, state.clock, leg) if problem.has_extras else leg
    whole = rules.quantile * rules.spread * minutes
    common = rules.quantile * rules.day_spread * minutes
    squared = state.margin * state.margin + whole * whole + 2.0 * state.day_margin * common
    return math.sqrt(squared), state.day_margin + common


@inlined
def _arrive(
    problem: Problem, route: int, state: State, leg: float
) -> tuple[float, bool, float, float]:
    """The arrival, whether the break is still owed, the cost for the floor, and the `off_time`.

    What rush hour adds is no part of the floor, since another departure may avoid it.
    """
    minutes, rest = clock.on_the_road(problem, route, state, leg)
    least = leg * problem.couriers[route].pace * problem.extras.least_factor
    off_time = state.off_time + (problem.prices.drive * (minutes - least) if minutes > least else 0)
    owes_break = state.owes_break and rest == 0.0
    return state.clock + minutes + rest, owes_break, problem.prices.drive * least, off_time


@inlined
def come_home(problem: Problem, route: int, state: State, leg: float) -> State:
    courier, prices = problem.couriers[route], problem.prices
    back, owes_break = state.clock + leg, state.owes_break
    cost, off_time = prices.drive * leg, state.off_time
    if problem.has_extras:
        back, owes_break, cost, off_time = _arrive(problem, route, state, leg)
    if owes_break:
        back, owes_break = breaks.before_return(courier, back)
    margin, day_margin = state.margin, state.day_margin
    if problem.rules.has_margins:
        margin, day_margin = margins_after(problem, route, state, leg)
        cost += prices.late * max(back + margin - courier.shift_end, 0.0)
    return State(
        back,
        back,
        state.load,
        state.waited,
        state.late,
        state.floor + cost,
        off_time,
        margin,
        day_margin,
        state.leeway,
        owes_break,
    )


@inlined
def courier_penalty(node: Records, route: int) -> float:
    """What serving the stop in this route costs, if that is not its usual or its last courier's."""
    penalty = node.courier_price * (node.usual_courier != route)
    return float(penalty + node.change_price * (node.last_courier != route))


@inlined
def time_penalty(node: Records, start: float) -> float:
    """What starting the service then costs, if that is not its usual or its last time."""
    penalty = node.time_price * abs(start - node.usual_start)
    return float(penalty + node.shift_price * abs(start - node.last_start))


@inlined
def cost_of(problem: Problem, state: State) -> float:
    return state.floor + problem.prices.wait * state.waited + state.off_time


@inlined
def overrun(problem: Problem, route: int, home: State) -> float:
    """The minutes by which a finished route passes the shift's end and the hard deadlines."""
    minutes: float = max(home.clock - problem.couriers[route].shift_end, 0.0)
    return minutes + home.late if problem.rules.hard_deadlines else minutes


@inlined
def overwork(problem: Problem, route: int, duty: float) -> float:
    """The minutes over the limit on duty. Unlike the overrun, leaving later may lower them."""
    if problem.has_extras:
        return max(float(duty - problem.couriers[route].max_duty), 0.0)
    return 0.0


@inlined
def is_in_time(problem: Problem, route: int, home: State) -> bool:
    return overrun(problem, route, home) <= TOLERANCE


@inlined
def goes_on_alike(one: State, other: State) -> bool:
    """Whether the same further stops would add the same to both."""
    same_time = one.clock == other.clock and one.margin == other.margin
    return same_time and one.day_margin == other.day_margin and one.owes_break == other.owes_break


@inlined
def joined(state: State, alike: State, home: State) -> State:
    """The end of a route that reaches `state`, and goes on as one went from `alike` to `home`.

    Its leeway is not known, so this serves only a departure that is fixed.
    """
    return State(
        home.clock,
        home.start,
        state.load + (home.load - alike.load),
        state.waited + (home.waited - alike.waited),
        state.late + (home.late - alike.late),
        state.floor + (home.floor - alike.floor),
        state.off_time + (home.off_time - alike.off_time),
        home.margin,
        home.day_margin,
        0.0,
        home.owes_break,
    )


@inlined
def recall(record: Records) -> State:
    return State(
        record.clock,
        record.start,
        record.load,
        record.waited,
        record.late,
        record.floor,
        record.off_time,
        record.margin,
        record.day_margin,
        record.leeway,
        record.owes_break,
    )


@inlined
def store(record: Records, state: State) -> None:
    (
        record.clock,
        record.start,
        record.load,
        record.waited,
        record.late,
        record.floor,
        record.off_time,
        record.margin,
        record.day_margin,
        record.leeway,
        record.owes_break,
    ) = state
