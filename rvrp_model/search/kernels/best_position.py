"""The best place in one route for a stop or a pair, on a day with extras.

Most places are dismissed on their detour, and most others on a guess. The evaluator prices what is
left, unless the guess is exact or far from any limit. A thorough search trusts a guess only where
it is sure to let every feasible place through.
"""

import math
from typing import NamedTuple

from rvrp_model.problem import RELOAD, TOLERANCE, Indices
from rvrp_model.search.kernels import clock
from rvrp_model.search.kernels.breaks import most_freed
from rvrp_model.search.kernels.departure import is_flexible, needs_search
from rvrp_model.search.kernels.duty import is_steady, unfairness
from rvrp_model.search.kernels.evaluator import courier_penalty, overwork, recall, step
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.load_profile import added_overload, is_depot, overload_on_leg
from rvrp_model.search.kernels.records import NOWHERE, Problem, Solution
from rvrp_model.search.kernels.rng import uniform
from rvrp_model.search.kernels.routes import Splice, price
from rvrp_model.search.kernels.suffix_data import guess, look_ahead
from rvrp_model.search.kernels.worst_load import overload_cost

BLINK_CHANCE = 0.01  # that a better place is overlooked
_SAME_TRIP, _RELOAD_BEFORE, _RELOAD_AFTER = range(3)
_MOST_GROWTH = 4.0  # of a delay, in rush hour; where it is more, the search undoes the change
_DRIVE_TIE_BREAK = 1e-3  # a stop that fits into a wait costs the same however far away it is


class Place(NamedTuple):
    """In front of a position, or nowhere if that is 0."""

    position: int
    second: int  # the position in front of which the other half of a pair goes
    reload: int


class _Search(NamedTuple):
    stop: int
    route: int
    least: float  # that any place costs, but for its detour and its effect on the peaks
    is_thorough: bool


@inlined
def insertion(
    problem: Problem, solution: Solution, alone: Indices, route: int, place: Place
) -> Splice:
    if problem.has_extras:
        return _insertion(problem, solution, alone[0], route, place)
    return Splice(route, place.position, place.position, alone)


@helper
def _insertion(problem: Problem, solution: Solution, stop: int, route: int, place: Place) -> Splice:
    stops, partner, resume = solution.scratch.stops, problem.nodes[stop].partner, place.position
    count = int(place.reload == _RELOAD_BEFORE)
    stops[0] = RELOAD
    stops[count], count = stop, count + 1
    if partner != NOWHERE:
        resume = place.second
        for position in range(place.position, resume):
            stops[count], count = solution.paths[route, position].node, count + 1
        stops[count], count = partner, count + 1
    stops[count] = RELOAD
    return Splice(route, place.position, resume, stops[: count + (place.reload == _RELOAD_AFTER)])


@helper
def best_place(
    problem: Problem,
    solution: Solution,
    stop: int,
    route: int,
    hint: int,
    lowest: float,
    is_thorough: bool,
) -> tuple[float, Place]:
    """The best that costs less than `lowest`. A pair is placed by its first stop."""
    node, courier, totals = problem.nodes[stop], problem.couriers[route], solution.routes[route]
    is_pair, chosen = node.partner != NOWHERE, Place(0, 0, _SAME_TRIP)
    stops = totals.size + 2 - totals.trips + is_pair
    if problem.forbidden[stop, route] or stops > courier.max_stops:
        return lowest, chosen
    least, service = courier_penalty(node, route) + courier.fixed * (totals.size == 0), node.service
    if is_pair:
        least += courier_penalty(problem.nodes[node.partner], route)
        service += problem.nodes[node.partner].service
    if problem.extras.holds.shape[1] == 0:
        least += overload_cost(problem, totals.excess, totals.load + node.demand - courier.capacity)
    # As on a plain day, service that fills a wait is credited, and driving that fills one is not.
    filled = min(totals.waiting, service)
    least += courier.per_minute * (service - filled) - problem.prices.wait * filled
    search = _Search(stop, route, least, is_thorough)
    if least >= lowest or (service > totals.room and not (is_thorough or clock.has_rush(problem))):
        return lowest, chosen
    if totals.suffix_from > 1:
        look_ahead(problem, solution, route, 1)
    may_reload = totals.size > 0 and totals.trips < courier.max_trips
    for reload in range(3 if may_reload else 1):
        for turn in range(int(hint == 0 or reload != _SAME_TRIP), totals.size + 2):
            position = turn or hint  # the hint comes first, so that most others are dismissed
            detour = _detour(problem, solution, search, position, reload)
            if not _is_worth_it(problem, search, detour, lowest) or (turn == hint and not reload):
                continue
            place = Place(position, position, reload)
            if is_pair:
                cost, place = _pair_cost(problem, solution, search, place, lowest)
            else:
                cost = _cost(problem, solution, search, place, detour, lowest)
            may_blink = chosen.position > 0 and not is_thorough
            if cost < lowest and not (may_blink and uniform(solution.scratch.rng) < BLINK_CHANCE):
                lowest, chosen = cost, place
    return lowest, chosen


@inlined
def _is_worth_it(problem: Problem, search: _Search, detour: float, ceiling: float) -> bool:
    if problem.prices.common_leg > 0.0:
        return detour < math.inf
    return bool(search.least + problem.couriers[search.route].drive_price * detour < ceiling)


@inlined
def _detour(
    problem: Problem, solution: Solution, search: _Search, position: int, reload: int
) -> float:
    """Infinite where the reload would leave a trip empty."""
    path, travel, stop = solution.paths[search.route], problem.travel, search.stop
    before, after, depot = path[position - 1].node, path[position], path[0].node
    there, onward = travel[before, stop], travel[stop, after.node]
    if reload == _RELOAD_BEFORE:
        there = math.inf if before == depot else travel[before, depot] + travel[depot, stop]
    elif reload == _RELOAD_AFTER:
        is_last = is_depot(problem, after.node)
        onward = math.inf if is_last else travel[stop, depot] + travel[depot, after.node]
    partner = problem.nodes[stop].partner
    if partner != NOWHERE and search.is_thorough:  # the way on may be open only by the other half
        onward = min(onward, travel[stop, partner] + travel[partner, after.node])
    return float(there + onward - after.leg)


@inlined
def _cost(
    problem: Problem,
    solution: Solution,
    search: _Search,
    place: Place,
    detour: float,
    ceiling: float,
) -> float:
    """Only the choice of a place rests on this. A change is kept or not on its exact cost."""
    stop, route, rules, prices = search.stop, search.route, problem.rules, problem.prices
    node, courier, totals = problem.nodes[stop], problem.couriers[route], solution.routes[route]
    cost: float = search.least
    is_held_up, steady = False, is_steady(problem, route)
    # A new trip also takes its ready time away from the one that it is split off.
    is_trusted = not search.is_thorough or (steady and place.reload == _SAME_TRIP)
    if place.reload == _SAME_TRIP:
        start = solution.paths[route, place.position - 1].trip_from
        held_up = node.ready - solution.states[route, start].start
        is_held_up, slack = held_up > 0.0, solution.outlooks[route, start + 1].slack
        cost += added_overload(
            problem, route, solution.scratch.peaks[route, place.position - 1], stop
        )
        if cost == math.inf or (
            rules.hard_deadlines and is_trusted and held_up > slack + TOLERANCE
        ):
            return math.inf
    reloading = problem.nodes[courier.depot].service * (place.reload != _SAME_TRIP)
    there, driven = _in_real_minutes(problem, solution, search, place, detour)
    there += reloading * (place.reload == _RELOAD_BEFORE)
    effect = guess(problem, solution, stop, route, place.position, there, driven + reloading)
    is_too_late = rules.hard_deadlines and effect.late > TOLERANCE
    if is_trusted and (is_too_late or effect.overtime > TOLERANCE + most_freed(courier)):
        return math.inf
    is_sure = not (place.reload or is_held_up or clock.has_gaps(problem))
    duty = totals.duty + driven + reloading + node.service + effect.wait
    if not steady:
        spare = min(-effect.overtime, courier.max_duty - duty) - most_freed(courier)
        is_sure &= not rules.hard_deadlines and spare > _MOST_GROWTH * abs(effect.delay)
    elif is_sure and overwork(problem, route, duty) > TOLERANCE:
        if rules.hard_deadlines or not is_flexible(courier):
            return math.inf
        is_sure = False  # leaving later may keep the limit, at the price of lateness
    wait = max(effect.wait, -node.service) + min(totals.waiting, node.service)
    cost += (prices.drive + courier.per_minute) * driven + prices.late * effect.late
    cost += (prices.wait + courier.per_minute) * (wait + reloading) + effect.off_time
    cost += unfairness(problem, duty) - unfairness(problem, totals.duty)
    cost += _side_costs(problem, solution, search, place, detour)
    if not cost < ceiling or (is_sure and not search.is_thorough):
        return float(cost)
    added = _priced(problem, solution, search, place)
    # The price knows no reward for legs, and compares usual times at the earliest departure.
    misleads = prices.common_leg > 0.0 or (rules.has_usual_times and needs_search(problem, route))
    return cost if misleads and added < math.inf else max(cost, added)


@inlined
def _in_real_minutes(
    problem: Problem, solution: Solution, search: _Search, place: Place, detour: float
) -> tuple[float, float]:
    """The way to the stop, and the detour, at the courier's speed and in that hour's traffic."""
    stop, route, travel = search.stop, search.route, problem.travel
    path, node = solution.paths[route], problem.nodes[stop]
    before, old = path[place.position - 1].node, path[place.position].leg
    there, now = travel[before, stop], solution.states[route, place.position - 1].clock
    if place.reload == _RELOAD_BEFORE:
        there = travel[before, path[0].node] + travel[path[0].node, stop]
    minutes = clock.driving(problem, route, now, there)
    if not clock.has_rush(problem):
        return minutes, detour * problem.couriers[route].pace
    left = max(now + minutes, node.earliest) + node.service
    onward = clock.driving(problem, route, left, detour + old - there)
    return minutes, minutes + onward - clock.driving(problem, route, now, old)


@inlined
def _side_costs(
    problem: Problem, solution: Solution, search: _Search, place: Place, detour: float
) -> float:
    """Of the kilometres, less any reward for legs of the master plan."""
    stop, courier, path = search.stop, problem.couriers[search.route], solution.paths[search.route]
    before, after, cost = path[place.position - 1].node, path[place.position].node, 0.0
    kilometres = problem.extras.kilometres
    if len(kilometres):
        origin = courier.depot if place.reload == _RELOAD_BEFORE else before
        added = kilometres[before, origin] + kilometres[origin, stop] - kilometres[before, after]
        if place.reload == _RELOAD_AFTER:
            added += kilometres[stop, courier.depot] + kilometres[courier.depot, after]
        else:
            added += kilometres[stop, after]
        cost = courier.per_km * added
    if problem.prices.common_leg > 0.0 and place.reload == _SAME_TRIP:
        cost -= problem.prices.common_leg * common_legs(problem, before, stop, after)
    return float(cost + _DRIVE_TIE_BREAK * courier.drive_price * detour * search.is_thorough)


@inlined
def common_legs(problem: Problem, before: int, stop: int, after: int) -> float:
    """The minutes on legs of the master plan that a stop between these two adds."""
    travel, successor = problem.travel, problem.nodes[before].successor
    gained = travel[before, stop] if successor == stop else 0.0
    gained += travel[stop, after] if problem.nodes[stop].successor == after else 0.0
    return float(gained - (travel[before, after] if successor == after else 0.0))


@inlined
def _priced(problem: Problem, solution: Solution, search: _Search, place: Place) -> float:
    splice = _insertion(problem, solution, search.stop, search.route, place)
    return price(problem, solution, splice, math.inf)


@inlined
def _pair_cost(
    problem: Problem,
    solution: Solution,
    search: _Search,
    place: Place,
    ceiling: float,
) -> tuple[float, Place]:
    """With the first stop at this place, the route is walked on to the best one for the second."""
    route, here, travel, prices = search.route, search.stop, problem.travel, problem.prices
    path, states, courier = solution.paths[route], solution.states[route], problem.couriers[route]
    second, chosen = problem.nodes[here].partner, place
    if place.reload != _SAME_TRIP:  # as a trip of its own
        beside = path[place.position - (place.reload == _RELOAD_AFTER)].node
        is_between = is_depot(problem, beside)
        return (_priced(problem, solution, search, place) if is_between else math.inf), place
    most_late = TOLERANCE if problem.rules.hard_deadlines else math.inf
    is_trusted = is_steady(problem, route) or not search.is_thorough
    state, lowest, overload = recall(states[place.position - 1]), ceiling, 0.0
    state = step(problem, route, state, here, travel[path[place.position - 1].node, here], 0.0)
    detour = travel[path[place.position - 1].node, here] - path[place.position].leg
    for position in range(place.position, solution.routes[route].size + 2):
        peaks, after = solution.scratch.peaks[route, position - 1], path[position].node
        overload = max(overload, overload_on_leg(problem, route, peaks, search.stop))
        if (state.late > most_late and is_trusted) or not search.least + overload < lowest:
            break
        both = detour + travel[here, second] + travel[second, after]
        cost = search.least + overload + courier.drive_price * both
        if cost < lowest:
            done = step(problem, route, state, second, travel[here, second], 0.0)
            old, ahead = states[position - 1], solution.outlooks[route, position]
            delay = done.clock + clock.driving(problem, route, done.clock, travel[second, after])
            delay -= old.clock + clock.driving(problem, route, old.clock, path[position].leg)
            late = done.late - old.late + ahead.late_rate * delay + max(delay - ahead.slack, 0.0)
            cost += prices.late * late
            if cost < lowest and (late <= most_late or not is_trusted):
                trial = Place(place.position, position, _SAME_TRIP)
                cost = max(cost, _priced(problem, solution, search, trial))
                if cost < lowest:
                    lowest, chosen = cost, trial
        if is_depot(problem, after):
            break
        state = step(problem, route, state, after, travel[here, after], 0.0)
        detour += travel[here, after] - path[position + 1].leg
        here = after
    return lowest, chosen
