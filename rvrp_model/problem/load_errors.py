"""How far real loads may be from those that routes are planned with, and what protects a trip."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem.columns import Floats, Indices

# Loads are skewed. A trip's standard deviation s grows by the share SKEW * s / mean, which gives a
# normal distribution the 95% point of a lognormal one. That ratio counts up to MOST_VARIATION.
SKEW, MOST_VARIATION = 0.5, 0.6


class UncertaintySet(StrEnum):
    HULL = "hull"
    BOX = "box"
    ELLIPSOID = "ellipsoid"


@dataclass(frozen=True, kw_only=True, eq=False)
class LoadErrors:
    """Each request's real load less its planned one, by request and then kind of load.

    An error has the mean `bias`. Of its standard deviation, the `own` parts are independent, and
    the `common` parts move together on a trip. `scenarios` has the errors of past days, along a
    third axis. A trip is protected for a set of those, or for so many standard deviations.
    """

    kinds: tuple[str, ...]  # the plain kind has no name
    bias: Floats
    own: Floats
    common: Floats
    scenarios: Floats
    protection: UncertaintySet | float
    is_estimated: NDArray[np.bool_]  # by request: it gave no quantity

    def take(self, rows: Indices) -> LoadErrors:
        names = ("bias", "own", "common", "scenarios", "is_estimated")
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    def of_kinds(self, kinds: list[str]) -> LoadErrors:
        """The errors in these kinds. Loads of a kind that it does not have are certain."""
        at = [self.kinds.index(kind) if kind in self.kinds else -1 for kind in kinds]

        def chosen(values: Floats) -> Floats:
            certain = np.zeros((len(values), 1, *values.shape[2:]))
            return np.concatenate([values, certain], axis=1)[:, at]

        return replace(
            self,
            kinds=tuple(kinds),
            bias=chosen(self.bias),
            own=chosen(self.own),
            common=chosen(self.common),
            scenarios=chosen(self.scenarios),
        )
