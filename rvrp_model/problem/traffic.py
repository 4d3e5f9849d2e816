"""How real driving differs from the travel times."""

import math
from dataclasses import dataclass

import numpy as np

from rvrp_model.problem.columns import Floats


@dataclass(frozen=True, kw_only=True)
class Traffic:
    """On average a leg takes `factor` times its travel time. `spread` is its standard deviation
    over that mean. The share `common` of its variance is common to all legs of the day."""

    factor: float = 1.0
    spread: float = 0.0
    common: float = 0.5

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
    own = max(whole - of_day, 0.0)
    return np.exp(logs + random.normal(-own / 2, math.sqrt(own), (days, legs)))


AS_ASSUMED = Traffic()
