"""Changing a route, and keeping or undoing the changes. None of this looks at the clock."""

from rvrp_model.problem import Indices
from rvrp_model.search.kernels.evaluator import courier_penalty
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.loads import (
    above,
    add_amounts,
    depends_on_order,
    is_depot,
    load_profile,
    trip_excess,
)
from rvrp_model.search.kernels.records import NO_WAY, NOWHERE, Problem, Records
from rvrp_model.search.kernels.solution import Solution

_RELOAD_TIE_BREAK = 1e-4  # minutes, so that none is made just to pass a wait


@inlined
def node_of(problem: Problem, courier: Records, stop: int) -> int:
    """RELOAD, or any courier's depot, among a splice's stops is a reload at this courier's."""
    return courier.depot if stop < 0 or is_depot(problem, stop) else stop


@inlined
def reload_price(problem: Problem, courier: Records) -> float:
    return float(problem.prices.wait * problem.nodes[courier.depot].service + _RELOAD_TIE_BREAK)


@helper
def splice(
    problem: Problem, solution: Solution, route: int, first: int, resume: int, stops: Indices
) -> None:
    """Put `stops` in the place of the positions from `first` to just before `resume`.

    A trip that is left empty goes too.
    """
    courier, totals = problem.couriers[route], solution.routes[route]
    count, had_reloads = len(stops), totals.reloads > 0
    while first > 0:
        _note_change(solution, route, first, resume)
        _replace(problem, solution, route, first, resume, stops, count)
        first = _empty_trip(problem, solution, route) if totals.reloads > 0 else 0
        resume, count = first + 1, 0
    if totals.size == 0:  # so that no rounding is left behind
        totals.load = totals.driven = totals.km = totals.service = totals.penalties = 0.0
        totals.barred = 0
    is_emptied = problem.rules.has_cargo and totals.size == 0
    if depends_on_order(problem) or had_reloads or totals.reloads > 0 or is_emptied:
        load_profile(problem, solution, route)
    elif problem.rules.has_cargo:
        totals.excess, totals.unmet = trip_excess(problem, route, solution.sums[route, 0])
    if not problem.rules.has_cargo:
        totals.excess = above(totals.load, courier.capacity)
    bound = courier.leg_price * totals.driven + courier.per_km * totals.km + totals.penalties
    bound += courier.per_minute * totals.service + reload_price(problem, courier) * totals.reloads
    bound += problem.prices.unmet * totals.unmet
    totals.bound = bound + courier.fixed if totals.size > 0 else 0.0


@inlined
def _note_change(solution: Solution, route: int, first: int, resume: int) -> None:
    mark, status = solution.marks[route], solution.status[0]
    tail = solution.routes[route].size + 2 - resume
    if not mark.is_touched:
        solution.touched[status.touched] = route
        status.touched += 1
        mark.is_touched, mark.same_head, mark.same_tail, mark.cut = True, first, tail, first
    mark.same_head, mark.same_tail = min(mark.same_head, first), min(mark.same_tail, tail)
    mark.prefixes, mark.suffixes = min(mark.prefixes, first), min(mark.suffixes, tail)
    mark.is_estimated = mark.is_appraised = False


@inlined
def _replace(
    problem: Problem,
    solution: Solution,
    route: int,
    first: int,
    resume: int,
    stops: Indices,
    count: int,
) -> None:
    path, totals, where = solution.paths[route], solution.routes[route], solution.where
    _count(problem, solution, route, first, resume, -1)
    for position in range(first, resume):
        if where[path[position].node].route == route:  # unless another route has taken it already
            where[path[position].node].route = NOWHERE
    shift = first + count - resume
    if shift > 0:
        for position in range(totals.size + 1, resume - 1, -1):
            where[path[position].node].position = position + shift
            path[position + shift] = path[position]
    elif shift < 0:
        for position in range(resume, totals.size + 2):
            where[path[position].node].position = position + shift
            path[position + shift] = path[position]
    totals.size += shift
    for index in range(count + 1):
        here = path[first + index]
        if index < count:
            here.node = node_of(problem, problem.couriers[route], stops[index])
            here.trip, here.ready = 0, 0.0
            where[here.node].route, where[here.node].position = route, first + index
        here.leg = min(problem.travel[path[first + index - 1].node, here.node], NO_WAY)
    _count(problem, solution, route, first, first + count, 1)


@inlined
def _count(
    problem: Problem, solution: Solution, route: int, first: int, resume: int, sign: int
) -> None:
    """Add these positions to the route's sums, with the leg to `resume`, or take them off."""
    path, totals = solution.paths[route], solution.routes[route]
    driven = km = load = service = penalties = 0.0
    barred = reloads = 0
    for position in range(first, resume + 1):
        here = path[position]
        if here.leg >= NO_WAY:
            barred += 1
        else:
            driven += here.leg
            if len(problem.kilometres):
                km += problem.kilometres[path[position - 1].node, here.node]
        if position == resume:
            break
        node = problem.nodes[here.node]
        load, service = load + node.demand, service + node.service
        if is_depot(problem, here.node):
            reloads += 1
            continue
        barred += problem.forbidden[here.node, route]
        if problem.rules.has_habits:
            penalties += courier_penalty(node, route)
        if problem.rules.has_cargo and not depends_on_order(problem):
            add_amounts(problem, solution.sums[route, 0], here.node, float(sign))
    totals.driven += sign * driven
    totals.km += sign * km
    totals.load += sign * load
    totals.service += sign * service
    totals.penalties += sign * penalties
    totals.barred += sign * barred
    totals.reloads += sign * reloads


@inlined
def _empty_trip(problem: Problem, solution: Solution, route: int) -> int:
    """The position of a reload that has a depot beside it, or 0."""
    path, size = solution.paths[route], solution.routes[route].size
    for position in range(1, size + 2):
        if is_depot(problem, path[position].node) and is_depot(problem, path[position - 1].node):
            return min(position, size)
    return 0


@helper
def keep(solution: Solution) -> None:
    status = solution.status[0]
    for route in solution.touched[: status.touched]:
        mark, path, kept = solution.marks[route], solution.paths[route], solution.kept_paths[route]
        for position in range(mark.same_head, solution.routes[route].size + 2):
            kept[position] = path[position]
        solution.kept_routes[route] = solution.routes[route]
        mark.is_touched, mark.is_past_best = False, True
    status.touched = 0


@helper
def undo(problem: Problem, solution: Solution) -> None:
    status, where = solution.status[0], solution.where
    for route in solution.touched[: status.touched]:
        mark, path = solution.marks[route], solution.paths[route]
        for position in range(mark.same_head, solution.routes[route].size + 2 - mark.same_tail):
            where[path[position].node].route = NOWHERE
    for route in solution.touched[: status.touched]:
        mark, path, kept = solution.marks[route], solution.paths[route], solution.kept_paths[route]
        solution.routes[route] = solution.kept_routes[route]
        for position in range(mark.same_head, solution.routes[route].size + 2):
            path[position] = kept[position]
            place = where[kept[position].node]
            place.route, place.position = route, position
        mark.prefixes = min(mark.prefixes, mark.same_head)
        mark.suffixes = min(mark.suffixes, mark.same_tail)
        mark.is_touched, mark.is_estimated, mark.is_appraised = False, False, True
        if problem.rules.has_cargo or depends_on_order(problem) or solution.routes[route].reloads:
            load_profile(problem, solution, route)
    status.touched = 0


@inlined
def is_as_kept(solution: Solution) -> bool:
    """Whether the changes have put everything back where it was."""
    for route in solution.touched[: solution.status[0].touched]:
        mark, size = solution.marks[route], solution.routes[route].size
        if size != solution.kept_routes[route].size:
            return False
        for position in range(mark.same_head, size + 2 - mark.same_tail):
            if solution.paths[route, position].node != solution.kept_paths[route, position].node:
                return False
    return True
