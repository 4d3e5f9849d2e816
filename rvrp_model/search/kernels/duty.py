"""The cost of a whole route with extras, and whether its duty can keep the limit."""

from typing import NamedTuple

from rvrp_model.problem import TOLERANCE
from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.departure import (
    ROUGH,
    cheapest_departure,
    free_delay,
    is_flexible,
    quick_cost,
)
from rvrp_model.search.kernels.evaluator import first_departure, is_in_time, overwork
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.load_profile import LoadProfile
from rvrp_model.search.kernels.probe import Probe, probe
from rvrp_model.search.kernels.records import Problem, Records, State

_CURVED_SHARE = 0.5


class Appraisal(NamedTuple):
    is_feasible: bool  # but for the load
    cost: float
    floor: float
    duty: float


@inlined
def unfairness(problem: Problem, duty: float) -> float:
    """Only duty over the fair one costs, so that no route gains by being drawn out.

    Far over it the slope stops growing, or one whose stops are all pinned would be made late.
    """
    over = max(duty - problem.extras.fair_duty, 0.0)
    curved = min(over, _CURVED_SHARE * problem.extras.fair_duty)
    return problem.extras.unfair_price * curved * (2.0 * over - curved)


@inlined
def is_steady(problem: Problem, route: int) -> bool:
    """Whether a delay only ever passes on or dies in a wait. Then the outlooks are exact."""
    is_moved = breaks.has_break(problem.couriers[route]) or problem.rules.has_margins
    return not (is_moved or clock.has_rush(problem))


@helper
def appraise(
    problem: Problem, route: int, path: Records, home: State, carried: LoadProfile
) -> Appraisal:
    """`home` is the end of the path, from its first departure."""
    courier, left = problem.couriers[route], first_departure(problem, route, path)
    delay, longest = free_delay(courier, home.waited, home.leeway), home.clock - left
    is_feasible, duty = carried.is_sound and is_in_time(problem, route, home), longest - delay
    cost = quick_cost(problem, route, home) + courier.per_minute * duty
    if is_feasible and overwork(problem, route, longest) > TOLERANCE:
        is_feasible = overwork(problem, route, duty) <= TOLERANCE
        is_final = is_feasible or (problem.rules.hard_deadlines and not clock.has_gaps(problem))
        may_fit = is_flexible(courier) and carried.busy <= courier.max_duty + TOLERANCE
        if may_fit and not (is_final and is_steady(problem, route)):
            found = within_duty(problem, route, path, left + delay)
            is_feasible, cost, duty = found.overrun <= TOLERANCE, found.cost, found.duty
    floor = home.floor + courier.per_minute * carried.busy + unfairness(problem, carried.busy)
    cost += unfairness(problem, duty)
    return Appraisal(is_feasible, cost + carried.cost, floor + carried.cost, duty)


@inlined
def within_duty(problem: Problem, route: int, path: Records, likely: float) -> Probe:
    """Some departure that keeps the hard rules, if one is found."""
    found = probe(problem, route, path, breaks.next_departure(problem.couriers[route], likely))
    return found if found.overrun <= TOLERANCE else cheapest_departure(problem, route, path, ROUGH)
