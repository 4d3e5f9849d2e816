"""What a route carries: its trips, their highest loads, and the excess over the capacities."""

import math

from rvrp_model.problem import TOLERANCE, Floats
from rvrp_model.problem.load_errors import MOST_VARIATION, SKEW
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import (
    BIAS,
    BOX,
    CHANGE,
    COMMON,
    HULL,
    LOADED,
    NORMAL,
    SCENARIOS,
    VARIANCE,
    Problem,
    Records,
)
from rvrp_model.search.kernels.solution import Solution

_WORST_CASE_SHARE = 0.01  # of the worst case's excess that counts as unmet, however unlikely it is


@inlined
def is_depot(problem: Problem, node: int) -> bool:
    """Whether the node is a depot or an end. Among a route's stops that is a reload."""
    return node >= len(problem.forbidden)


@inlined
def depends_on_order(problem: Problem) -> bool:
    """Whether a route's loads and ready times are more than sums over its stops."""
    rules = problem.rules
    return (rules.has_trips and rules.has_cargo) or rules.has_pickups or rules.has_ready_times


@inlined
def above(load: float, capacity: float) -> float:
    return load - capacity if load > capacity + TOLERANCE else 0.0


@inlined
def mark_trips(problem: Problem, path: Records) -> None:
    """Number the trips, and hold each depot until the goods of its trip are ready."""
    start, trip, path[0].ready = 0, 0, 0.0
    for position in range(1, len(path)):
        here = path[position]
        if is_depot(problem, here.node):
            start, trip, here.ready = position, trip + 1, 0.0
        here.trip = trip
        if problem.rules.has_ready_times:
            path[start].ready = max(path[start].ready, problem.nodes[here.node].ready)


@inlined
def add_amounts(problem: Problem, sums: Floats, stop: int, sign: float) -> None:
    for kind in range(sums.shape[0]):
        sums[kind, LOADED] += sign * problem.amounts[stop, kind, LOADED]
        for column in range(BIAS, sums.shape[1]):
            sums[kind, column] += sign * problem.amounts[stop, kind, column]


@helper
def load_profile(problem: Problem, solution: Solution, route: int) -> None:
    """Work out a route's trips, sums, peaks and excess from its path.

    A trip's sum of changes is replaced by the most that its load rises above that at its start.
    """
    totals, sums = solution.routes[route], solution.sums[route]
    path = solution.paths[route, : totals.size + 2]
    mark_trips(problem, path)
    if problem.rules.has_ready_times:
        solution.marks[route].prefixes = solution.marks[route].suffixes = 0
    if not problem.rules.has_cargo:
        return
    totals.excess, totals.unmet, start = 0.0, 0.0, 0
    for end in range(1, len(path)):
        if not is_depot(problem, path[end].node):
            continue
        own = sums[min(path[start].trip, len(sums) - 1)]  # further trips break a rule anyway
        for kind in range(own.shape[0]):
            for column in range(own.shape[1]):
                total = 0.0
                for position in range(start + 1, end if column != CHANGE else 0):
                    total += problem.amounts[path[position].node, kind, column]
                own[kind, column] = total
            if problem.rules.has_pickups:
                own[kind, CHANGE] = _peaks(problem, path, solution.peaks[route], kind, start, end)
        excess, unmet = trip_excess(problem, route, own)
        totals.excess, totals.unmet, start = totals.excess + excess, totals.unmet + unmet, end


@inlined
def _peaks(
    problem: Problem, path: Records, peaks: Records, kind: int, start: int, end: int
) -> float:
    load = rise = 0.0
    for position in range(start, end):
        load += problem.amounts[path[position].node, kind, CHANGE]
        rise = max(rise, load)
        peaks[position, kind].load, peaks[position, kind].before = load, rise
    highest = -math.inf
    for position in range(end - 1, start - 1, -1):
        highest = max(highest, peaks[position, kind].load)
        peaks[position, kind].after = highest
    return rise


@inlined
def trip_excess(problem: Problem, route: int, sums: Floats) -> tuple[float, float]:
    """A trip's excess, and its unmet load where that has a price."""
    excess, unmet, nothing = 0.0, 0.0, problem.couriers[route].depot
    for kind in range(len(sums)):
        over, short = _excess(problem, route, kind, sums, nothing, nothing, sums[kind, CHANGE])
        excess, unmet = excess + over, unmet + short
    return excess, unmet


@inlined
def _excess(
    problem: Problem, route: int, kind: int, sums: Floats, one: int, other: int, rise: float
) -> tuple[float, float]:
    """`trip_excess` in one kind, of a trip with two more stops."""
    amounts, rules, hold = problem.amounts, problem.rules, problem.holds[route, kind]
    load = sums[kind, LOADED] + amounts[one, kind, LOADED] + amounts[other, kind, LOADED] + rise
    if sums.shape[1] <= BIAS:
        return hold.weight * above(load, hold.capacity), 0.0
    bias = sums[kind, BIAS] + amounts[one, kind, BIAS] + amounts[other, kind, BIAS]
    own = sums[kind, VARIANCE] + amounts[one, kind, VARIANCE] + amounts[other, kind, VARIANCE]
    common = sums[kind, COMMON] + amounts[one, kind, COMMON] + amounts[other, kind, COMMON]
    deviation = math.sqrt(max(own, 0.0) + common * common)
    deviation *= 1.0 + SKEW * min(deviation / max(load + bias, TOLERANCE), MOST_VARIATION)
    margin = bias + rules.load_quantile * deviation
    if rules.uncertainty != NORMAL:
        largest = absolute = squares = 0.0
        for column in range(SCENARIOS, sums.shape[1]):
            summed = sums[kind, column] + amounts[one, kind, column] + amounts[other, kind, column]
            largest, absolute = max(largest, summed), absolute + abs(summed)
            squares += summed * summed
        margin = largest if rules.uncertainty == HULL else math.sqrt(squares)
        margin = absolute if rules.uncertainty == BOX else margin
    worst = above(load + max(margin, 0.0), hold.capacity)
    if worst == 0.0 or problem.prices.unmet == 0.0:
        return hold.weight * worst, 0.0
    # It counts from what would be unmet if the trip only just had its protection.
    over = load + bias - hold.capacity
    unmet = _expected_unmet(over, deviation) - _expected_unmet(over - worst, deviation)
    unmet += _WORST_CASE_SHARE * worst
    return hold.weight * above(load, hold.capacity), hold.weight * unmet


@helper
def _expected_unmet(over: float, deviation: float) -> float:
    """The mean of max(X, 0), for a normal X with the mean `over`."""
    if deviation <= TOLERANCE:
        return max(over, 0.0)
    z = over / deviation
    density = math.exp(-0.5 * z * z) / math.sqrt(2.0 * math.pi)
    return deviation * density + over * 0.5 * math.erfc(-z / math.sqrt(2.0))


@inlined
def added_excess(
    problem: Problem,
    solution: Solution,
    route: int,
    position: int,
    resume: int,
    stop: int,
    second: int,
) -> tuple[float, float]:
    """What a stop in front of `position` and a `second` in front of `resume` add to `trip_excess`.

    For a single stop, the second is a depot.
    """
    trip = min(solution.paths[route, position - 1].trip, solution.sums.shape[1] - 1)
    sums, totals, excess, unmet = solution.sums[route, trip], solution.routes[route], 0.0, 0.0
    for kind in range(len(sums)):
        rise = 0.0
        if problem.rules.has_pickups:
            peaks, change = solution.peaks[route], problem.amounts[stop, kind, CHANGE]
            both = change + problem.amounts[second, kind, CHANGE]
            rise = max(peaks[position - 1, kind].before, peaks[resume - 1, kind].after + both)
            for between in range(position - 1, resume):
                rise = max(rise, peaks[between, kind].load + change)
        over, short = _excess(problem, route, kind, sums, stop, second, rise)
        excess, unmet = excess + over, unmet + short
    if excess + unmet == 0.0:
        return 0.0, 0.0
    over, short = totals.excess, totals.unmet
    if totals.reloads > 0 and over + short > 0.0:
        over, short = trip_excess(problem, route, sums)
    return excess - over, unmet - short
