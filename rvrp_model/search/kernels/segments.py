"""Estimating a splice's times from summaries of the route before it and after it.

A prefix sums up a route from its depot to a position, and a suffix from a position to its end.
Neither depends on the other part, so a splice spoils only those that reach across it, and they are
mended when they are next asked for. Joining them is exact for a route that `is_steady`, but for
usual times and margins. An estimate only chooses: the evaluator decides whether a change is kept.
"""

import math
from typing import NamedTuple

from rvrp_model.problem import TOLERANCE, Indices
from rvrp_model.search.kernels import breaks, clock
from rvrp_model.search.kernels.departure import is_flexible
from rvrp_model.search.kernels.evaluator import ROUNDING, first_departure, time_penalty
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.loads import is_depot
from rvrp_model.search.kernels.records import NOWHERE, Problem, Records
from rvrp_model.search.kernels.solution import Solution
from rvrp_model.search.kernels.splice import node_of


class Prefix(NamedTuple):
    clock: float  # on leaving the position, from the first departure
    busy: float  # the minutes that are no waiting
    leave_by: float  # the last departure that adds no lateness
    late: float
    owed: float  # of the break


class Estimate(NamedTuple):
    overrun: float  # minutes past the hard limits; negative if there is slack
    late: float  # these two are what the splice adds
    off_time: float
    waiting: float  # these are the whole route's
    duty: float
    best_departure: float  # the first with the least waiting
    last_departure: float  # that adds no lateness


@inlined
def _recall(own: Records) -> Prefix:
    return Prefix(own.clock, own.busy, own.leave_by, own.late, own.owed)


@inlined
def _leaving(courier: Records, ready: float) -> Prefix:
    first = first_departure(courier, ready)
    owed = breaks.owed_on_leaving(courier, first)
    return Prefix(first, 0.0, max(courier.leave_by, first), 0.0, owed)


@inlined
def _extended(
    problem: Problem,
    courier: Records,
    departure: float,
    head: Prefix,
    stop: int,
    leg: float,
    ready: float,
) -> Prefix:
    """The prefix with one more stop. `departure` is the likely one, which places the break."""
    node, minutes = problem.nodes[stop], clock.driving(problem, head.clock, leg * courier.pace)
    arrival, busy, owed = head.clock + minutes, head.busy + minutes, head.owed
    start = max(arrival, max(node.earliest, ready))
    if owed > 0.0:
        opens, closes = breaks.window(courier, departure)
        rested = max(arrival, opens) + owed
        if breaks.is_taken(rested, start, node.service, closes):
            start, busy, owed = max(start, rested), busy + owed, 0.0
    start = clock.opening(problem, stop, start)
    overdue = start - node.latest
    late = head.late + node.late_weight * overdue if overdue > ROUNDING else head.late
    leave_by = min(head.leave_by, max(node.latest, start) - busy)
    return Prefix(start + node.service, busy + node.service, leave_by, late, owed)


@helper
def _mend(problem: Problem, solution: Solution, route: int, last: int, first: int) -> None:
    """Bring the prefixes up to date to the position `last`, and the suffixes back to `first`."""
    courier, totals, mark = problem.couriers[route], solution.routes[route], solution.marks[route]
    path, prefixes = solution.paths[route], solution.prefixes[route]
    if mark.prefixes <= last:
        head = _leaving(courier, path[0].ready)
        if mark.prefixes > 0:
            head = _recall(prefixes[mark.prefixes - 1])
        for position in range(max(mark.prefixes, 0), last + 1):
            here, own = path[position], prefixes[position]
            if position > 0:
                stop, leg, ready = here.node, here.leg, here.ready
                head = _extended(problem, courier, totals.departure, head, stop, leg, ready)
            own.clock, own.busy, own.leave_by, own.late, own.owed = head
        mark.prefixes = last + 1

    suffixes, end = solution.suffixes[route], totals.size + 1
    if mark.suffixes == 0:
        own, mark.suffixes = suffixes[0], 1
        own.latest, own.hard, own.busy, own.finish = math.inf, courier.shift_end, 0.0, -math.inf
    known, pause = suffixes[mark.suffixes - 1], breaks.window(courier, totals.departure)[1]
    rest = courier.break_minutes
    latest, hard, busy, finish = known.latest, known.hard, known.busy, known.finish
    for count in range(max(mark.suffixes, 1), end - first + 1):
        here, following = path[end - count], path[end - count + 1]
        node, way = problem.nodes[here.node], following.leg * courier.pace
        opens, own = max(node.earliest, here.ready), suffixes[count]
        due = pause - problem.nodes[following.node].service if count > 1 else pause
        hard = _last_start(problem, here.node, hard, way, due, pause, rest)
        if problem.rules.hard_deadlines:
            latest = hard = max(min(hard, node.latest), opens)
        else:
            latest = _last_start(problem, here.node, latest, way, due, pause, rest)
            latest = max(min(latest, node.latest), opens)
        busy += node.service + way
        finish = max(finish, opens + busy)
        own.latest, own.hard, own.busy, own.finish = latest, hard, busy, finish
    mark.suffixes = max(mark.suffixes, end - first + 1)


@inlined
def _last_start(
    problem: Problem,
    stop: int,
    next_start: float,
    way: float,
    due: float,
    pause: float,
    rest: float,
) -> float:
    """The last start of a stop that still allows a start of the next.

    The break lies between them if the next starts after it is `due`, unless the latest break,
    at `pause`, is over before this stop is done.
    """
    leaves = clock.last_leaving(problem, next_start, way)
    if next_start > due and leaves <= pause + rest:
        leaves -= rest
    return clock.closing(problem, stop, leaves - problem.nodes[stop].service)


@inlined
def mend(problem: Problem, solution: Solution, route: int, last: int, first: int) -> None:
    mark = solution.marks[route]
    if mark.prefixes <= last or mark.suffixes <= solution.routes[route].size + 1 - first:
        _mend(problem, solution, route, last, first)


@inlined
def estimate(
    problem: Problem,
    solution: Solution,
    route: int,
    first: int,
    resume: int,
    stops: Indices,
    most_late: float,
) -> Estimate:
    """Estimate a splice. It stops early where that adds more lateness than `most_late`."""
    courier, totals, rules = problem.couriers[route], solution.routes[route], problem.rules
    path, prefixes, departure = solution.paths[route], solution.prefixes[route], totals.departure
    mend(problem, solution, route, resume - 1, resume)
    origin, ready, old = first - 1, 0.0, prefixes[resume - 1]
    head = _recall(prefixes[origin])
    if rules.has_ready_times:
        origin, ready, head = _held_for_goods(problem, solution, route, first, stops)
    here, overrun, off_time = path[origin].node + 0, -math.inf, 0.0
    for index in range(origin + 1 - first, len(stops)):
        stop = node_of(problem, courier, path[first + index].node if index < 0 else stops[index])
        node = problem.nodes[stop]  # its own row of the matrix is the one in the cache
        leg = problem.travel[stop, here] if rules.is_symmetric else problem.travel[here, stop]
        held = ready if stop == courier.depot else 0.0
        head, here = _extended(problem, courier, departure, head, stop, leg, held), stop
        if rules.hard_deadlines:
            overrun = max(overrun, head.clock - node.service - node.latest)
        if head.late - old.late > most_late:
            return Estimate(max(overrun, 0.0), head.late - old.late, 0.0, 0.0, 0.0, 0.0, 0.0)
        if rules.has_usual_times and totals.size > 0:
            off_time += time_penalty(node, max(head.clock, departure + head.busy) - node.service)
            off_time -= solution.where[stop].off_time * (solution.where[stop].route != NOWHERE)

    following, tail = path[resume], solution.suffixes[route, totals.size + 1 - resume]
    leg = problem.travel[here, following.node]
    arrival, busy = _reach(problem, courier, departure, head, following, leg)
    before, old_busy = _reach(problem, courier, departure, _recall(old), following, following.leg)
    late, overrun = head.late - old.late, max(overrun, arrival - tail.hard)
    if max(arrival, before) > tail.latest + ROUNDING and not rules.hard_deadlines:
        least = arrival - max(before, tail.latest)
        if late + least <= most_late and arrival != before:
            passed_on = _passed_on(problem, solution, route, resume, before, arrival)
            least = max(least, passed_on) if least > 0.0 else passed_on
        late += least
    if rules.has_usual_times:
        delay = max(arrival, departure + busy) - max(before, departure + old_busy)
        off_time += solution.where[following.node].time_rate * delay

    finish, whole = max(arrival + tail.busy, tail.finish), busy + tail.busy
    last = min(head.leave_by, max(min(tail.latest, tail.hard), arrival) - busy)
    best = min(last, finish - whole)
    most_busy = courier.max_work * (2.0 if breaks.has_break(courier) else 1.0)
    overrun = max(overrun, whole - most_busy - courier.break_minutes)
    if finish - best > courier.max_duty + TOLERANCE:
        put_off = finish - best - courier.max_duty
        if is_flexible(courier) and not rules.hard_deadlines and whole <= courier.max_duty:
            late, best, last = late + put_off, best + put_off, best + put_off
        else:
            overrun = max(overrun, put_off)
    return Estimate(overrun, late, off_time, finish - whole - best, finish - best, best, last)


@inlined
def _reach(
    problem: Problem, courier: Records, departure: float, head: Prefix, there: Records, leg: float
) -> tuple[float, float]:
    """When a prefix is ready to start the position `there`, and its busy minutes until then."""
    minutes = clock.driving(problem, head.clock, leg * courier.pace)
    if head.owed > 0.0:
        node = problem.nodes[there.node]
        start = max(head.clock + minutes, max(node.earliest, there.ready))
        if start + node.service > breaks.window(courier, departure)[1]:
            minutes += head.owed
    return head.clock + minutes, head.busy + minutes


@inlined
def _held_for_goods(
    problem: Problem, solution: Solution, route: int, first: int, stops: Indices
) -> tuple[int, float, Prefix]:
    """The position to walk on from, when the stops' goods are ready, and the prefix there.

    Goods that are ready later than the rest of their trip's hold that trip at the depot.
    """
    path, courier, ready = solution.paths[route], problem.couriers[route], 0.0
    for stop in stops:
        ready = max(ready, problem.nodes[node_of(problem, courier, stop)].ready)
    origin = first - 1
    if len(stops) and node_of(problem, courier, stops[0]) != courier.depot:
        while not is_depot(problem, path[origin].node):
            origin -= 1
        if ready <= path[origin].ready:
            origin = first - 1
        elif origin == 0:
            return origin, ready, _leaving(courier, ready)
        else:
            origin -= 1
    return origin, ready, _recall(solution.prefixes[route, origin])


@helper
def _passed_on(
    problem: Problem, solution: Solution, route: int, resume: int, before: float, now: float
) -> float:
    """The lateness added from a position on, if the courier arrives there `now` and not
    `before`.
    """
    path, end, late = solution.paths[route], solution.routes[route].size + 1, 0.0
    for position in range(resume, end):
        node = problem.nodes[path[position].node]
        opens = max(node.earliest, path[position].ready)
        now, before = max(now, opens), max(before, opens)
        if now == before or max(now, before) <= solution.suffixes[route, end - position].latest:
            break
        late += node.late_weight * (max(now - node.latest, 0.0) - max(before - node.latest, 0.0))
        minutes = node.service + path[position + 1].leg * problem.couriers[route].pace
        now, before = now + minutes, before + minutes
    return late


@helper
def estimate_apart(
    problem: Problem,
    solution: Solution,
    route: int,
    first: int,
    resume: int,
    stops: Indices,
    most_late: float,
) -> Estimate:
    """`estimate`, for callers that do not repay a copy of its code."""
    return estimate(problem, solution, route, first, resume, stops, most_late)


@inlined
def estimated(problem: Problem, solution: Solution, route: int) -> Records:
    """The route's mark, with the estimates for the route as it is."""
    mark = solution.marks[route]
    if not mark.is_estimated:
        at = min(max(mark.prefixes, 1), solution.routes[route].size + 1)
        found = estimate_apart(problem, solution, route, at, at, solution.stops[:0], math.inf)
        mark.waiting, mark.duty, mark.is_estimated = found.waiting, found.duty, True
        mark.best_departure, mark.last_departure = found.best_departure, found.last_departure
    return mark
