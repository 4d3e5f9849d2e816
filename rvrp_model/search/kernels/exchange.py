"""Exchanges of long segments, which removing short strings cannot make.

Each makes a stop adjacent to one of its neighbours. Most are dismissed on the driving that they
add, which takes a few look-ups. The evaluator prices the rest.
"""

import math

from rvrp_model.problem import Indices
from rvrp_model.search.kernels.departure import needs_search
from rvrp_model.search.kernels.evaluator import courier_penalty
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.memory import Memory, change, draw_stop
from rvrp_model.search.kernels.neighbour_lists import NeighbourLists
from rvrp_model.search.kernels.records import NOWHERE, Problem, Solution
from rvrp_model.search.kernels.rng import below, uniform
from rvrp_model.search.kernels.routes import Splice, price
from rvrp_model.search.kernels.segments import NEAR, Segment, draw_routes, draw_segments, draw_trips
from rvrp_model.search.kernels.worst_load import overload_cost

_TRIP_CHANCE = 0.04  # that whole trips are exchanged, between any two couriers
_SWAP_CHANCE = 0.02  # that two couriers swap their whole routes


@helper
def exchange(
    problem: Problem,
    neighbour_lists: NeighbourLists,
    solution: Solution,
    memory: Memory,
    allowed: float,
    tries: int,
) -> int:
    """Draw exchanges until one looks cheaper than allowed, and make it. Returns the tries left."""
    rng, neighbours = memory.rng, neighbour_lists.neighbours
    near = min(neighbours.shape[1], NEAR)
    while tries > 0:
        tries -= 1
        stop = draw_stop(memory)
        here, there = solution.where[stop], solution.where[neighbours[stop, below(rng, near)]]
        if here.route == NOWHERE or there.route == NOWHERE:
            continue
        one, other, backwards = draw_segments(
            problem, neighbour_lists, solution, memory, stop, there.route, there.position
        )
        if problem.has_extras:
            may_pay = problem.extras.has_trips or problem.extras.is_mixed
            if may_pay and uniform(rng) < _TRIP_CHANCE:
                (one, other), backwards = draw_trips(problem, solution, memory, stop), False
        if problem.rules.has_habits and uniform(rng) < _SWAP_CHANCE:
            (one, other), backwards = draw_routes(problem, solution, memory, stop), False
        if one.route == NOWHERE:
            continue
        added, overload = _added_driving(problem, solution, one, other, backwards), 0.0
        if added < allowed and one.route != other.route:
            overload = _overload(problem, solution, one, other)
            overload += _overload(problem, solution, other, one)
            if added + overload < allowed and problem.rules.has_habits:
                added += _penalties(problem, solution, one, other.route)
                added += _penalties(problem, solution, other, one.route)
        budget = allowed - overload
        if problem.has_extras:  # the evaluator then prices the overload too
            added, budget = added + overload, allowed
        if added < budget and _is_made(
            problem, solution, memory, one, other, backwards, added, budget
        ):
            break
    return tries


@inlined
def _added_driving(
    problem: Problem, solution: Solution, one: Segment, other: Segment, backwards: bool
) -> float:
    """The driving added at the cuts. It leaves out what reversing does to one-way travel."""
    added = _at_the_cuts(problem, solution, other, one, backwards)
    if problem.has_extras:
        return _added_money(problem, solution, one, other, added)
    if one.route != other.route or one.first != other.first:
        added += _at_the_cuts(problem, solution, one, other, False)
    return problem.prices.drive * added


@inlined
def _added_money(
    problem: Problem, solution: Solution, one: Segment, other: Segment, at_the_other: float
) -> float:
    """The same at each courier's own prices, with the segments' insides and the fixed costs."""
    giver, taker = problem.couriers[one.route], problem.couriers[other.route]
    added: float = taker.drive_price * at_the_other
    if one.route != other.route or one.first != other.first:
        added += giver.drive_price * _at_the_cuts(problem, solution, one, other, False)
    if one.route != other.route:
        handed_over = _inside(solution, one) - _inside(solution, other)
        added += (taker.drive_price - giver.drive_price) * handed_over
        moved = (one.last - one.first) - (other.last - other.first)
        size, other_size = solution.routes[one.route].size, solution.routes[other.route].size
        added += taker.fixed * (int(other_size == 0) - int(other_size + moved == 0))
        added -= giver.fixed * (size == moved)
    return added


@inlined
def _inside(solution: Solution, segment: Segment) -> float:
    path = solution.paths[segment.route]
    return float(path[max(segment.first, segment.last)].driven - path[segment.first].driven)


@inlined
def _at_the_cuts(
    problem: Problem, solution: Solution, old: Segment, new: Segment, backwards: bool
) -> float:
    paths, travel = solution.paths, problem.travel
    before, after = paths[old.route, old.first - 1].node, paths[old.route, old.last + 1]
    cut: float = after.leg + (paths[old.route, old.first].leg if old.first <= old.last else 0.0)
    if new.first > new.last:
        return float(travel[before, after.node]) - cut
    head, tail = paths[new.route, new.first].node, paths[new.route, new.last].node
    if backwards:
        head, tail = tail, head
    return float(travel[before, head] + travel[tail, after.node]) - cut


@inlined
def _overload(problem: Problem, solution: Solution, old: Segment, new: Segment) -> float:
    """The least that the nominal load adds to the cost of the route that gives up `old`."""
    ours, theirs, totals = (
        solution.states[old.route],
        solution.states[new.route],
        solution.routes[old.route],
    )
    load = totals.load - (ours[old.last].load - ours[old.first - 1].load)
    load += theirs[new.last].load - theirs[new.first - 1].load
    return overload_cost(problem, totals.excess, load - problem.couriers[old.route].capacity)


@inlined
def _penalties(problem: Problem, solution: Solution, segment: Segment, to: int) -> float:
    """What handing the segment to another courier adds in prices for leaving the usual one."""
    added = 0.0
    for position in range(segment.first, segment.last + 1):
        node = problem.nodes[solution.paths[segment.route, position].node]
        added += courier_penalty(node, to) - courier_penalty(node, segment.route)
    return added


@inlined
def _is_made(
    problem: Problem,
    solution: Solution,
    memory: Memory,
    one: Segment,
    other: Segment,
    backwards: bool,
    driving_and_penalties: float,
    budget: float,
) -> bool:
    """Make the exchange, unless the evaluator finds that it adds more than the budget."""
    taking, giving = _splices(solution, memory.stops, one, other, backwards)
    has_two, late, savings = one.route != other.route, 0.0, budget - driving_and_penalties
    for turn in range(1 + has_two):
        route = one.route if turn else other.route
        totals = solution.routes[route]
        late += solution.states[route, totals.size + 1].late
        savings += totals.cost - totals.floor
    most_late = late + savings / problem.prices.late if problem.prices.late else math.inf
    added = price(problem, solution, taking, most_late)
    if has_two and added < math.inf:
        added += price(problem, solution, giving, most_late)
    is_rough = needs_search(problem, one.route) or needs_search(problem, other.route)
    if not added < (math.inf if is_rough else budget):
        return False
    for turn in range(1 + has_two):
        change(problem, solution, memory, giving if turn else taking)
    return True


@inlined
def _splices(
    solution: Solution, stops: Indices, one: Segment, other: Segment, backwards: bool
) -> tuple[Splice, Splice]:
    """For the route that takes `one`, and the route that gives it. One route needs only one."""
    if one.route != other.route or one.first == other.first:
        taken = _listed(solution, stops, 0, one, backwards)
        end = _listed(solution, stops, taken, other, False) if one.route != other.route else taken
        taking = Splice(other.route, other.first, other.last + 1, stops[:taken])
        return taking, Splice(one.route, one.first, one.last + 1, stops[taken:end])
    first, resume = min(one.first, other.first), max(one.last + 1, other.first)
    end = _listed(solution, stops, 0, Segment(one.route, one.last + 1, resume - 1), False)
    end = _listed(solution, stops, end, one, backwards)
    end = _listed(solution, stops, end, Segment(one.route, first, one.first - 1), False)
    within = Splice(one.route, first, resume, stops[:end])
    return within, within


@inlined
def _listed(solution: Solution, stops: Indices, at: int, segment: Segment, backwards: bool) -> int:
    """Write the segment's stops from `at` on. Returns where they end."""
    path, count = solution.paths[segment.route], segment.last + 1 - segment.first
    for index in range(count):
        stops[at + index] = path[segment.last - index if backwards else segment.first + index].node
    return at + count
