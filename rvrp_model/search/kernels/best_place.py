"""The best place for a stop or a pair in some routes. Every insertion goes through here.

Most places are dismissed on their detour, and most others on an estimate. How many of the rest the
evaluator prices depends on the mode.
"""

import math

from rvrp_model.problem import RELOAD, TOLERANCE, Floats, Indices
from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.appraisal import SHORT_ROUTE, appraise, unfairness, value
from rvrp_model.search.kernels.departure import EXACT, GUESS, ROUGH, is_steady, needs_search
from rvrp_model.search.kernels.evaluator import courier_penalty
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.loads import above, added_excess, depends_on_order, is_depot
from rvrp_model.search.kernels.records import NEVER, NO_WAY, NOWHERE, Problem, Records
from rvrp_model.search.kernels.rng import uniform
from rvrp_model.search.kernels.segments import estimate, estimated, mend
from rvrp_model.search.kernels.solution import Solution
from rvrp_model.search.kernels.splice import reload_price, splice

# QUICK trusts the estimates. VERIFIED gives only feasible places. THOROUGH overlooks none, and
# prices each in full. CHEAPEST does so exactly, and has no element of chance.
QUICK, VERIFIED, THOROUGH, CHEAPEST = range(4)
TIE = 1e-6
_SAME_TRIP, _RELOAD_BEFORE, _RELOAD_AFTER = range(3)
_FEW_STOPS, _LONG_ROUTE = 6, 24
_BLINK_CHANCE = 0.01  # that a better place is overlooked
_DRIVE_TIE_BREAK = 1e-3  # a stop that fits into a wait costs the same however far away it is


@inlined
def stops_of(
    problem: Problem,
    solution: Solution,
    stop: int,
    route: int,
    position: int,
    resume: int,
    reload: int,
) -> int:
    """Write the stops of the splice that inserts a stop in front of `position`, and count them.

    The other half of a pair goes in front of `resume`.
    """
    stops, partner = solution.stops, problem.nodes[stop].partner
    stops[0], count = RELOAD, 2 if reload == _RELOAD_BEFORE else 1
    stops[count - 1] = stop
    if partner != NOWHERE:
        for between in range(position, resume):
            stops[count], count = solution.paths[route, between].node, count + 1
        stops[count], count = partner, count + 1
    stops[count] = RELOAD
    return count + 1 if reload == _RELOAD_AFTER else count


@inlined
def only(solution: Solution, route: int) -> int:
    """Make all of this route the one candidate, and return their number."""
    mark, solution.candidates[0] = solution.marks[route], route
    mark.nearest, mark.lowest, mark.highest = 0, 0, solution.routes[route].size + 1
    return 1


@helper
def best_place(
    problem: Problem, solution: Solution, stop: int, candidates: int, budget: float, mode: int
) -> tuple[float, int, int, int, int, bool]:
    """Scan the first so many `candidates`. A pair is placed by its first stop.

    Returns the cost, or NEVER; the route, position, resume and reload for `stops_of`; and whether
    the cost is final. It may not be in the mode CHEAPEST, which leaves what is estimated at the
    `budget` or more unpriced. QUICK ignores places that add more than that to the lower bound.
    """
    rules, prices, status = problem.rules, problem.prices, solution.status[0]
    node, travel = problem.nodes[stop], problem.travel
    is_pair, is_thorough = node.partner != NOWHERE, mode >= THOROUGH
    second = node.partner if is_pair else stop
    other = problem.nodes[node.partner if is_pair else problem.couriers[0].depot]
    service, demand = node.service + other.service * is_pair, node.demand + other.demand
    is_summed = rules.has_cargo and not (depends_on_order(problem) or is_pair)
    limit = budget if mode == QUICK else NEVER
    lowest, is_final = NEVER, True
    best_route, best_position, best_resume, best_reload = NOWHERE, 0, 0, _SAME_TRIP
    for candidate in range(candidates):
        route = solution.candidates[candidate]
        courier, totals = problem.couriers[route], solution.routes[route]
        more = max(above(totals.load + demand, courier.capacity) - totals.excess, 0.0)
        overload = status.overload_price * more
        fee = courier.per_minute * service + (courier.fixed if totals.size == 0 else 0.0)
        if rules.has_habits:
            fee += courier_penalty(node, route) + courier_penalty(other, route)
        is_full = totals.size - totals.reloads + 1 + is_pair > courier.max_stops
        if fee + overload >= limit or is_full or problem.forbidden[stop, route]:
            continue
        if is_summed:  # the load is then the same at every position
            more, unmet = added_excess(problem, solution, route, 1, 1, stop, courier.depot)
            overload = status.overload_price * more + prices.unmet * unmet
            if fee + overload >= limit:
                continue
        # The search credits service that fills a wait, but not driving: most waits are only the
        # gaps of the other loose stops, and would otherwise draw stops from far away.
        wait_price, credit, waiting, duty = prices.wait + courier.per_minute, 0.0, 0.0, 0.0
        if fee + overload - wait_price * service >= lowest and not is_thorough:
            continue
        if rules.has_clock and (wait_price > 0.0 or prices.unfair > 0.0):
            now = estimated(problem, solution, route)
            waiting, duty = now.waiting, now.duty
            credit = wait_price * (waiting if is_thorough else min(waiting, service))
        path, depot, end = solution.paths[route], courier.depot, totals.size + 2
        steady = is_steady(problem, courier)
        is_simple = steady and not (_has_limits(courier) or rules.has_ready_times)
        may_reload = totals.size > 0 and totals.reloads + 1 < courier.max_trips
        may_reload = may_reload and (is_thorough or rules.has_cargo or rules.has_ready_times)

        per_price = 1.0 / courier.drive_price
        has_hint = solution.marks[route].nearest > 0 and totals.size > _FEW_STOPS
        mark, is_long = solution.marks[route], totals.size > _LONG_ROUTE
        for lap in range(0 if has_hint else 1, 2 + 2 * may_reload):
            # The nearest comes first, so that most other positions are dismissed on their detour.
            reload, position, stop_at = max(lap - 1, 0), 0, end
            if lap == 0:
                position, stop_at = mark.nearest - 1, min(mark.nearest + 2, end)
            elif lap == 1 and is_long:
                position, stop_at = max(mark.lowest, 0), min(mark.highest + 1, end)
            into = depot if reload == _RELOAD_BEFORE else stop
            out_of = depot if reload == _RELOAD_AFTER else stop
            inward = travel[into] if rules.is_symmetric else travel[:, into]
            outward, via = travel[out_of], travel[into, stop] + travel[stop, out_of]
            least = fee + overload + (reload_price(problem, courier) if reload else 0.0)
            while True:
                longest = min(lowest + credit, limit) - least
                if not is_thorough:
                    longest = longest * per_price - via
                elif is_pair or reload or prices.common_leg > 0.0:
                    longest = math.inf
                else:
                    longest = max(longest / courier.leg_price, 0.0)
                position, detour = _next_within(
                    path, inward, outward, position + 1, stop_at, longest
                )
                if position >= stop_at:
                    break
                begins = is_depot(problem, path[position - 1].node)
                ends = is_depot(problem, path[position].node)
                if reload:  # no trip may be empty, and a pair takes no other stops to a new one
                    is_bare = begins if reload == _RELOAD_BEFORE else ends
                    if is_bare or (is_pair and not (begins or ends)):
                        continue
                elif rules.has_clock and not is_thorough:
                    mend(problem, solution, route, position - 1, position)
                    most = TOLERANCE
                    if not rules.hard_deadlines:
                        most += (min(lowest, limit) + credit - least) / status.late_price
                    there, onward = inward[path[position - 1].node], outward[path[position].node]
                    skips = _too_late(problem, solution, stop, route, position, there, onward, most)
                    if skips > 0:
                        position += skips - 1
                        continue
                splits = reload > 0 and not (begins or ends)

                for resume in range(position, end if is_pair and not reload else position + 1):
                    if resume > position and is_depot(problem, path[resume - 1].node):
                        break
                    driven = detour + via
                    if is_pair:
                        driven = _added(travel, path, position, resume, stop, second, reload)
                    cost = least + courier.leg_price * driven
                    if len(problem.kilometres):
                        km = _added(
                            problem.kilometres, path, position, resume, stop, second, reload
                        )
                        if totals.km + km > courier.max_km + TOLERANCE:
                            continue
                        cost += courier.per_km * km
                    bias = 0.0
                    if mode == CHEAPEST:
                        bias = _bias(problem, path, stop, position, driven, is_pair or reload > 0)
                    if not (cost + bias - credit < lowest or (is_thorough and driven < 0.0)):
                        continue
                    is_weighed = not reload or (splits and not is_thorough)
                    if rules.has_cargo and is_weighed and not is_summed:
                        last = second if is_pair else depot
                        added, unmet = added_excess(
                            problem, solution, route, position, resume, stop, last
                        )
                        if not reload:
                            cost += status.overload_price * (added - more) + prices.unmet * unmet
                        elif added + unmet == 0.0 and not rules.has_ready_times:
                            continue
                    if not (cost < limit and driven < NO_WAY / 2):
                        continue

                    count = stops_of(problem, solution, stop, route, position, resume, reload)
                    stops = solution.stops[:count]
                    is_sure = not splits if not is_thorough else is_simple and not reload
                    if rules.has_clock:
                        most_late = (lowest + credit - cost - bias) / status.late_price
                        if rules.hard_deadlines:
                            most_late = TOLERANCE / 2
                        elif is_thorough or not most_late >= 0.0:
                            most_late = math.inf
                        found = estimate(
                            problem, solution, route, position, resume, stops, most_late
                        )
                        if found.late > most_late and not rules.hard_deadlines:
                            continue
                        if found.overrun > TOLERANCE / 2:
                            may_err = is_thorough and not is_simple and lowest == NEVER
                            if not (may_err and found.overrun < _error(problem, courier, reload)):
                                continue
                        else:
                            waits = found.waiting - waiting
                            cost += wait_price * (waits if is_thorough else max(waits, -service))
                            cost += found.off_time
                            if not rules.hard_deadlines:
                                cost += status.late_price * found.late
                            if prices.unfair > 0.0:
                                cost += unfairness(problem, found.duty) - unfairness(problem, duty)
                        if is_thorough:
                            is_sure = is_sure and _is_estimate_exact(problem, courier)
                        elif mode == VERIFIED:
                            is_sure = is_sure and is_simple
                    if not cost + bias < lowest - TIE:
                        continue
                    if not is_sure and (mode != CHEAPEST or cost + bias < budget):
                        priced = _priced(problem, solution, route, position, resume, stops, mode)
                        cost, is_sure = priced if is_thorough else max(cost, priced), True
                    may_blink = best_route != NOWHERE and mode != CHEAPEST
                    if cost + bias < lowest - TIE and not (
                        may_blink and uniform(solution.rng) < _BLINK_CHANCE
                    ):
                        lowest, is_final, best_route = cost + bias, is_sure, route
                        best_position, best_resume, best_reload = position, resume, reload
    return lowest, best_route, best_position, best_resume, best_reload, is_final


@helper
def _next_within(
    path: Records, inward: Floats, outward: Floats, first: int, end: int, longest: float
) -> tuple[int, float]:
    """The first position at which the detour is under `longest`, and that detour; or `end`."""
    before = path[first - 1].node
    for position in range(first, end):
        after = path[position].node
        detour = min(inward[before] + outward[after], 2 * NO_WAY) - path[position].leg
        if detour < longest:
            return position, detour
        before = after
    return end, 0.0


@inlined
def _too_late(
    problem: Problem,
    solution: Solution,
    stop: int,
    route: int,
    position: int,
    there: float,
    onward: float,
    most_late: float,
) -> int:
    """How many positions from this one on add too much lateness, even at the best speed."""
    node, end = problem.nodes[stop], solution.routes[route].size + 1
    pace, suffixes = problem.couriers[route].pace * problem.rules.least_factor, solution.suffixes
    before, tail = solution.prefixes[route, position - 1].clock, suffixes[route, end - position]
    if before > node.latest + most_late:
        return int(end)
    start = max(before + pace * there, node.earliest)
    arrival = start + node.service + pace * onward
    bearable = max(tail.latest, before + pace * solution.paths[route, position].leg) + most_late
    if start <= node.latest + most_late and arrival <= min(bearable, tail.hard + TOLERANCE):
        return 0
    following, done = position + 1, node.earliest + node.service - most_late
    if solution.routes[route].late == 0.0:
        while following < end and suffixes[route, end - following].latest < done:
            following += 1
    return following - position


@inlined
def _added(
    matrix: Floats, path: Records, position: int, resume: int, stop: int, second: int, reload: int
) -> float:
    """The minutes or the kilometres that an insertion adds. A single stop is its own `second`."""
    depot, before, after = path[0].node, path[position - 1].node, path[resume].node
    origin = depot if reload == _RELOAD_BEFORE else before
    target = depot if reload == _RELOAD_AFTER else after
    added: float = matrix[origin, stop] + matrix[second, target]
    if reload:
        added += matrix[before, origin] + matrix[target, after]
    if resume == position:
        return float(added + matrix[stop, second] - matrix[before, after])
    following, last = path[position].node, path[resume - 1].node
    added += matrix[stop, following] + matrix[last, second]
    return float(added - matrix[before, following] - matrix[last, after])


@inlined
def _bias(
    problem: Problem, path: Records, stop: int, position: int, driven: float, is_compound: bool
) -> float:
    """What cheapest insertion adds to a cost: a tie-break, less any reward for the master's
    legs.
    """
    bias = _DRIVE_TIE_BREAK * driven
    if problem.prices.common_leg > 0.0 and not is_compound:
        before, after, travel = path[position - 1].node, path[position].node, problem.travel
        successor = problem.nodes[before].successor
        gained = travel[before, stop] if successor == stop else 0.0
        gained += travel[stop, after] if problem.nodes[stop].successor == after else 0.0
        gained -= travel[before, after] if successor == after else 0.0
        bias -= problem.prices.common_leg * gained
    return bias


@inlined
def _has_limits(courier: Records) -> bool:
    return bool(min(courier.max_duty, courier.max_work) < math.inf)


@inlined
def _error(problem: Problem, courier: Records, reload: int) -> float:
    """The most by which an estimate can overstate an overrun."""
    jumps = clock.has_rush(problem) or clock.has_gaps(problem) or breaks.has_break(courier)
    if (jumps and _has_limits(courier)) or (problem.rules.has_ready_times and reload > 0):
        return math.inf
    return 2.0 * float(courier.break_minutes)


@inlined
def _is_estimate_exact(problem: Problem, courier: Records) -> bool:
    rules = problem.rules
    return not (rules.has_margins or rules.has_usual_times or needs_search(problem, courier))


@helper
def _priced(
    problem: Problem,
    solution: Solution,
    route: int,
    position: int,
    resume: int,
    stops: Indices,
    mode: int,
) -> float:
    """What an insertion adds by the evaluator, or NEVER. It is made, and taken out again."""
    totals, status = solution.routes[route], solution.status[0]
    precision = EXACT if mode == CHEAPEST else ROUGH if mode == THOROUGH else GUESS
    insists = totals.size < SHORT_ROUTE
    if not solution.marks[route].is_appraised:
        appraise(problem, solution, route, precision, insists)
    before = value(status, totals)
    solution.spare[0] = solution.routes[route]
    splice(problem, solution, route, position, resume, stops)
    appraise(problem, solution, route, precision, insists)
    added = value(status, totals) - before if totals.is_feasible else NEVER
    between = stops[1 : 1 + resume - position]
    splice(problem, solution, route, position, position + len(stops), between)
    solution.routes[route] = solution.spare[0]
    solution.marks[route].is_appraised = True
    return min(added, NEVER)
