"""Synthetic courier histories with the statistics of the dissertation's section 5.5.

The dissertation gives the counts, the area, the hours and the shape of the distributions. Its
curves are only drawn, and it describes neither the town nor the windows, so those are our own.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr, ndtr

from rvrp_model.problem.columns import Floats
from rvrp_model.problem.fleet import Fleet
from rvrp_model.problem.places import Places
from rvrp_model.problem.requests import Requests
from rvrp_model.problem.travel import EARTH_RADIUS_KM, GreatCircle

Curve = Literal["P1", "P2", "P3"]

_DEPOT = (40.8, -124.15)
_SPEED_KMH = 56.327  # 35 mph
_SIDE_KM, _CUSTOMERS = 8.05, 3715  # 25 square miles; a larger town keeps this density
_SHIFT = (9 * 60, 20 * 60)
# P2's exponent puts about 480 of 3,715 customers above a probability of 0.25, as published.
_EXPONENT = {"P1": 2.5, "P2": 1.4, "P3": 0.7}
_HEAD = 0.05  # the ranks are shifted by this share of the customers, which flattens the top
# Shifted and scaled so that the published sigma of 0.25 gives a mean near 4 and a deviation near 7.
_SERVICE_MU, _SIGMA_FACTOR, _SERVICE_SCALE, _SERVICE_SHIFT = 0.0953, 5.0, 1.55, 0.3
_LONGEST_SERVICE = 90.0
_WINDOWS = {  # (earliest, latest): share of customers
    (0, math.inf): 0.5,
    (9 * 60, 17 * 60): 0.3,
    (0, 12 * 60): 0.09,
    (0, 10 * 60 + 30): 0.04,
    (14 * 60, 17 * 60): 0.04,
    (15 * 60, 18 * 60): 0.03,
}


@dataclass(frozen=True, kw_only=True)
class GeneratorParams:
    """The size and the statistics of a synthetic firm.

    `curve` P1 leans on the regulars, P2 is the dissertation's firm, P3 has more rare ones. The
    logarithm of a service time deviates by five times `service_sigma`, so that also moves the mean:
    2.4, 4.0 and 12.4 minutes at 0.125, 0.25 and 0.5. `mean_service` sets the mean instead.
    """

    days: int = 58
    customers: int = _CUSTOMERS
    requests_per_day: int = 471
    couriers: int = 4
    curve: Curve = "P2"
    service_sigma: float = 0.25
    mean_service: float | None = None

    def __post_init__(self) -> None:
        if min(self.days, self.requests_per_day, self.couriers) < 1:
            raise ValueError("days, requests_per_day and couriers must be at least 1")
        if self.requests_per_day >= self.customers:
            raise ValueError("there must be more customers than requests in a day")
        if self.curve not in _EXPONENT or not self.service_sigma >= 0:
            raise ValueError("curve is P1, P2 or P3, and service_sigma is zero or more")
        if self.mean_service is not None and not 0.5 <= self.mean_service <= 60:
            raise ValueError("mean_service is from 0.5 to 60 minutes")


@dataclass(frozen=True, eq=False)
class SyntheticFirm:
    days: list[Requests]
    fleet: Fleet
    travel: GreatCircle


def generate_firm(params: GeneratorParams = GeneratorParams(), *, seed: int = 0) -> SyntheticFirm:
    """Draw a synthetic firm.

    One seed gives the same town and windows whatever the curve, the sigma and the days.
    """
    random = np.random.default_rng(seed)
    places = _town(params.customers, random)
    window = random.choice(list(_WINDOWS), size=params.customers, p=list(_WINDOWS.values()))
    probability, scale = occurrence_curve(params), _service_scale(params)
    days = []
    for _ in range(params.days):
        # Pareto sampling: exactly this many customers, each with nearly its own probability.
        draw = random.random(params.customers)
        odds = draw / (1 - draw) * (1 - probability) / probability
        today = np.sort(np.argsort(odds, kind="stable")[: params.requests_per_day])
        noise = _SIGMA_FACTOR * params.service_sigma * random.standard_normal(len(today))
        service = _SERVICE_SHIFT + scale * np.exp(_SERVICE_MU + noise)
        days.append(
            Requests(
                places.take(today),
                earliest=window[today, 0],
                latest=window[today, 1],
                service=np.minimum(service, _LONGEST_SERVICE).round(1),
            )
        )
    fleet = Fleet(
        [f"K{number:02}" for number in range(1, params.couriers + 1)],
        Places(["depot"], *_DEPOT),
        shift_start=_SHIFT[0],
        shift_end=_SHIFT[1],
    )
    return SyntheticFirm(days, fleet, GreatCircle(_SPEED_KMH))


def occurrence_curve(params: GeneratorParams) -> Floats:
    """Probabilities by rank: a power function, capped at 1, that sums to a day's requests."""
    power = (np.arange(params.customers) / params.customers + _HEAD) ** -_EXPONENT[params.curve]

    def excess(scale: float) -> float:
        return float(np.minimum(scale * power, 1.0).sum() - params.requests_per_day)

    curve: Floats = np.minimum(brentq(excess, 0.0, 1 / power[-1]) * power, 1.0)
    return curve


def _service_scale(params: GeneratorParams) -> float:
    if (wanted := params.mean_service) is None:
        return _SERVICE_SCALE
    sigma, longest = (
        max(_SIGMA_FACTOR * params.service_sigma, 1e-9),
        _LONGEST_SERVICE - _SERVICE_SHIFT,
    )

    def excess(mu: float) -> float:
        """How far the mean of the capped lognormal is above the one asked for."""
        cap = (math.log(longest) - mu) / sigma
        below = math.exp(mu + sigma**2 / 2 + log_ndtr(cap - sigma))
        return float(_SERVICE_SHIFT + below + longest * ndtr(-cap) - wanted)

    reach = 5 + 4 * sigma
    return math.exp(brentq(excess, -reach, reach) - _SERVICE_MU)


def _town(customers: int, random: np.random.Generator) -> Places:
    """Place two thirds of the customers in neighbourhoods, and the rest anywhere in the square."""
    half = _SIDE_KM * math.sqrt(customers / _CUSTOMERS) / 2
    centres = random.uniform(-0.8 * half, 0.8 * half, (max(3, customers // 300), 2))
    near = random.choice(centres, customers) + random.normal(0.0, 0.5, (customers, 2))
    anywhere = random.uniform(-half, half, (customers, 2))
    km = np.where(random.random((customers, 1)) < 2 / 3, near, anywhere)
    degrees = np.degrees(km / EARTH_RADIUS_KM)
    return Places(
        [f"C{number:05}" for number in range(1, customers + 1)],
        (_DEPOT[0] + degrees[:, 0]).round(5),
        (_DEPOT[1] + degrees[:, 1] / math.cos(math.radians(_DEPOT[0]))).round(5),
    )
