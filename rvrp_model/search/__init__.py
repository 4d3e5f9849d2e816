"""From a day's problem to each courier's order of stops, and the times that follow from it."""

from rvrp_model.search.balance import with_balance
from rvrp_model.search.cargo import with_cargo
from rvrp_model.search.improve import Cooling, improve
from rvrp_model.search.insertion import (
    complete,
    fill,
    insert_in_order,
    is_protected,
    loss,
    protected_part,
    rank,
    value_of,
)
from rvrp_model.search.kernels.records import NOWHERE, Problem
from rvrp_model.search.kernels.solution import blank_solution
from rvrp_model.search.margins import with_margins, without_margins
from rvrp_model.search.packing import pack_problem, with_couriers, with_departures, with_nodes
from rvrp_model.search.proximity import Proximity, neighbours_of, proximity
from rvrp_model.search.route_times import (
    Driven,
    alone,
    cheapest_departures,
    drive,
    drive_samples,
    safe_departures,
)
from rvrp_model.search.solutions import StopLists, load_routes, route_cost, stop_lists_of

__all__ = [
    "NOWHERE",
    "Cooling",
    "Driven",
    "Problem",
    "Proximity",
    "StopLists",
    "alone",
    "blank_solution",
    "cheapest_departures",
    "complete",
    "drive",
    "drive_samples",
    "fill",
    "improve",
    "insert_in_order",
    "is_protected",
    "load_routes",
    "loss",
    "neighbours_of",
    "pack_problem",
    "protected_part",
    "proximity",
    "rank",
    "route_cost",
    "safe_departures",
    "stop_lists_of",
    "value_of",
    "with_balance",
    "with_cargo",
    "with_couriers",
    "with_departures",
    "with_margins",
    "with_nodes",
    "without_margins",
]
