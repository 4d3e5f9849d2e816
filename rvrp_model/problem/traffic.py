"""How real driving differs from the travel times."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rvrp_model.problem.columns import Floats

# On rough travel times a day's pace is lognormal, and from 0.6 to 2.4 on 95% of days.
_ROUGH_LOG_MEAN, _ROUGH_LOG_DEVIATION = 0.2, 0.35


class StartErrors(NamedTuple):
    """Real starts less planned ones on so many `days`, in groups by how uncertain they were.

    Each group has the standard deviation that was forecast for it, and a row of quantiles. `held`
    is the share of real starts in the uncorrected 95% ranges.
    """

    days: int
    held: float
    deviations: list[float]
    quantiles: list[list[float]]


@dataclass(frozen=True, kw_only=True)
class Traffic:
    """On average a leg takes `factor` times its travel time. `spread` is its standard deviation
    over that mean. The share `common` of its variance is common to all legs of the day.

    The last two bear only on forecasts. Travel times that `is_rough` marks may be far off as a
    whole. `errors` say how earlier forecasts held.
    """

    factor: float = 1.0
    spread: float = 0.0
    common: float = 0.5
    is_rough: bool = False
    errors: StartErrors | None = None

    def __post_init__(self) -> None:
        if not (0 < self.factor < math.inf and 0 <= self.spread < math.inf):
            raise ValueError("factor must be above zero, spread zero or more, and both finite")
        if not 0 <= self.common <= 1:
            raise ValueError("common is a share, from 0 to 1")

    @property
    def day_spread(self) -> float:
        return self.spread * math.sqrt(self.common)


def sample_legs(traffic: Traffic, days: int, legs: int, random: np.random.Generator) -> Floats:
    """By day, then leg: its time over its mean. That is the day's lognormal times the leg's own."""
    whole, of_day = math.log1p(traffic.spread**2), math.log1p(traffic.day_spread**2)
    logs = random.normal(-of_day / 2, math.sqrt(of_day), (days, 1))
    if traffic.is_rough:
        logs += random.normal(_ROUGH_LOG_MEAN, _ROUGH_LOG_DEVIATION, (days, 1))
    own = max(whole - of_day, 0.0)
    return np.exp(logs + random.normal(-own / 2, math.sqrt(own), (days, legs)))


AS_ASSUMED = Traffic()
