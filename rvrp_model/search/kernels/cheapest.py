"""Cheapest insertion: the dissertation's Algorithm 1, and Algorithm 3's insertion by rank.

Costs are compared to a millionth of a minute, so that rounding never decides a choice. Ties go to
the lowest request, then the lowest route, then the earliest position.
"""

import math

import numpy as np

from rvrp_model.problem import TOLERANCE, Indices
from rvrp_model.search.kernels.best_position import Place, best_place, common_legs, insertion
from rvrp_model.search.kernels.breaks import has_break, most_freed
from rvrp_model.search.kernels.departure import EXACT, needs_search
from rvrp_model.search.kernels.evaluator import courier_penalty
from rvrp_model.search.kernels.jit import helper, inlined, kernel
from rvrp_model.search.kernels.records import NOWHERE, Problem, Records, Solution
from rvrp_model.search.kernels.routes import Splice, make, price_in_full, settle_departure
from rvrp_model.search.kernels.suffix_data import guess

# A stop's best place in one route. At position _BOUND the cost is only a lower bound.
_OFFER = np.dtype([("cost", "f8"), ("position", "i8")], align=True)
_BOUND = 0
_TIE = 1e-6
# A stop that fits into a wait adds no duty time however far away it is. Take the nearest.
_DRIVE_TIE_BREAK = 1e-3


def insert_cheapest_first(problem: Problem, solution: Solution) -> None:
    """Make the cheapest of all feasible insertions, until none is left; by priority, if any."""
    penalties = problem.nodes["penalty"][: len(solution.where)]
    for penalty in np.unique(penalties[solution.where["route"] == NOWHERE])[::-1]:
        stops = np.flatnonzero((solution.where["route"] == NOWHERE) & (penalties >= penalty))
        offers = np.zeros((len(stops), len(solution.routes)), _OFFER)
        _insert(problem, solution, stops, offers, False)


def insert_in_order(problem: Problem, solution: Solution, stops: Indices) -> None:
    """Give each stop in turn its cheapest feasible place, if it has one."""
    _insert(problem, solution, stops, np.zeros((1, len(solution.routes)), _OFFER), True)


@kernel
def _insert(
    problem: Problem, solution: Solution, stops: Indices, offers: Records, one_by_one: bool
) -> None:
    for route in range(len(solution.routes)):
        settle_departure(problem, solution, route, EXACT)
    for turn in range(len(stops) if one_by_one else 1):
        rivals = stops[turn : turn + 1] if one_by_one else stops
        changed = NOWHERE
        for _ in range(len(rivals)):
            changed = _insert_cheapest(problem, solution, rivals, offers, changed)
            if changed == NOWHERE:
                break


@inlined
def _insert_cheapest(
    problem: Problem, solution: Solution, stops: Indices, offers: Records, changed: int
) -> int:
    """Insert one of the stops, and return its route. `offers` is up to date but for the route that
    has `changed`, or for none if that is NOWHERE."""
    lowest, chosen, chosen_route = math.inf, NOWHERE, NOWHERE
    for index in range(len(stops)):
        if solution.where[stops[index]].route != NOWHERE:
            continue
        if problem.has_extras and problem.nodes[stops[index]].is_second:
            continue
        for route in range(len(solution.routes)):
            offer, alone = offers[index, route], stops[index : index + 1]
            if changed in (NOWHERE, route):
                offer.cost, offer.position = -math.inf, _BOUND
            if offer.position == _BOUND and offer.cost < lowest - _TIE:
                offer.cost, offer.position = _best_offer(problem, solution, alone, route, lowest)
            if offer.position != _BOUND and offer.cost < lowest - _TIE:
                lowest, chosen, chosen_route = offer.cost, index, route
    if chosen != NOWHERE:
        alone, place = (
            stops[chosen : chosen + 1],
            Place(offers[chosen, chosen_route].position, 0, 0),
        )
        if problem.has_extras:
            place = best_place(problem, solution, alone[0], chosen_route, 0, math.inf, True)[1]
        make(problem, solution, insertion(problem, solution, alone, chosen_route, place))
        settle_departure(problem, solution, chosen_route, EXACT)
    return chosen_route


@helper
def _best_offer(
    problem: Problem, solution: Solution, alone: Indices, route: int, ceiling: float
) -> tuple[float, int]:
    """The least added duty time and lateness of the stop in this route, and its position.

    Where that is not under the ceiling, a lower bound will do, and saves walking the route.
    """
    stop, courier, prices = alone[0], problem.couriers[route], problem.prices
    if problem.has_extras:
        service = problem.nodes[stop].service * min(prices.drive, 1.0)  # none, where money counts
        cost, place = best_place(problem, solution, stop, route, 0, ceiling - service, True)
        return cost + service, place.position
    node, path, size = problem.nodes[stop], solution.paths[route], solution.routes[route].size
    lowest, chosen, bound = ceiling, _BOUND, math.inf
    load = solution.routes[route].load + node.demand
    if load > courier.capacity + TOLERANCE or problem.forbidden[stop, route]:
        return bound, chosen
    penalty = courier_penalty(node, route)
    # A break that moves, or a margin that a wait uses up, may make room that the guess cannot see.
    trusts_deadlines = not (has_break(courier) or problem.rules.has_margins)
    for position in range(1, size + 2):
        before, after = path[position - 1], path[position]
        there, onward = problem.travel[before.node, stop], problem.travel[stop, after.node]
        detour = there + onward - after.leg
        effect = guess(problem, solution, stop, route, position, there, detour)
        is_too_late = problem.rules.hard_deadlines and trusts_deadlines and effect.late > TOLERANCE
        if is_too_late or not effect.overtime <= TOLERANCE + most_freed(courier):
            continue
        base = node.service + _DRIVE_TIE_BREAK * detour
        if prices.common_leg > 0.0:
            base -= prices.common_leg * common_legs(problem, before.node, stop, after.node)
        wait = min(effect.wait, 0.0) if needs_search(problem, route) else effect.wait
        added = (
            base + penalty + prices.drive * detour + prices.wait * wait + prices.late * effect.late
        )
        if added < lowest - _TIE or effect.delay < 0.0:
            splice = Splice(route, position, position, alone)
            added = base + price_in_full(problem, solution, splice, EXACT)
        bound = min(bound, added)
        if added < lowest - _TIE:
            lowest, chosen = added, position
    return (bound if chosen == _BOUND else lowest), chosen
