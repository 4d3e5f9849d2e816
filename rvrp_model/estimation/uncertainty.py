"""Uncertainty sets, and the worst case that each allows."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from rvrp_model.problem import Floats, UncertaintySet


@dataclass(frozen=True)
class Sigmas:
    """In place of a set's worst case: `k` standard deviations from the mean."""

    k: float = 1.0

    def __post_init__(self) -> None:
        if not 0 <= self.k < math.inf:
            raise ValueError("k must be finite, and zero or more")


Uncertainty: TypeAlias = UncertaintySet | Sigmas


@dataclass(frozen=True, kw_only=True, eq=False)
class Spread:
    """Nominal values, with all that the sets need to know of each one's deviations.

    Only `Sigmas` need their `count`.
    """

    nominal: Floats
    largest: Floats
    smallest: Floats
    sum_absolute: Floats
    sum_squares: Floats
    count: Floats | None = None

    def highest(self, uncertainty: Uncertainty) -> Floats:
        return self.nominal + self._reach(uncertainty, self.largest)

    def lowest(self, uncertainty: Uncertainty) -> Floats:
        return self.nominal - self._reach(uncertainty, -self.smallest)

    def _reach(self, uncertainty: Uncertainty, extreme: Floats) -> Floats:
        if isinstance(uncertainty, Sigmas):
            if self.count is None:
                raise ValueError("a standard deviation needs the count of each one's deviations")
            return uncertainty.k * np.sqrt(self.sum_squares / self.count)
        match UncertaintySet(uncertainty):
            case UncertaintySet.HULL:
                return np.maximum(extreme, 0.0)
            case UncertaintySet.BOX:
                return self.sum_absolute
            case UncertaintySet.ELLIPSOID:
                return np.sqrt(self.sum_squares)
