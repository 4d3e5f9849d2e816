"""Changing a route, and keeping its times and totals true."""

import math
from collections.abc import Sequence

from rvrp_model._kernels.jit import helper, inlined, kernel
from rvrp_model._kernels.records import NOWHERE, Problem, Solution, blank_solution
from rvrp_model._schedule import TOLERANCE


def load_routes(problem: Problem, orders: Sequence[Sequence[int]]) -> Solution:
    """Start from these orders, less each stop that would overrun its shift or its vehicle."""
    solution = blank_solution(problem)
    for route, order in enumerate(orders):
        solution.visits["node"][route, 1 : len(order) + 1] = order
        solution.routes["size"][route] = len(order)
    _keep_what_fits(problem, solution)
    return solution


@kernel
def _keep_what_fits(problem: Problem, solution: Solution) -> None:
    for route in range(len(problem.couriers)):
        courier, visits = problem.couriers[route], solution.visits[route]
        size = solution.routes[route].size
        visits[0].node = visits[size + 1].node = courier.depot
        visits[0].start = visits[0].departure = courier.shift_start
        rebuild(problem, solution, route)
        if is_feasible(problem, solution, route):
            continue
        kept, now, load = 0, courier.shift_start, 0.0
        for position in range(1, size + 1):
            stop = visits[position].node
            node = problem.nodes[stop]
            arrival = now + problem.travel[visits[kept].node, stop]
            departure = max(arrival, node.earliest) + node.service
            in_time = departure + problem.travel[stop, courier.depot] <= courier.shift_end
            if in_time and load + node.demand <= courier.capacity:
                kept, now, load = kept + 1, departure, load + node.demand
                visits[kept].node = stop
            else:
                solution.where[stop].route = NOWHERE
        visits[kept + 1].node = courier.depot
        solution.routes[route].size = kept
        rebuild(problem, solution, route)


@inlined
def is_feasible(problem: Problem, solution: Solution, route: int) -> bool:
    courier, totals = problem.couriers[route], solution.routes[route]
    in_time: bool = totals.finish <= courier.shift_end + TOLERANCE
    return in_time and totals.load <= courier.capacity + TOLERANCE


@helper
def rebuild(problem: Problem, solution: Solution, route: int) -> None:
    """Work out everything else from the route's nodes."""
    visits = solution.visits[route]
    for position in range(1, solution.routes[route].size + 2):
        visits[position].leg = problem.travel[visits[position - 1].node, visits[position].node]
    retime(problem, solution, route)


@helper
def insert(problem: Problem, solution: Solution, stop: int, route: int, position: int) -> None:
    """Put the stop in front of the visit that is now at that position."""
    visits, totals = solution.visits[route], solution.routes[route]
    for moved in range(totals.size + 1, position - 1, -1):
        visits[moved + 1].node = visits[moved].node
        visits[moved + 1].leg = visits[moved].leg
    totals.size += 1
    visits[position].node = stop
    visits[position].leg = problem.travel[visits[position - 1].node, stop]
    visits[position + 1].leg = problem.travel[stop, visits[position + 1].node]
    retime(problem, solution, route)


@helper
def retime(problem: Problem, solution: Solution, route: int) -> None:
    """Work out everything else from the route's nodes and legs."""
    visits, totals, prices = solution.visits[route], solution.routes[route], problem.prices
    now = visits[0].departure
    drive = wait = late = load = fees = off_time = 0.0
    for position in range(1, totals.size + 1):
        visit = visits[position]
        node, where = problem.nodes[visit.node], solution.where[visit.node]
        where.route, where.position = route, position
        arrival = now + visit.leg
        start = max(arrival, node.earliest)
        now = start + node.service
        visit.start, visit.departure = start, now
        drive += visit.leg
        wait += start - arrival
        late += max(start - node.latest, 0.0)
        load += node.demand
        off_time += node.time_price * abs(start - node.usual_start)
        if node.usual_courier != route:
            fees += node.courier_price
    home = visits[totals.size + 1]
    home.start = home.departure = totals.finish = now + home.leg
    totals.load = load
    totals.firm = prices.drive * (drive + home.leg) + prices.late * late + fees
    totals.cost = totals.firm + prices.wait * wait + off_time
    _look_ahead(problem, solution, route)


@inlined
def _look_ahead(problem: Problem, solution: Solution, route: int) -> None:
    visits, size = solution.visits[route], solution.routes[route].size
    wait_ahead, late_rate, slack, time_rate = 0.0, 0.0, math.inf, 0.0
    for position in range(size + 1, 0, -1):
        visit = visits[position]
        node = problem.nodes[visit.node]
        if visit.start > node.latest:
            late_rate += 1.0
        else:
            slack = min(slack, node.latest - visit.start)
        time_rate += math.copysign(node.time_price, visit.start - node.usual_start)
        wait = visit.start - (visits[position - 1].departure + visit.leg)
        if wait > 0.0:
            # A delay does nothing from here on until it has used up this wait.
            slack = wait if late_rate > 0.0 else wait + slack
            wait_ahead, late_rate, time_rate = wait_ahead + wait, 0.0, 0.0
        visit.wait_ahead, visit.late_rate = wait_ahead, late_rate
        visit.slack, visit.time_rate = slack, time_rate
