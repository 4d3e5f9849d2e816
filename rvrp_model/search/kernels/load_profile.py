"""What a route with extras carries, and all else of it that does not depend on the clock."""

from typing import NamedTuple

from rvrp_model.problem import TOLERANCE
from rvrp_model.search.kernels.jit import helper, inlined
from rvrp_model.search.kernels.records import NOWHERE, Problem, Records
from rvrp_model.search.kernels.worst_load import overload_cost

_RELOAD_TIE_BREAK = 1e-4  # minutes, so that none is made just to pass a wait


class LoadProfile(NamedTuple):
    is_sound: bool  # in its pairs, skills and counts
    trips: int
    excess: float
    cost: float
    busy: float  # no departure gives a shorter duty


@inlined
def is_depot(problem: Problem, node: int) -> bool:
    """Or an end. Among a route's stops it is a reload."""
    return problem.has_extras and node >= len(problem.forbidden)


@inlined
def mark_trips(problem: Problem, path: Records) -> None:
    start, path[0].ready, path[0].trip_from = 0, 0.0, 0
    for position in range(1, len(path)):
        here = path[position]
        start = position if is_depot(problem, here.node) else start
        here.ready, here.trip_from = 0.0, start
        path[start].ready = max(path[start].ready, problem.nodes[here.node].ready)


@helper
def load_profile(problem: Problem, route: int, path: Records, peaks: Records) -> LoadProfile:
    """For a path from its depot to its end. It fills in the path's marks, and any `peaks`."""
    courier, extras = problem.couriers[route], problem.extras
    if extras.has_trips:
        mark_trips(problem, path)
    is_sound, trips, start, open_pairs = path[0].ready <= courier.ready_by + TOLERANCE, 0, 0, 0
    driven = kilometres = service = load = excess = 0.0
    for position in range(1, len(path)):
        here = path[position]
        here.driven = driven = driven + here.leg
        if len(extras.kilometres):
            kilometres += extras.kilometres[path[position - 1].node, here.node]
        if is_depot(problem, here.node):
            excess += _excess(problem, route, path[start:position], peaks[start:position])
            is_sound, trips, start = is_sound and open_pairs == 0, trips + 1, position
            continue
        node = problem.nodes[here.node]
        service, load = service + node.service, load + node.demand
        is_sound &= not problem.forbidden[here.node, route]
        if extras.has_pairs and node.partner != NOWHERE:
            open_pairs += 1 - 2 * node.is_second
            is_sound &= not node.is_second or _holds(path[start:position], node.partner)
    if extras.holds.shape[1] == 0 and load > courier.capacity + TOLERANCE:
        excess = load - courier.capacity
    is_sound &= trips <= courier.max_trips and len(path) - 1 - trips <= courier.max_stops
    reloading = (trips - 1) * problem.nodes[courier.depot].service
    cost = courier.fixed * (len(path) > 2) + courier.per_km * kilometres
    cost += problem.prices.wait * reloading + _RELOAD_TIE_BREAK * (trips - 1)
    busy = driven * courier.pace * extras.least_factor + service + reloading
    return LoadProfile(is_sound, trips, excess, cost, busy)


@inlined
def _holds(trip: Records, stop: int) -> bool:
    position = len(trip) - 1
    while position > 0 and trip[position].node != stop:
        position -= 1
    return position > 0


@inlined
def _excess(problem: Problem, route: int, trip: Records, peaks: Records) -> float:
    """Of the highest load in a trip, which begins with its depot."""
    goods, excess = problem.extras.goods, 0.0
    for kind in range(goods.shape[1]):
        loaded = change = rise = 0.0
        for position in range(len(trip)):
            own = goods[trip[position].node, kind]
            loaded, change = loaded + own.loaded, change + own.change
            rise = max(rise, change)
            if len(peaks):
                peaks[position, kind].load, peaks[position, kind].before = change, rise
        highest = 0.0
        for position in range(len(peaks) - 1, -1, -1):
            peak = peaks[position, kind]
            peak.load, peak.before = peak.load + loaded, peak.before + loaded
            peak.after = highest = max(highest, peak.load)
        excess += over(problem.extras.holds[route, kind], loaded + rise)
    return excess


@inlined
def over(hold: Records, load: float) -> float:
    return float(hold.weight * (load - hold.capacity)) if load > hold.capacity + TOLERANCE else 0.0


@inlined
def added_overload(problem: Problem, route: int, peaks: Records, stop: int) -> float:
    """The price of what a stop adds to the excess, right after the position that has these peaks:
    its goods are on board up to there, and its pick-up from there on."""
    added = 0.0
    for kind in range(len(peaks)):
        peak, own = peaks[kind], problem.extras.goods[stop, kind]
        hold = problem.extras.holds[route, kind]
        added += over(hold, own.loaded + max(peak.before, peak.after + own.change))
        added -= over(hold, max(peak.before, peak.after))
    return overload_cost(problem, 0.0, added)


@inlined
def overload_on_leg(problem: Problem, route: int, peaks: Records, stop: int) -> float:
    """The least price of carrying a stop's pick-up onward from the position with these peaks."""
    added = 0.0
    for kind in range(len(peaks)):
        peak, own = peaks[kind], problem.extras.goods[stop, kind]
        hold = problem.extras.holds[route, kind]
        highest = max(peak.before, peak.after)
        added += over(hold, max(highest, peak.load + own.loaded + own.change)) - over(hold, highest)
    return overload_cost(problem, 0.0, added)
