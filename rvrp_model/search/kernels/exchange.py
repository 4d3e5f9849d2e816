"""Exchanges of long segments, which removing short strings cannot make.

Most are dismissed on the driving that they add, which takes a few look-ups, and most others on
their load or an estimate of their times.
"""

import math

from rvrp_model.problem import TOLERANCE, Indices
from rvrp_model.search.kernels.appraisal import unfairness
from rvrp_model.search.kernels.draws import Exchange, draw_exchange
from rvrp_model.search.kernels.evaluator import courier_penalty
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.loads import above, is_depot
from rvrp_model.search.kernels.records import NOWHERE, Problem
from rvrp_model.search.kernels.segments import estimate_apart, estimated
from rvrp_model.search.kernels.solution import Search, Solution
from rvrp_model.search.kernels.splice import splice


@helper
def exchange(
    problem: Problem, solution: Solution, search: Search, allowed: float, tries: int
) -> int:
    """Draw exchanges until one looks cheaper than allowed, and make it. Returns the tries left."""
    status = solution.status[0]
    while tries > 0:
        tries -= 1
        move = draw_exchange(problem, solution, search)
        if move.route == NOWHERE:
            continue
        giver, taker = solution.routes[move.route], solution.routes[move.to]
        hope = status.late_price * (giver.late + taker.late)
        hope += problem.prices.unmet * (giver.unmet + taker.unmet)
        if taker.size == 0:
            hope += giver.reducible
        added = _added_driving(problem, solution, move)
        if move.route != move.to:
            is_mixed = search.parameters.is_mixed or problem.rules.has_habits
            hope += status.overload_price * (giver.excess + taker.excess)
            if not (added < allowed + hope or (is_mixed and move.first == 1)):
                continue
            added += _handing_over(problem, solution, move)
            hope -= status.overload_price * (giver.excess + taker.excess)
        if added < allowed + hope and _is_made(problem, solution, move, allowed - added, hope):
            break
    return tries


@inlined
def _added_driving(problem: Problem, solution: Solution, move: Exchange) -> float:
    """The cost of the driving added at the cuts, and of the couriers who start or stop working."""
    route, first, last, to, to_first, to_last, backwards = move
    giver, taker = problem.couriers[route], problem.couriers[to]
    taken = _at_the_cuts(problem, solution, to, to_first, to_last, route, first, last, backwards)
    added: float = taker.drive_price * taken
    if route != to or first != to_first:
        given = _at_the_cuts(problem, solution, route, first, last, to, to_first, to_last, False)
        added += giver.drive_price * given
    if route != to:
        moved, size = (last - first) - (to_last - to_first), solution.routes[to].size
        added += taker.fixed * (int(size == 0) - int(size + moved == 0))
        added -= giver.fixed * (solution.routes[route].size == moved)
    return added


@inlined
def _at_the_cuts(
    problem: Problem,
    solution: Solution,
    route: int,
    first: int,
    last: int,
    source: int,
    head: int,
    tail: int,
    backwards: bool,
) -> float:
    """The minutes added where the `source`'s segment takes the place of a route's."""
    paths, travel = solution.paths, problem.travel
    before, after = paths[route, first - 1].node, paths[route, last + 1]
    cut: float = after.leg + (paths[route, first].leg if first <= last else 0.0)
    if head > tail:
        return float(travel[before, after.node]) - cut
    if backwards:
        head, tail = tail, head
    there = travel[before, paths[source, head].node]
    return float(there + travel[paths[source, tail].node, after.node]) - cut


@inlined
def _handing_over(problem: Problem, solution: Solution, move: Exchange) -> float:
    """What the segments' insides and loads add with their new couriers; infinite if they may
    not.
    """
    added = load = 0.0
    for turn in range(2):
        route, first, last, to = move.route, move.first, move.last, move.to
        if turn:
            route, first, last, to = move.to, move.to_first, move.to_last, move.route
        dearer = problem.couriers[to].drive_price - problem.couriers[route].drive_price
        paid = problem.couriers[to].per_minute - problem.couriers[route].per_minute
        for position in range(first, last + 1):
            here = solution.paths[route, position]
            node = problem.nodes[here.node]
            added += paid * node.service + (dearer * here.leg if position > first else 0.0)
            if is_depot(problem, here.node):
                continue
            is_split = node.partner != NOWHERE and not (
                first <= solution.where[node.partner].position <= last
            )
            if is_split or problem.forbidden[here.node, to]:
                return math.inf
            load += -node.demand if turn else node.demand
            if problem.rules.has_habits:
                added += courier_penalty(node, to) - courier_penalty(node, route)
    giver, taker = solution.routes[move.route], solution.routes[move.to]
    excess = above(giver.load - load, problem.couriers[move.route].capacity) - giver.excess
    excess += above(taker.load + load, problem.couriers[move.to].capacity) - taker.excess
    return float(added + solution.status[0].overload_price * excess)


@inlined
def _is_made(
    problem: Problem, solution: Solution, move: Exchange, budget: float, hope: float
) -> bool:
    """Make the exchange, unless its times are estimated to add more than the budget."""
    route, first, last, to, to_first, to_last, backwards = move
    stops, resume, to_resume = solution.stops, last + 1, to_last + 1
    if route != to or first == to_first:
        taken = _listed(solution, stops, 0, route, first, last, backwards)
        given = _listed(solution, stops, taken, to, to_first, to_last, False)
    else:  # a relocation within a route is one splice over both places
        to_first, to_resume = min(first, move.to_first), max(resume, move.to_first)
        taken = _listed(solution, stops, 0, route, resume, to_resume - 1, False)
        taken = _listed(solution, stops, taken, route, first, last, backwards)
        given = taken = _listed(solution, stops, taken, route, to_first, first - 1, False)
    turns, late_price = 2 if route != to else 1, solution.status[0].late_price
    for turn in range(turns if problem.rules.has_clock else 0):
        own, begin, end = (route, first, resume) if turn else (to, to_first, to_resume)
        new = stops[taken:given] if turn else stops[:taken]
        most_late = TOLERANCE
        if not problem.rules.hard_deadlines:
            most_late = (budget + hope + solution.routes[own].reducible) / late_price
        found = estimate_apart(problem, solution, own, begin, end, new, most_late)
        if found.overrun > TOLERANCE or found.late > most_late:
            return False
        now, wait_price = estimated(problem, solution, own), problem.prices.wait
        wait_price += problem.couriers[own].per_minute
        budget -= late_price * found.late + found.off_time
        budget -= wait_price * (found.waiting - now.waiting)
        budget -= unfairness(problem, found.duty) - unfairness(problem, now.duty)
    if not budget > 0.0:
        return False
    splice(problem, solution, to, to_first, to_resume, stops[:taken])
    if turns == 2:
        splice(problem, solution, route, first, resume, stops[taken:given])
    return True


@inlined
def _listed(
    solution: Solution, stops: Indices, at: int, route: int, first: int, last: int, backwards: bool
) -> int:
    """Write a segment's stops from `at` on, and return where they end."""
    path, count = solution.paths[route], last + 1 - first
    for index in range(count):
        stops[at + index] = path[last - index if backwards else first + index].node
    return at + count
