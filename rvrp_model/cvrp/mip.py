"""Solving a formulation, or its linear relaxation."""

import math
import time
from enum import StrEnum

import numpy as np

from rvrp_model.cvrp.formulations import Method, Mip, add_entries, formulate
from rvrp_model.cvrp.relaxation import Answer, Relaxation
from rvrp_model.problem import Floats

_CUTS_A_ROUND = 50
_VIOLATION = 1e-4


class MipSolver(StrEnum):
    SCIP = "scip"
    CBC = "cbc"
    HIGHS = "highs"


def solve_mip(known: Relaxation, method: Method, solver: MipSolver, seconds: float) -> Answer:
    mip = _create(solver.name)
    x = formulate(mip, method, known)
    status, bound = _run(mip, solver, seconds)
    if status not in (mip.OPTIMAL, mip.FEASIBLE):
        return Answer(None, math.inf if status == mip.INFEASIBLE else 0.0)
    arcs = [arc for arc in x if x[arc].solution_value() > 0.5]
    if status == mip.OPTIMAL:
        return Answer(arcs, math.fsum(known.instance.cost[arc] for arc in arcs))
    return Answer(arcs, bound)


def _run(mip: Mip, solver: MipSolver, seconds: float) -> tuple[int, float]:
    """The status, and the bound of an unfinished run that has a solution."""
    from ortools.linear_solver.pywraplp import MPSolverParameters

    if solver is MipSolver.HIGHS:
        from rvrp_model.cvrp.highs import solve_with_highs

        return solve_with_highs(mip, seconds)
    if seconds < math.inf:
        mip.SetTimeLimit(max(1, round(seconds * 1000)))
    parameters = MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
    wall, processor = time.monotonic(), time.process_time()
    status = mip.Solve(parameters)
    # CBC also says infeasible when its time ends in preprocessing. Its clock may be either.
    spent = max(time.monotonic() - wall, time.process_time() - processor)
    if solver is MipSolver.CBC and status == mip.INFEASIBLE and spent > seconds / 2:
        status = mip.NOT_SOLVED
    return status, mip.Objective().BestBound() if status == mip.FEASIBLE else 0.0


def solve_lp(known: Relaxation, method: Method, deadline: float = math.inf) -> float:
    """Solve the linear relaxation. Violated capacity cuts are added to it, and remembered."""
    lp, bound = _create("GLOP"), 0.0
    x = formulate(lp, method, known)
    while (status := lp.Solve()) == lp.OPTIMAL:
        bound = lp.Objective().Value()
        if method is not Method.CAPACITY_CUTS or time.monotonic() > deadline:
            break
        flow = np.zeros_like(known.instance.cost)
        for arc in x:
            flow[arc] = x[arc].solution_value()
        if not (violated := _violated_sets(known, flow + flow.T)):
            break
        for customers in violated:
            known.entries[customers] = known.vehicles_for(customers)
            add_entries(lp.Add, x, customers, known.entries[customers])
    return math.inf if status == lp.INFEASIBLE else bound


def _violated_sets(known: Relaxation, flow: Floats) -> list[frozenset[int]]:
    """A heuristic: grow a set from each customer, always by the one most tied to it."""
    found: dict[frozenset[int], float] = {}
    for seed in known.instance.customers:
        members, ties, inside = [seed], flow[seed].copy(), 0.0
        while len(members) < len(flow) - 1:
            ties[[0, *members]] = -np.inf
            members.append(int(ties.argmax()))
            inside += ties[members[-1]]
            ties += flow[members[-1]]
            customers = frozenset(members)
            violation = inside - len(members) + known.vehicles_for(customers)
            if violation > _VIOLATION:
                found[customers] = violation
    return sorted(found, key=lambda customers: -found[customers])[:_CUTS_A_ROUND]


def _create(name: str) -> Mip:
    from ortools.linear_solver.pywraplp import Solver

    if (mip := Solver.CreateSolver(name)) is None:
        raise ValueError(f"this build of OR-Tools has no {name}; choose another solver")
    return mip
