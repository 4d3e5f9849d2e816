"""The chance that a route's real loads do not fit."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from rvrp_model.problem import Day, Floats, Goods, LoadErrors, UncertaintySet, goods_of, trips_of
from rvrp_model.problem.load_errors import MOST_VARIATION, SKEW
from rvrp_model.routes.reasons import peak_of
from rvrp_model.routes.schedule import Schedule

_ROUNDING = 1e-5


@dataclass(frozen=True, kw_only=True)
class LoadRisk:
    """`expected_load` is the fullest trip's, in the plain kind. `unmet` is by kind."""

    expected_load: float
    chances: tuple[float, ...]  # of an overload, by trip
    unmet: dict[str, float]  # the load that is expected not to fit
    is_protected: bool

    @property
    def overload_probability(self) -> float:
        return float(1 - np.prod(1 - np.array(self.chances)))


def load_risks(day: Day, schedule: Schedule) -> list[LoadRisk]:
    """Each route's risk, with a trip's highest load taken to be normal. Certain loads have a chance
    of 0 or 1."""
    goods, errors = goods_of(day), day.requests.load_errors
    errors = errors and errors.of_kinds(goods.names)
    return [
        _risk(goods, errors, goods.capacities[courier], trips_of(order) if order else [])
        for courier, order in enumerate(schedule.stop_lists)
    ]


def _risk(
    goods: Goods, errors: LoadErrors | None, room: Floats, trips: list[list[int]]
) -> LoadRisk:
    planned, bias, deviation, margin = np.zeros((4, len(trips), len(room)))
    for at, trip in enumerate(trips):
        planned[at] = peak_of(goods, trip)
        if errors:
            bias[at], deviation[at], margin[at] = _of_trip(errors, trip, planned[at])
    over = np.maximum(planned + bias - room - _ROUNDING, -1e100)
    z = (over / np.maximum(deviation, 1e-100)).clip(-40, 40)
    unmet = deviation * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) + over * ndtr(z)
    return LoadRisk(
        expected_load=float((planned + bias)[:, 0].max(initial=0.0)),
        chances=tuple((1 - ndtr(-z).prod(axis=1)).tolist()),
        unmet=dict(zip(goods.names, unmet.sum(axis=0).tolist(), strict=True)),
        is_protected=bool((planned + margin <= room + _ROUNDING + 0.01 * deviation).all()),
    )


def _of_trip(errors: LoadErrors, trip: list[int], planned: Floats) -> tuple[Floats, Floats, Floats]:
    """By kind: the mean of a trip's error, its standard deviation, and the margin that it needs."""
    bias, summed = errors.bias[trip].sum(axis=0), errors.scenarios[trip].sum(axis=0)
    deviation = np.sqrt((errors.own[trip] ** 2).sum(axis=0) + errors.common[trip].sum(axis=0) ** 2)
    variation = deviation / np.maximum(planned + bias, _ROUNDING)
    deviation *= 1 + SKEW * np.minimum(variation, MOST_VARIATION)
    match errors.protection:
        case UncertaintySet.HULL:
            return bias, deviation, summed.max(axis=1, initial=0.0)
        case UncertaintySet.BOX:
            return bias, deviation, np.abs(summed).sum(axis=1)
        case UncertaintySet.ELLIPSOID:
            return bias, deviation, np.sqrt((summed**2).sum(axis=1))
    return bias, deviation, bias + errors.protection * deviation
