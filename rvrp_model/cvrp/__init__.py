"""Capacitated routing, robust and exact: the dissertation's chapters 3 and 4.

Only these names are public.
"""

from rvrp_model.cvrp.check import Simulation, find_faults, simulate
from rvrp_model.cvrp.families import clustered_instance
from rvrp_model.cvrp.formulations import Method
from rvrp_model.cvrp.instance import Instance, Solution, Windows
from rvrp_model.cvrp.mip import MipSolver
from rvrp_model.cvrp.robustness import Ratios, compare, solve_with_reserve
from rvrp_model.cvrp.solver import SolveParams, lp_bound, solve
from rvrp_model.cvrp.uncertainty_sets import Delays, DemandSet, Protection, draw_deviations
from rvrp_model.problem import UncertaintySet
from rvrp_model.support import Status

__all__ = [
    "Delays",
    "DemandSet",
    "Instance",
    "Method",
    "MipSolver",
    "Protection",
    "Ratios",
    "Simulation",
    "Solution",
    "SolveParams",
    "Status",
    "UncertaintySet",
    "Windows",
    "clustered_instance",
    "compare",
    "draw_deviations",
    "find_faults",
    "lp_bound",
    "simulate",
    "solve",
    "solve_with_reserve",
]
