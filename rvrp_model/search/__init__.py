"""From a day's problem to each courier's order of stops, and the times that follow from it."""

from rvrp_model.search.annealing import Cooling, improve
from rvrp_model.search.balance import with_balance
from rvrp_model.search.insertion import StopLists, complete, fill, loss, value_of
from rvrp_model.search.kernels.anneal import anneal
from rvrp_model.search.kernels.cheapest import insert_in_order
from rvrp_model.search.kernels.initial_solution import load_routes, route_cost
from rvrp_model.search.kernels.memory import SearchParameters, blank_memory
from rvrp_model.search.kernels.neighbour_lists import Proximity, proximity
from rvrp_model.search.kernels.records import (
    BOX,
    ELLIPSOID,
    HULL,
    NOWHERE,
    Problem,
    blank_solution,
    unpack_orders,
)
from rvrp_model.search.kernels.rng import seeded
from rvrp_model.search.margins import with_margins, without_margins
from rvrp_model.search.overload import steered, with_overload
from rvrp_model.search.packing import pack_problem, with_couriers, with_departures, with_nodes
from rvrp_model.search.route_times import cheapest_departures, drive, drive_samples, in_time_alone

__all__ = [
    "BOX",
    "ELLIPSOID",
    "HULL",
    "NOWHERE",
    "Cooling",
    "Problem",
    "Proximity",
    "SearchParameters",
    "StopLists",
    "anneal",
    "blank_memory",
    "blank_solution",
    "cheapest_departures",
    "complete",
    "drive",
    "drive_samples",
    "fill",
    "improve",
    "in_time_alone",
    "insert_in_order",
    "load_routes",
    "loss",
    "pack_problem",
    "proximity",
    "route_cost",
    "seeded",
    "steered",
    "unpack_orders",
    "value_of",
    "with_balance",
    "with_couriers",
    "with_departures",
    "with_margins",
    "with_nodes",
    "with_overload",
    "without_margins",
]
