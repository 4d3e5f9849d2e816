"""Recreate: put loose stops back one at a time, each where it is cheapest."""

import math

from rvrp_model.search.kernels.appraisal import SHORT_ROUTE
from rvrp_model.search.kernels.best_place import QUICK, THOROUGH, best_place, only, stops_of
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import NEVER, NOWHERE, Problem, Records
from rvrp_model.search.kernels.rng import below, uniform
from rvrp_model.search.kernels.solution import Search, Solution
from rvrp_model.search.kernels.splice import splice

NEARBY, WHOLE_ROUTES, ANYWHERE = range(3)  # where a stop's place is looked for
_BESIDE, _ALL = 2, 2**30  # positions on each side of a neighbour
_NEAR = 10  # neighbours whose routes are tried
_WHOLE_CHANCE = 0.1  # that long routes are scanned whole
_OPEN_CHANCE = 0.05  # that the first stop goes to an idle courier, whatever that costs
_SAME_LOSS = 1e-6
_THOROUGH_CHANCE = 0.3  # on a tiny day
_PRIORITY_CHANCE = 0.7  # that the most important go first, where some were unserved


@inlined
def least_added(status: Records, now: Records, kept: Records) -> float:
    """The least that a changed route is likely to cost over the kept one, without its times."""
    saved = kept.reducible if now.size > SHORT_ROUTE else kept.cost - kept.bound
    added = now.bound - kept.bound - saved - status.late_price * kept.late
    return float(added + status.overload_price * (now.excess - kept.excess))


@inlined
def least_added_in_all(solution: Solution) -> float:
    status, added = solution.status[0], 0.0
    for route in solution.touched[: status.touched]:
        added += least_added(status, solution.routes[route], solution.kept_routes[route])
    return added


@inlined
def importance(problem: Problem, stop: int) -> float:
    """The loss of leaving out a stop, with the other half of a pair."""
    node = problem.nodes[stop]
    return float(node.importance if node.partner == NOWHERE else 2.0 * node.importance)


@inlined
def idle_route(solution: Solution) -> int:
    """A route with no stop, at random, or NOWHERE."""
    routes = len(solution.routes)
    route = below(solution.rng, routes)
    for _ in range(routes):
        if solution.routes[route].size == 0 and route != solution.status[0].closed:
            return route
        route = route + 1 if route + 1 < routes else 0
    return NOWHERE


@helper
def recreate(
    problem: Problem, solution: Solution, search: Search, unserved: int, allowed: float
) -> float:
    """Insert the loose stops, of which the first so many were `unserved` before.

    Returns how much more the routes may now cost: `allowed` if as much is served as before, NEVER
    if more, and -NEVER if the change has failed. It gives up as soon as that is plain. A request
    counts for more the longer it has been absent, so that the hard ones find a place first.
    """
    status, parameters, rng = solution.status[0], search.parameters, solution.rng
    loss = weighted = 0.0
    for stop in search.loose[:unserved]:
        loss -= importance(problem, stop)
        weighted -= importance(problem, stop) * (1.0 + search.absences[stop])
    _sort_loose(problem, solution, search, unserved > 0 and uniform(rng) < _PRIORITY_CHANCE)
    idle, extent = idle_route(solution), NEARBY
    if uniform(rng) < _WHOLE_CHANCE:
        extent = WHOLE_ROUTES
    if uniform(rng) < parameters.far_chance:
        extent = ANYWHERE
    mode = THOROUGH if parameters.is_tiny and uniform(rng) < _THOROUGH_CHANCE else QUICK
    opens = idle != NOWHERE and uniform(rng) < _OPEN_CHANCE
    for stop in search.loose[: status.loose]:
        may_serve_more = min(loss, weighted) < -_SAME_LOSS
        budget = NEVER if may_serve_more else allowed - least_added_in_all(solution)
        route = NOWHERE
        if opens:  # one stop never repays a courier, but those that follow it may
            opens, route = False, insert(problem, solution, stop, only(solution, idle), NEVER, mode)
        if route == NOWHERE:
            wanted = ANYWHERE if may_serve_more else extent
            count = candidates(problem, solution, search, stop, idle, wanted)
            route = insert(problem, solution, stop, count, budget, mode)
        if route == NOWHERE:
            loss += importance(problem, stop)
            weighted += importance(problem, stop) * (1.0 + search.absences[stop])
            if min(loss, weighted) > _SAME_LOSS:
                return -NEVER
        elif route == idle:
            idle = idle_route(solution)
    status.more_loss = loss
    if min(loss, weighted) < -_SAME_LOSS:
        return NEVER
    return allowed if max(loss, weighted) <= _SAME_LOSS else -NEVER


@inlined
def insert(
    problem: Problem, solution: Solution, stop: int, count: int, budget: float, mode: int
) -> int:
    """Put the stop in its best place among the candidates, and return that route or NOWHERE."""
    _, route, first, resume, reload, _ = best_place(problem, solution, stop, count, budget, mode)
    if route != NOWHERE:
        size = stops_of(problem, solution, stop, route, first, resume, reload)
        splice(problem, solution, route, first, resume, solution.stops[:size])
    return route


@inlined
def candidates(
    problem: Problem, solution: Solution, search: Search, stop: int, idle: int, extent: int
) -> int:
    """List the routes to try for a stop, the likeliest first, and return their number.

    They are its neighbours', the ruined ones, its usual and its last courier's, and an idle one.
    Among all routes, the first idle courier speaks for those after it who are alike.
    """
    status, node, count, found = solution.status[0], problem.nodes[stop], 0, 0
    status.insertion += 1
    _mark(solution, status.closed).seen = _mark(solution, NOWHERE).seen = status.insertion
    reach = _BESIDE if extent == NEARBY else _ALL
    for rank in range(search.neighbours.shape[1]):
        place = solution.where[search.neighbours[stop, rank]]
        count = _listed(solution, count, place.route, place.position, reach)
        found += place.route != NOWHERE
        if found == _NEAR:
            break
    for route in solution.touched[: status.touched]:
        count = _listed(solution, count, route, solution.marks[route].cut, reach)
    for route in (node.usual_courier, node.last_courier, idle):
        if _mark(solution, route).seen != status.insertion:
            count = _listed(solution, count, route, 0, _ALL)
    idle_kind = NOWHERE
    for route in range(len(solution.routes) if extent == ANYWHERE else 0):
        if solution.routes[route].size == 0:
            if problem.couriers[route].kind == idle_kind:
                continue
            idle_kind = problem.couriers[route].kind
        count = _listed(solution, count, route, 0, _ALL)
    return count


@inlined
def _mark(solution: Solution, route: int) -> Records:
    return solution.marks[len(solution.routes) if route < 0 else route]


@inlined
def _listed(solution: Solution, count: int, route: int, position: int, reach: int) -> int:
    """Add a route to the candidates, with the positions around this one. It has no branch."""
    mark, insertion = _mark(solution, route), solution.status[0].insertion
    is_new, solution.candidates[count], mark.seen = mark.seen != insertion, route, insertion
    mark.nearest = position if is_new else mark.nearest
    mark.lowest = min(position - reach, _ALL if is_new else mark.lowest)
    mark.highest = max(position + reach, 0 if is_new else mark.highest)
    return count + int(is_new)


@inlined
def _sort_loose(problem: Problem, solution: Solution, search: Search, by_priority: bool) -> None:
    """Sort by a random rule: largest, farthest, nearest or most urgent first, or shuffled."""
    rule, depot = (
        below(solution.rng, 14 if problem.rules.has_clock else 11),
        problem.couriers[0].depot,
    )
    for index in range(solution.status[0].loose):
        stop = search.loose[index]
        node, key = problem.nodes[stop], uniform(solution.rng)
        if rule < 4:
            key = key * 1e-3 - node.demand - node.service
        elif rule < 6:
            key = -problem.travel[depot, stop]
        elif rule < 7:
            key = problem.travel[depot, stop]
        elif rule >= 11:
            key += min(node.latest - node.earliest, 1e6)
        if by_priority:
            key -= 1e9 * math.log(node.importance)
        at = index
        while at > 0 and search.keys[at - 1] > key:
            search.keys[at], search.loose[at] = search.keys[at - 1], search.loose[at - 1]
            at -= 1
        search.keys[at], search.loose[at] = key, stop
