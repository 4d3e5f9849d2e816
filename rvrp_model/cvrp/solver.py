"""One way in to every method, for nominal and robust problems alike."""

import math
import time
from dataclasses import dataclass, replace

from rvrp_model.cvrp.check import find_faults, unmet_demand
from rvrp_model.cvrp.circuit import solve_circuit
from rvrp_model.cvrp.delays import solve_with_delays
from rvrp_model.cvrp.formulations import FORMULATIONS, Method
from rvrp_model.cvrp.heuristic import Budget, search
from rvrp_model.cvrp.instance import Instance, Routes, Solution, conclude
from rvrp_model.cvrp.mip import MipSolver, solve_lp, solve_mip
from rvrp_model.cvrp.packing import pack, why_no_room, why_no_routes
from rvrp_model.cvrp.relaxation import Relaxation
from rvrp_model.cvrp.uncertainty_sets import Delays, DemandSet, Protection
from rvrp_model.support import Status

_MOST_ARCS = 300_000
_MOST_TWICE_LIFTED = 60  # customers; it has a constraint for every three
_WARM_UP = 0.1  # of an exact run's effort and time, for the search that CP-SAT starts from


@dataclass(frozen=True, kw_only=True)
class SolveParams:
    """How to solve.

    Without `seconds`, the search runs in proportion to `effort`, and the others to the end.
    """

    method: Method = Method.SEARCH
    solver: MipSolver = MipSolver.SCIP
    seconds: float | None = None
    effort: float = 1.0
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "method", Method(self.method))
        object.__setattr__(self, "solver", MipSolver(self.solver))
        if not (0 < self.effort < math.inf and 0 < (self.seconds or 1) < math.inf):
            raise ValueError("effort and seconds must be finite and above zero")
        if self.seconds == 0 or self.seed < 0:
            raise ValueError("seconds must be above zero, and the seed zero or more")


def solve(
    instance: Instance,
    params: SolveParams = SolveParams(),
    *,
    demand: DemandSet | None = None,
    delays: Delays | None = None,
) -> Solution:
    """The cheapest routes that hold for every demand in the set, at the worst of the delays."""
    instance, demand = _with_worst_customers(instance, demand)
    if delays is None:
        return _solve(instance, demand, params)

    def with_costs(changed: Instance, share: float) -> Solution:
        budget = Budget(params.effort, params.seconds).share(share)
        return _solve(changed, demand, replace(params, **vars(budget)))

    return solve_with_delays(instance, delays, with_costs, params.method is not Method.SEARCH)


def lp_bound(instance: Instance, method: Method, *, demand: DemandSet | None = None) -> float:
    """The optimum of a formulation's linear relaxation; infinite where it has none."""
    if Method(method) not in FORMULATIONS:
        raise ValueError(f"only these have an LP bound: {', '.join(FORMULATIONS)}")
    return solve_lp(Relaxation(*_with_worst_customers(instance, demand)), Method(method))


def _with_worst_customers(
    instance: Instance, demand: DemandSet | None
) -> tuple[Instance, DemandSet | None]:
    """Protecting customers is one ordinary problem with larger demands."""
    if demand is not None and demand.deviations.shape[1] != len(instance.demand):
        raise ValueError(f"deviations need {len(instance.demand)} columns, the depot's first")
    if demand is None or demand.protect is Protection.ROUTES:
        return instance, demand
    return replace(instance, demand=instance.demand + demand.worst_by_customer()), None


def _solve(instance: Instance, demand: DemandSet | None, params: SolveParams) -> Solution:
    if cause := why_no_routes(instance):
        return Solution(status=Status.INFEASIBLE, cause=cause)
    copies = len(instance.capacities) if params.method is Method.THREE_INDEX else 1
    if params.method is Method.TWICE_LIFTED_MTZ and len(instance.customers) > _MOST_TWICE_LIFTED:
        raise ValueError(
            f"{params.method} takes up to {_MOST_TWICE_LIFTED} customers; use lifted-mtz"
        )
    if params.method is not Method.SEARCH and copies * instance.cost.size > _MOST_ARCS:
        raise ValueError(f"the exact model would have over {_MOST_ARCS:,} arcs; use the search")
    budget = Budget(params.effort, params.seconds)
    deadline = budget.deadline()
    if params.method is Method.SEARCH or why_no_room(instance, demand)[0]:
        share = 1.0 if params.method is Method.SEARCH else _WARM_UP
        return _heuristic(instance, demand, budget.share(share), params.seed)
    start = Solution(status=Status.UNKNOWN)
    if params.method is Method.CP_SAT:
        start = _heuristic(instance, demand, _warm_up(budget), params.seed)
        if start.status is Status.INFEASIBLE:
            return start
    routes, bound = _exact(Relaxation(instance, demand), start, params, deadline)
    if routes:
        return conclude(routes, instance.cost_of(routes), bound if bound < math.inf else None)
    if bound < math.inf:
        return replace(start, bound=bound, cause="the time ran out before a plan was found")
    if params.method is not Method.CP_SAT:
        start = _heuristic(instance, demand, _warm_up(budget), params.seed)
    cause = start.cause if start.status is Status.INFEASIBLE else "no routes keep every rule"
    return replace(start, status=Status.INFEASIBLE, cause=cause)


def _warm_up(budget: Budget) -> Budget:
    """Search for a first plan: by iterations, to be repeatable, unless the time is short."""
    return budget.share(_WARM_UP) if (budget.seconds or 60) < 20 else Budget(_WARM_UP * 3, None)


def _exact(
    known: Relaxation, start: Solution, params: SolveParams, deadline: float
) -> tuple[Routes, float]:
    instance, best = known.instance, start.routes if start.holds else ()
    bound = solve_lp(known, params.method, deadline) if params.method is Method.CAPACITY_CUTS else 0
    while bound < math.inf and (seconds := deadline - time.monotonic()) > 0:
        if params.method is Method.CP_SAT:
            answer = solve_circuit(known, best, seconds, params.seed)
        else:
            answer = solve_mip(known, params.method, params.solver, seconds)
        bound = max(bound, answer.bound)
        if answer.arcs is None:
            break
        if routes := known.tighten(answer.arcs):
            return min(filter(None, (best, routes)), key=instance.cost_of), bound
    return best, bound


def _heuristic(instance: Instance, demand: DemandSet | None, budget: Budget, seed: int) -> Solution:
    """Solve by the search.

    Where the search leaves demand unmet, bin packing gives it a better start, or a proof.
    """
    cause, least = why_no_room(instance, demand)
    routes = search(instance, demand, budget, seed)
    unmet = unmet_demand(instance, routes, demand)
    if unmet > least + 1e-6:
        packing = pack(instance, demand, routes, budget.share(0.5), seed)
        least = max(least, packing.unmet_bound)
        if packing.routes is not routes:
            routes = search(instance, demand, budget.share(0.5), seed, packing.routes)
            unmet = unmet_demand(instance, routes, demand)
    if not (faults := find_faults(instance, routes, demand)):
        return conclude(routes, instance.cost_of(routes), None)
    if least > 1e-6:
        cause = cause or f"the demands cannot be packed into {instance.vehicles} vehicles"
    is_whole = not find_faults(replace(instance, capacity=1e300), routes)
    plan = conclude(routes, instance.cost_of(routes), None) if is_whole else None
    return replace(
        plan or Solution(status=Status.UNKNOWN),
        status=Status.INFEASIBLE if cause else Status.UNKNOWN,
        unmet=unmet * is_whole,
        unmet_bound=least,
        cause=cause or f"in the best plan found, {faults[0]}",
    )
