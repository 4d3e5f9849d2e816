"""What is uncertain: demands, in a set spanned by scenarios, and delays, within a budget."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from rvrp_model.cvrp.instance import Instance, Routes, amounts, legs_of
from rvrp_model.estimation import Spread
from rvrp_model.problem import Floats, UncertaintySet


class Protection(StrEnum):
    CUSTOMERS = "customers"  # each at its own worst case at once, as in the dissertation
    ROUTES = "routes"  # each route at the worst case of its summed deviations


@dataclass(frozen=True, eq=False)
class DemandSet:
    """A set of demands, spanned by scenarios.

    `deviations` from the nominal demand: a row for each scenario, a column for each node.
    """

    deviations: Floats
    kind: UncertaintySet = UncertaintySet.HULL
    protect: Protection = Protection.CUSTOMERS

    def __post_init__(self) -> None:
        deviations = np.array(self.deviations, np.float64)
        if deviations.ndim != 2 or not deviations.size or not np.isfinite(deviations).all():
            raise ValueError("deviations need a row of finite numbers for each scenario")
        if deviations[:, 0].any():
            raise ValueError("the first column of deviations is the depot's, and must be zero")
        object.__setattr__(self, "deviations", deviations)
        object.__setattr__(self, "kind", UncertaintySet(self.kind))
        object.__setattr__(self, "protect", Protection(self.protect))

    def worst_by_customer(self) -> Floats:
        """Each node's own worst deviation."""
        return Spread(
            nominal=np.zeros(self.deviations.shape[1]),
            largest=self.deviations.max(axis=0),
            smallest=self.deviations.min(axis=0),
            sum_absolute=np.abs(self.deviations).sum(axis=0),
            sum_squares=(self.deviations**2).sum(axis=0),
        ).highest(self.kind)

    def worst_for(self, route: Sequence[int]) -> Floats:
        """Every node's deviation in the case that is protected against on this route."""
        if self.protect is Protection.CUSTOMERS:
            return self.worst_by_customer()
        summed = self.deviations[:, list(route)].sum(axis=1)
        match self.kind:
            case UncertaintySet.HULL:
                weights = np.eye(len(summed))[summed.argmax()] * (summed.max() > 0)
            case UncertaintySet.BOX:
                weights = np.sign(summed)
            case UncertaintySet.ELLIPSOID:
                weights = summed / (np.linalg.norm(summed) or 1.0)
        worst: Floats = weights @ self.deviations
        return worst

    def sample(self, count: int, *, seed: int = 0) -> Floats:
        """Rows of deviations, with the scenarios' weights drawn uniformly from the set."""
        random, size = np.random.default_rng(seed), len(self.deviations)
        match self.kind:
            case UncertaintySet.HULL:
                weights = random.dirichlet(np.ones(size + 1), count)[:, 1:]
            case UncertaintySet.BOX:
                weights = random.uniform(-1, 1, (count, size))
            case UncertaintySet.ELLIPSOID:
                weights = random.standard_normal((count, size))
                weights /= np.linalg.norm(weights, axis=1, keepdims=True)
                weights *= random.random((count, 1)) ** (1 / size)
        return weights @ self.deviations


@dataclass(frozen=True, eq=False)
class Delays:
    """At most `budget` legs are delayed, each by its own entry in `extra`."""

    extra: Floats
    budget: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "extra", amounts("extra", self.extra))
        if self.budget < 0 or self.budget % 1:
            raise ValueError("budget is a number of legs, zero or more")

    def worst_on(self, routes: Routes) -> float:
        delays = sorted((self.extra[leg] for leg in legs_of(routes)), reverse=True)
        return float(sum(delays[: int(self.budget)]))


def draw_deviations(
    instance: Instance, percent: float, *, scenarios: int = 5, seed: int = 0
) -> Floats:
    """Draw independent deviations, uniform within that percentage of each demand either way."""
    if not 0 <= percent <= 100 or scenarios < 1:
        raise ValueError("percent is from 0 to 100, and there is at least one scenario")
    shares = np.random.default_rng(seed).uniform(-1, 1, (scenarios, len(instance.demand)))
    return shares * instance.demand * percent / 100


def worst_demand(instance: Instance, demand: DemandSet | None, route: Sequence[int]) -> Floats:
    return instance.demand if demand is None else instance.demand + demand.worst_for(route)


def worst_load(instance: Instance, demand: DemandSet | None, route: Sequence[int]) -> float:
    return float(worst_demand(instance, demand, route)[list(route)].sum())
