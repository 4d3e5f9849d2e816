"""Learning from logbooks how far driving times are biased, and how much they vary."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from rvrp_model.estimation.logbook import Legs, Logbook
from rvrp_model.problem import Floats, Traffic, Travel

_ROUNDS = 5
_PLAUSIBLE = 0.1, 10.0  # factors; beyond them the times mean something else than a start
_ROUNDING = 1 / 6  # the variance of the time between two clock readings in whole minutes
_MATCHED = 0.975  # the quantile at which a normal stands in for Student's t


@dataclass(frozen=True, kw_only=True)
class TrafficEstimate:
    """The bias and spread of driving times, from so many `legs` of so many `days`.

    With too few legs, or absurd ones, nothing is `found`. `factor_error` is the standard error of
    the factor, over the factor.
    """

    LEAST_LEGS: ClassVar[int] = 100
    LEAST_DAYS: ClassVar[int] = 5

    legs: int
    days: int
    found: Traffic | None = None
    factor_error: float = 0.0

    @property
    def is_too_few(self) -> bool:
        return self.legs < self.LEAST_LEGS or self.days < self.LEAST_DAYS

    def for_planning(self) -> Traffic | None:
        """The traffic to route by.

        A few days may have missed how slow a day can be, so the common part is widened as in a
        prediction interval.
        """
        if (found := self.found) is None or not found.spread:
            return found
        widened = (stdtrit(self.days - 1, _MATCHED) / ndtri(_MATCHED)) ** 2
        of_day = float(widened * (found.day_spread**2 + self.factor_error**2))
        whole = found.spread**2 * (1 - found.common) + of_day
        return Traffic(factor=found.factor, spread=math.sqrt(whole), common=of_day / whole)


class _Sums(NamedTuple):
    """Sums over the legs of one route."""

    day: int
    legs: int
    assumed: float
    assumed_squares: float
    taken: float
    rounding: float  # the variance that clock readings add to `taken`
    scatter: float  # of the legs about the route's own pace ...
    unit_scatter: float  # ... and what it would be if each varied by its assumed time


def estimate_traffic(days: Sequence[Sequence[Logbook]], travel: Travel) -> TrafficEstimate:
    """Estimate the bias and the spread of driving times.

    Legs vary about their route's pace, and routes about the factor. The second is the common part,
    whether it comes from the day or from the driver.
    """
    routes = [(day, Legs(log, travel)) for day, logs in enumerate(days) for log in logs]
    factor = _first_guess([legs for _, legs in routes])
    for _ in range(_ROUNDS):
        sums = [one for day, legs in routes if (one := _sums(day, legs, factor)).assumed > 0]
        few = TrafficEstimate(legs=sum(s.legs for s in sums), days=len({s.day for s in sums}))
        if not sums:
            return few
        factor = sum(s.taken for s in sums) / sum(s.assumed for s in sums)
    if few.is_too_few or not _PLAUSIBLE[0] < factor < _PLAUSIBLE[1]:
        return few
    found, error = _fitted(*np.array(sums).T)
    return TrafficEstimate(legs=few.legs, days=few.days, found=found, factor_error=error)


def _first_guess(routes: Sequence[Legs]) -> float:
    """The median pace by the minute, which long stops between short legs do not sway."""
    assumed = np.concatenate([[], *(legs.assumed[legs.is_timed] for legs in routes)])
    taken = np.concatenate([[], *(legs.taken[legs.is_timed] for legs in routes)])
    if not assumed.any():
        return 1.0
    paces, weights = taken[assumed > 0] / assumed[assumed > 0], assumed[assumed > 0]
    order = np.argsort(paces)
    return float(paces[order][np.searchsorted(weights[order].cumsum(), weights.sum() / 2)])


def _sums(day: int, legs: Legs, factor: float) -> _Sums:
    """Add up a route's legs.

    An error in one clock reading lengthens a leg and shortens the next. Adding the products of
    neighbours cancels it, as it cancels on the road.
    """
    is_used = legs.only_driven(factor)
    assumed, taken = np.where(is_used, [legs.assumed, legs.taken], 0.0)
    total, stretches = assumed.sum() or 1.0, (np.diff(is_used, prepend=False) & is_used).sum()
    rounding = _ROUNDING * stretches * legs.is_to_the_minute

    def with_neighbours(values: Floats) -> Floats:
        padded = np.pad(values, 1)
        return padded[:-2] + values + padded[2:]

    residuals, near = taken - assumed * taken.sum() / total, with_neighbours(assumed)
    return _Sums(
        day,
        int(is_used.sum()),
        assumed.sum(),
        assumed @ assumed,
        taken.sum(),
        rounding,
        residuals @ with_neighbours(residuals) - rounding,
        assumed**2 @ (1 - 2 * near / total + assumed @ near / total**2),
    )


def _fitted(
    day: Floats,
    _legs: Floats,
    assumed: Floats,
    assumed_squares: Floats,
    taken: Floats,
    rounding: Floats,
    scatter: Floats,
    unit_scatter: Floats,
) -> tuple[Traffic, float]:
    """Fit by the method of moments, with each route weighted by how well it shows its pace."""
    # Routes of a leg or two show no scatter of their own; all of it then counts as common.
    is_shown = unit_scatter.sum() > 0.05 * assumed_squares.sum()
    of_leg = max(scatter.sum() / unit_scatter.sum(), 0.0) if is_shown else 0.0
    paces, noise = taken / assumed, (of_leg * assumed_squares + rounding) / assumed**2
    weights = assumed / assumed.sum()
    for _ in range(_ROUNDS):
        factor = weights @ paces
        between = weights @ (paces - factor) ** 2 / (1 - weights @ weights)
        of_day = max(between - (weights * (1 - weights)) @ noise / (1 - weights @ weights), 0.0)
        precision = 1 / (of_day + noise + 1e-6)
        weights = precision / precision.sum()
    by_day = np.bincount(day.astype(np.intp), weights * (paces - factor))
    whole = round(of_day + of_leg, 10)
    found = Traffic(
        factor=float(factor),
        spread=float(math.sqrt(whole) / factor),
        common=float(min(of_day / whole, 1.0)) if whole else 0.0,
    )
    return found, float(np.linalg.norm(by_day) / factor)
