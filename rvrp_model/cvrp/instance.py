"""A capacitated routing problem, and an answer to one. Node 0 is the depot, as in a .sol file."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from rvrp_model.problem import Floats
from rvrp_model.support import Status

Routes: TypeAlias = Sequence[Sequence[int]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Windows:
    """Hard time windows by node. The depot's bound each route, and a leg's time is its cost."""

    earliest: Floats
    latest: Floats
    service: Floats

    def __post_init__(self) -> None:
        for name in ("earliest", "latest", "service"):
            object.__setattr__(self, name, amounts(name, getattr(self, name), name != "latest"))


@dataclass(frozen=True, kw_only=True, eq=False)
class Instance:
    """A capacitated routing problem.

    There are exactly `vehicles` routes; at most so many without `use_all`; any number at None.
    `capacity` is one for all vehicles, or one for each.
    """

    cost: Floats
    demand: Floats
    capacity: float | tuple[float, ...]
    vehicles: int | None = None
    use_all: bool = True
    windows: Windows | None = None
    coordinates: Floats | None = None
    name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "demand", amounts("demand", self.demand))
        object.__setattr__(self, "cost", amounts("cost", self.cost))
        size = self.demand.size
        if size < 2 or self.demand.ndim != 1 or self.demand[0]:
            raise ValueError("demand needs 0 for the depot, then a value for each customer")
        if self.cost.shape != (size, size):
            raise ValueError(f"cost must be {size} by {size}, as there are {size} demands")
        np.fill_diagonal(self.cost, 0.0)
        if self.vehicles is not None and self.vehicles < 1:
            raise ValueError("vehicles must be at least 1")
        if amounts("capacity", self.capacity).shape not in ((), (self.vehicles,)):
            raise ValueError("capacity needs one value, or one for each vehicle")
        if self.windows and any(column.shape != (size,) for column in vars(self.windows).values()):
            raise ValueError(f"windows need {size} values each: the depot's, then the customers'")

    @property
    def customers(self) -> range:
        return range(1, len(self.demand))

    @property
    def route_counts(self) -> range:
        most = self.vehicles or len(self.customers)
        return range(most if self.vehicles and self.use_all else 1, most + 1)

    @property
    def capacities(self) -> Floats:
        """The capacity of each vehicle that may be used, largest first."""
        each = np.broadcast_to(np.asarray(self.capacity, np.float64), self.route_counts[-1])
        return np.sort(each)[::-1]

    def cost_of(self, routes: Routes) -> float:
        return math.fsum(self.cost[leg] for leg in legs_of(routes))


@dataclass(frozen=True, kw_only=True)
class Solution:
    """Routes, with their cost and what is proved of them.

    `cost` is at the worst case of any delays. No plan costs less than `bound`. Where no plan is
    known to hold, `cause` says why, and `routes` are those found with the least `unmet` demand, if
    any. No plan leaves less than `unmet_bound` unmet.
    """

    status: Status
    routes: tuple[tuple[int, ...], ...] = ()
    cost: float | None = None
    bound: float | None = None
    unmet: float = 0.0
    unmet_bound: float = 0.0
    cause: str = ""

    @property
    def holds(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better plan could still save."""
        if self.cost is None or self.bound is None:
            return None
        return (self.cost - self.bound) / self.cost if self.cost else 0.0


def legs_of(routes: Routes) -> list[tuple[int, int]]:
    return [leg for route in routes if len(route) for leg in pairwise([0, *route, 0])]


def amounts(name: str, values: object, finite: bool = True) -> Floats:
    array = np.array(values, dtype=np.float64)
    if not (array >= 0).all() or (finite and np.isinf(array).any()):
        raise ValueError(f"{name} must be {'finite, and ' if finite else ''}zero or more")
    return array


def conclude(routes: Routes, cost: float, bound: float | None) -> Solution:
    """Set the status, which is optimal only where the bound meets the cost to six decimals."""
    rounding = 1e-6 * (len(legs_of(routes)) + min(cost, 1000))
    is_proved = bound is not None and cost <= bound + rounding
    return Solution(
        status=Status.OPTIMAL if is_proved else Status.FEASIBLE,
        routes=tuple(sorted(tuple(map(int, route)) for route in routes)),
        cost=cost,
        bound=cost if is_proved else bound,
    )
