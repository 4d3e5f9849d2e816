"""Running CP-SAT. It is imported late, since the pipeline does not need it."""

import math
from typing import Any

from rvrp_model.support.status import Status


def new_model() -> Any:
    from ortools.sat.python import cp_model

    return cp_model.CpModel()


def run_model(
    model: Any, seconds: float, seed: int, *, work: float = math.inf, with_lp: bool = True
) -> tuple[Status, Any]:
    """Solve on one thread, so that the answer is repeatable unless `seconds` ends the run.

    `work` is a limit in counted steps, scaled to be roughly seconds.
    """
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.max_time_in_seconds = max(seconds, 0.0)
    solver.parameters.max_deterministic_time = work
    solver.parameters.linearization_level = 2 if with_lp else 1
    name = solver.status_name(solver.solve(model))
    if name == "MODEL_INVALID":
        raise ValueError(f"the numbers are too large for an exact model: {model.validate()}")
    return Status[name], solver
