"""Cheapest insertion: the dissertation's Algorithm 1.

Costs are compared to a millionth of a minute, so that rounding never decides a choice. Ties go to
the lowest request, then the lowest route, then the earliest position.
"""

import math

from rvrp_model.problem import Indices
from rvrp_model.search.kernels.appraisal import appraise
from rvrp_model.search.kernels.best_place import CHEAPEST, TIE, best_place, only, stops_of
from rvrp_model.search.kernels.departure import EXACT
from rvrp_model.search.kernels.jit import inlined
from rvrp_model.search.kernels.records import NEVER, NOWHERE, Problem, Records, record
from rvrp_model.search.kernels.solution import Solution
from rvrp_model.search.kernels.splice import keep, splice

# A stop's best place in one route. Unless it is final, its cost is only an estimate.
OFFER = record(cost="f8", position="i8", resume="i8", reload="i8", is_final="?")


@inlined
def insert_cheapest_first(
    problem: Problem, solution: Solution, stops: Indices, offers: Records
) -> None:
    """Make the cheapest insertion of any of these stops, until none fits."""
    changed = NOWHERE
    for _ in range(len(stops)):
        lowest, chosen, chosen_route = NEVER / 2, NOWHERE, NOWHERE
        for index in range(len(stops)):
            stop, node = stops[index], problem.nodes[stops[index]]
            if solution.where[stop].route != NOWHERE or node.is_second:
                continue
            service = problem.prices.service * node.service
            for route in range(len(solution.routes)):
                offer = offers[index, route]
                if changed in (NOWHERE, route):
                    offer.cost, offer.is_final = -math.inf, False
                if not offer.is_final and offer.cost + service < lowest - TIE:
                    count, budget = only(solution, route), lowest - service
                    found = best_place(problem, solution, stop, count, budget, CHEAPEST)
                    offer.cost, _, offer.position, offer.resume, offer.reload, offer.is_final = (
                        found
                    )
                if offer.is_final and offer.cost + service < lowest - TIE:
                    lowest, chosen, chosen_route = offer.cost + service, index, route
        if chosen == NOWHERE:
            break
        offer, changed = offers[chosen, chosen_route], chosen_route
        first, resume = offer.position, offer.resume
        size = stops_of(problem, solution, stops[chosen], changed, first, resume, offer.reload)
        splice(problem, solution, changed, first, resume, solution.stops[:size])
        appraise(problem, solution, changed, EXACT, False)
        if not solution.routes[changed].is_feasible:
            appraise(problem, solution, changed, EXACT, True)
    keep(solution)
