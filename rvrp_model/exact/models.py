"""The exact courier models. Each minimises a price for the unserved plus the routes' cost."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rvrp_model.estimation import Estimates, Uncertainty, estimate
from rvrp_model.exact.day_model import DEPOT, TICKS, DayModel, up
from rvrp_model.problem import EQUAL_WEIGHTS, Day, Fleet, Requests, Travel, UncertaintySet, Weights
from rvrp_model.routes import MasterPlan, Schedule, master_of
from rvrp_model.support import Status, new_model, run_model


@dataclass(frozen=True, kw_only=True)
class ExactParams:
    """The dissertation's weights. `weights.common_leg` prices likeness in both recourse models.

    `unserved` is the price of leaving a request out, in minutes.
    """

    weights: Weights = EQUAL_WEIGHTS
    unserved: float = 1e5
    uncertainty: Uncertainty = UncertaintySet.HULL
    cut: float = 0.25
    seconds: float | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if not (0 <= self.cut <= 1 and 0 < self.unserved < math.inf):
            raise ValueError("cut is a share, and unserved is finite and above zero")
        if self.seconds is not None and not self.seconds > 0:
            raise ValueError("seconds must be above zero")


@dataclass(frozen=True, kw_only=True)
class ExactResult:
    """An exact model's answer, in minutes, with times rounded to 1/10,000 of one.

    No plan does better than `bound`. `schedule` is the day's, or the master routes at their worst
    case; it is None if the time ran out.
    """

    status: Status
    objective: float | None
    bound: float
    schedule: Schedule | None
    days: tuple[Schedule, ...] = ()

    @property
    def master(self) -> MasterPlan | None:
        return master_of(self.schedule) if self.schedule else None

    @property
    def gap(self) -> float | None:
        if self.objective is None:
            return None
        return (self.objective - self.bound) / (abs(self.objective) or 1.0)


def solve_day(day: Day, params: ExactParams = ExactParams()) -> ExactResult:
    """Solve one day exactly: the dissertation's Problem 4."""
    model = new_model()
    routes = DayModel(model, day, params.weights)
    return _solved(model, _cost(routes, params), routes, [], params)


def solve_robust(
    estimates: Estimates, fleet: Fleet, travel: Travel, params: ExactParams = ExactParams()
) -> ExactResult:
    """Section 5.3: Problem 4 for the customers above the cut, each at its worst case."""
    return solve_day(_worst_day(estimates, params.cut, fleet, travel, params), params)


def solve_omitting(
    history: Sequence[Requests], fleet: Fleet, travel: Travel, params: ExactParams = ExactParams()
) -> ExactResult:
    """Section 5.4.1: a master of all customers, each worth its probability, that pays for the most
    driving that any day skips.

    The dissertation lists every way to skip customers. Here each day has a circuit of its own that
    must follow the master's order, which gives the same routes with polynomially many constraints.
    """
    estimates, model = estimate(history, fleet), new_model()
    master = DayModel(model, _worst_day(estimates, -1, fleet, travel, params), params.weights)
    names, couriers = estimates.places.names, range(len(fleet))
    rank = [model.new_int_var(0, len(names), "") for _ in names]
    finite = master.day.minutes[np.isfinite(master.day.minutes)]
    longest = up(finite.max()) * (len(names) + len(fleet))
    skipped, every_legs = model.new_int_var(-longest, longest, ""), list(master.legs)
    for present in sorted({tuple(np.flatnonzero(np.isin(names, d.customers))) for d in history}):
        legs = [master.add_circuit(k, list(map(int, present))) for k in couriers]
        model.add(skipped >= master.drive - master.driving(legs))
        every_legs += legs
    for own in every_legs:
        for (i, j), is_driven in own.items():
            if DEPOT not in (i, j):
                model.add(rank[i] < rank[j]).only_enforce_if(is_driven)
    missed = sum(p * (1 - z) for p, z in zip(estimates.probability, master.served, strict=True))
    cost = master.cost + params.unserved * TICKS * missed + params.weights.common_leg * skipped
    return _solved(model, cost, master, [], params)


def solve_rescheduling(
    history: Sequence[Requests], fleet: Fleet, travel: Travel, params: ExactParams = ExactParams()
) -> ExactResult:
    """Section 5.4.2: the master and all days at once, with a reward for the legs that a day shares
    with the master."""
    model, worst = (
        new_model(),
        _worst_day(estimate(history, fleet), params.cut, fleet, travel, params),
    )
    master = DayModel(model, worst, params.weights)
    days = [DayModel(model, Day.build(day, fleet, travel), params.weights) for day in history]
    planned, reward = _named_legs(master), 0
    for day in days:
        for leg, driven in _named_legs(day).items():
            if leg in planned:
                is_common = model.new_bool_var("")
                for choices in (driven, planned[leg]):
                    model.add(is_common <= sum(is_driven for is_driven, _ in choices))
                reward += planned[leg][0][1] * is_common
    cost = sum(_cost(routes, params) for routes in (master, *days))
    return _solved(model, cost - params.weights.common_leg * reward, master, days, params)


def _worst_day(
    estimates: Estimates, cut: float, fleet: Fleet, travel: Travel, params: ExactParams
) -> Day:
    rows = np.flatnonzero(estimates.probability > cut)
    return Day.build(estimates.worst_case(params.uncertainty).take(rows), fleet, travel)


def _cost(routes: DayModel, params: ExactParams) -> Any:
    return routes.cost + params.unserved * TICKS * sum(1 - served for served in routes.served)


def _named_legs(routes: DayModel) -> dict[tuple[object, ...], list[tuple[Any, int]]]:
    """Each way to drive from one customer or depot to another, with its ticks."""
    day, found = routes.day, defaultdict(list)
    for courier, legs in enumerate(routes.legs):
        depots = day.fleet.depots
        depot = str((depots.names[courier], depots.lat[courier], depots.lon[courier])), "depot"
        for leg, is_driven in legs.items():
            ends = tuple(depot if end == DEPOT else day.requests.customers[end] for end in leg)
            found[ends].append((is_driven, up(routes.minutes(courier, leg))))
    return dict(found)


def _solved(
    model: Any, cost: Any, first: DayModel, days: list[DayModel], params: ExactParams
) -> ExactResult:
    model.minimize(cost)
    status, solver = run_model(model, params.seconds or math.inf, params.seed)
    if status not in (Status.OPTIMAL, Status.FEASIBLE):
        return ExactResult(status=status, objective=None, bound=-math.inf, schedule=None)
    return ExactResult(
        status=status,
        objective=solver.objective_value / TICKS,
        bound=solver.best_objective_bound / TICKS,
        schedule=first.schedule(solver),
        days=tuple(day.schedule(solver) for day in days),
    )
