"""Recreate: put loose stops back one at a time, each where it is cheapest."""

import math

from rvrp_model.problem import TOLERANCE, Floats, Indices
from rvrp_model.search.kernels.best_position import BLINK_CHANCE, Place, best_place, insertion
from rvrp_model.search.kernels.breaks import has_break, most_freed
from rvrp_model.search.kernels.departure import needs_search
from rvrp_model.search.kernels.evaluator import courier_penalty
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.memory import Memory, change
from rvrp_model.search.kernels.neighbour_lists import NeighbourLists
from rvrp_model.search.kernels.records import NOWHERE, Problem, Records, Solution
from rvrp_model.search.kernels.rng import below, uniform
from rvrp_model.search.kernels.routes import Splice, price
from rvrp_model.search.kernels.suffix_data import guess
from rvrp_model.search.kernels.worst_load import excess, overload_cost

_NEAR = 12  # neighbours whose routes are tried
_FAR_ROUTE_CHANCE = 0.05


@helper
def recreate(
    problem: Problem,
    neighbour_lists: NeighbourLists,
    solution: Solution,
    memory: Memory,
    allowed: float,
) -> float:
    """Returns the penalties of the stops that fit nowhere.

    Gives up, with infinity, once the routes' floors alone pass their old costs by more than is
    allowed: the stops still to come would not bring those down.
    """
    counts, penalties = memory.counts[0], 0.0
    _order_loose(problem, memory)
    for index in range(counts.loose):
        alone = memory.loose[index : index + 1]
        node = problem.nodes[alone[0]]
        if problem.has_extras and node.is_second:
            continue
        route, place = _best_place(problem, neighbour_lists, solution, memory, alone)
        if route != NOWHERE:
            change(problem, solution, memory, insertion(problem, solution, alone, route, place))
        elif problem.has_extras and node.partner != NOWHERE:
            penalties += node.penalty + problem.nodes[node.partner].penalty
        else:
            penalties += node.penalty
        added = penalties
        for touched in memory.touched[: counts.touched]:
            now, saved = solution.routes[touched], memory.saved_routes[touched]
            added += now.floor - saved.cost + problem.prices.overload * (now.excess - saved.excess)
        if added > allowed:
            return math.inf
    return penalties


@inlined
def _order_loose(problem: Problem, memory: Memory) -> None:
    """By a rule drawn at random: largest, farthest, nearest or most urgent first, or shuffled."""
    rule = below(memory.rng, 12)
    depot = problem.couriers[0].depot
    for index in range(memory.counts[0].loose):
        stop = memory.loose[index]
        node = problem.nodes[stop]
        key = uniform(memory.rng)
        if rule < 2:
            key = key * 1e-3 - node.demand - node.service
        elif rule < 4:
            key = -problem.travel[depot, stop]
        elif rule < 5:
            key = problem.travel[depot, stop]
        elif rule < 9:
            key += min(node.latest - node.earliest, 1e6)
        at = index
        while at > 0 and memory.keys[at - 1] > key:
            memory.keys[at], memory.loose[at] = memory.keys[at - 1], memory.loose[at - 1]
            at -= 1
        memory.keys[at], memory.loose[at] = key, stop


@inlined
def _best_place(
    problem: Problem,
    neighbour_lists: NeighbourLists,
    solution: Solution,
    memory: Memory,
    alone: Indices,
) -> tuple[int, Place]:
    """Tries the neighbours' routes, the usual and the last courier's, and at times one more. The
    others are scanned only for a stop that fits in none of those, or where the tactics say so."""
    counts, routes, stop = memory.counts[0], len(solution.routes), alone[0]
    counts.stamp += 1
    near = min(neighbour_lists.neighbours.shape[1], _NEAR)
    lowest, chosen_route, chosen = math.inf, NOWHERE, Place(0, 0, 0)
    turn = -1
    while True:
        turn, hint = turn + 1, 0
        if turn < near:
            beside = solution.where[neighbour_lists.neighbours[stop, turn]]
            route, hint = beside.route, beside.position
        elif turn == near:
            route = problem.nodes[stop].usual_courier
        elif turn == near + 1:
            route = problem.nodes[stop].last_courier
        elif turn == near + 2:
            route = below(memory.rng, routes)
            if solution.routes[route].size > _NEAR and uniform(memory.rng) > _FAR_ROUTE_CHANCE:
                continue
        elif (
            turn == near + 3 and chosen_route != NOWHERE and not memory.parameters.tries_every_route
        ):
            break
        else:
            route = _next_with_room(problem, solution, stop, turn - near - 3, lowest)
            turn = near + 3 + route
            if route == routes:
                break
        if route == NOWHERE or memory.marks[route].seen == counts.stamp:
            continue
        memory.marks[route].seen = counts.stamp
        if problem.has_extras:
            cost, place = best_place(problem, solution, stop, route, hint, lowest, False)
        else:
            cost, position = _scan(
                problem, neighbour_lists, solution, memory, alone, route, hint, lowest
            )
            place = Place(position, 0, 0)
        if place.position > 0:
            lowest, chosen_route, chosen = cost, route, place
    return chosen_route, chosen


@inlined
def _next_with_room(
    problem: Problem, solution: Solution, stop: int, first: int, lowest: float
) -> int:
    """The first route from there on that its load does not rule out, or the number of routes.

    Of idle couriers who are alike, only the first counts.
    """
    node, routes = problem.nodes[stop], solution.routes
    most = lowest + problem.prices.wait * node.service
    for route in range(max(first, 0), len(routes)):
        totals, courier = routes[route], problem.couriers[route]
        if totals.size == 0:
            if not (courier.is_like_previous and routes[route - 1].size == 0):
                return route
        elif (
            overload_cost(problem, totals.excess, totals.load + node.demand - courier.capacity)
            < most
        ):
            return route
    return len(routes)


@inlined
def _scan(
    problem: Problem,
    neighbour_lists: NeighbourLists,
    solution: Solution,
    memory: Memory,
    alone: Indices,
    route: int,
    hint: int,
    lowest: float,
) -> tuple[float, int]:
    """The best position in this route that costs less than `lowest`, or 0.

    The `hint` is tried first, so that most other positions are dismissed on their detour alone.
    """
    stop, prices = alone[0], problem.prices
    node, path, totals = problem.nodes[stop], solution.paths[route], solution.routes[route]
    penalty = courier_penalty(node, route) - prices.idle * (totals.size == 0)
    over = excess(problem, solution, route, totals.load + node.demand, stop)
    penalty += overload_cost(problem, totals.excess, over)
    # Service that fills a wait is credited. Driving that fills one is not: most waits are only
    # the gaps of the other loose stops, and would otherwise draw stops from far away.
    least = penalty - prices.wait * min(totals.waiting, node.service)
    if least >= lowest or node.service > totals.room or problem.forbidden[stop, route]:
        return lowest, 0
    outward, inward, chosen = problem.travel[stop], neighbour_lists.travel_to[stop], 0
    for first, end in ((max(hint, 1), hint + 1), (1, totals.size + 2)):
        position = first - 1
        while True:
            longest = (lowest - least) / prices.drive
            position, detour = _next_within(path, inward, outward, position + 1, end, longest)
            if position >= end:
                break
            there = inward[path[position - 1].node]
            cost = penalty + _cost(
                problem, solution, alone, route, position, there, detour, lowest - penalty
            )
            if cost < lowest and (chosen == 0 or uniform(memory.rng) > BLINK_CHANCE):
                lowest, chosen = cost, position
    return lowest, chosen


@inlined
def _next_within(
    path: Records, inward: Floats, outward: Floats, first: int, end: int, longest: float
) -> tuple[int, float]:
    """The first position at which the detour is under `longest`, and that detour; or `end`."""
    first = max(first, 1)
    before = path[first - 1].node
    for position in range(first, end):
        after = path[position].node
        detour = inward[before] + outward[after] - path[position].leg
        if detour < longest:
            return position, detour
        before = after
    return end, 0.0


@inlined
def _cost(
    problem: Problem,
    solution: Solution,
    alone: Indices,
    route: int,
    position: int,
    there: float,
    detour: float,
    ceiling: float,
) -> float:
    """Only the choice of a position rests on this. A change is kept or not on its exact cost."""
    stop, courier, prices, rules = alone[0], problem.couriers[route], problem.prices, problem.rules
    node, effect = (
        problem.nodes[stop],
        guess(problem, solution, stop, route, position, there, detour),
    )
    is_too_late = rules.hard_deadlines and effect.late > TOLERANCE
    if is_too_late or effect.overtime > TOLERANCE + most_freed(courier):
        return math.inf
    cost: float = prices.drive * detour + prices.late * effect.late + effect.off_time
    cost += prices.wait * max(effect.wait, -node.service)
    if cost < ceiling and (has_break(courier) or (rules.has_margins and rules.hard_deadlines)):
        added = price(problem, solution, Splice(route, position, position, alone), math.inf)
        if added == math.inf or not (rules.has_usual_times and needs_search(problem, route)):
            return max(cost, added - courier_penalty(node, route))
    return cost
