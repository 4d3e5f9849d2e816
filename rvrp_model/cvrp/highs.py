"""HiGHS through MathOpt. OR-Tools' older interface loses the plan and the bound at a time limit."""

import math
from datetime import timedelta
from typing import Any

from ortools.linear_solver import linear_solver_pb2 as messages
from ortools.math_opt.python import mathopt

from rvrp_model.cvrp.formulations import Mip


def solve_with_highs(mip: Mip, seconds: float) -> tuple[int, float]:
    """The status as `mip` would give it, and the bound. A solution is loaded into `mip`."""
    model, variables = _translated(mip)
    limit = timedelta(seconds=seconds) if seconds < math.inf else None
    parameters = mathopt.SolveParameters(time_limit=limit, relative_gap_tolerance=0)
    result = mathopt.solve(model, mathopt.SolverType.HIGHS, params=parameters)
    reason, reasons = result.termination.reason, mathopt.TerminationReason
    if not result.has_primal_feasible_solution():
        return (mip.INFEASIBLE if reason is reasons.INFEASIBLE else mip.NOT_SOLVED), 0.0
    values = result.variable_values(variables)
    mip.LoadSolutionFromProto(
        messages.MPSolutionResponse(status=messages.MPSOLVER_FEASIBLE, variable_value=values),
        math.inf,  # HiGHS has checked the values, to its own tolerance
    )
    status = mip.OPTIMAL if reason is reasons.OPTIMAL else mip.FEASIBLE
    return status, max(0.0, result.termination.objective_bounds.dual_bound)


def _translated(mip: Mip) -> tuple[Any, list[Any]]:
    source, model, variables = messages.MPModelProto(), mathopt.Model(), []
    mip.ExportModelToProto(source)
    for old in source.variable:
        new = model.add_variable(lb=old.lower_bound, ub=old.upper_bound, is_integer=old.is_integer)
        model.objective.set_linear_coefficient(new, old.objective_coefficient)
        variables.append(new)
    for old in source.constraint:
        row = model.add_linear_constraint(lb=old.lower_bound, ub=old.upper_bound)
        for index, coefficient in zip(old.var_index, old.coefficient, strict=True):
            row.set_coefficient(variables[index], coefficient)
    return model, variables
