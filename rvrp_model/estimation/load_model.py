"""An amount's mean, and how far it was off on past days that it had not seen."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.special import ndtri, stdtrit

from rvrp_model.estimation.mean_loads import TINY, MeanLoads, Visits
from rvrp_model.problem import Floats, Indices

_FOLDS = 4
_VARIANCE_POWER = 1.5  # of the usual load: between 1 for a sum of items and 2 for a share
_VARIANCE_VISITS = 20.0  # that the fleet's variance counts for, beside a customer's own
_NEIGHBOURS, _MOST_GROUPS = 30, 600  # a group of visits stands in for a trip
_MATCHED = 0.95  # the quantile at which a normal stands in for Student's t
_ALIKE_DAYS = 4  # days in a row are heavy together, so this many count as one
_UNSEEN_COMMON, _UNSEEN_OWN = 0.15, 0.5  # over the mean, while one day or one visit cannot show it


class Estimate(NamedTuple):
    mean: Floats
    own: Floats  # these two are standard deviations, as in LoadErrors
    common: Floats


class LoadModel:
    """Each quarter of the past days is estimated from the others, which gives the errors."""

    def __init__(self, past: Visits, real: Floats, customers: int) -> None:
        self._past, self._ratios = past, real / past.ordered
        self._means = MeanLoads(past, real, customers)
        days, day = np.unique(past.days, return_inverse=True)
        unit = day if len(days) > 1 else np.arange(len(real))
        fold = unit * _FOLDS // (unit.max() + 1)
        unseen, is_new = real * (1 - _UNSEEN_OWN), np.ones(len(real), np.bool_)
        for number in np.unique(fold) if len(real) > 1 else ():
            rest, own = np.flatnonzero(fold != number), np.flatnonzero(fold == number)
            means = MeanLoads(past.take(rest), real[rest], customers)
            unseen[own], is_new[own] = (
                means.of(past.take(own)),
                means.visits[past.customers[own]] == 0,
            )
        errors, self._common = real - unseen, _UNSEEN_COMMON
        if len(days) > 1:
            widened = stdtrit(max(len(days) / _ALIKE_DAYS, 2), _MATCHED) / ndtri(_MATCHED)
            self._common = float(min(widened * _common_share(past, unseen, errors), 1.0))
        scales = self._means.usual(past) ** _VARIANCE_POWER
        counted = is_new if is_new.all() else ~is_new
        squares = errors**2 * counted
        fleet = squares.sum() / max(scales[counted].sum(), TINY)
        own_sums = np.bincount(past.customers, squares / np.maximum(scales, TINY), customers)
        visits = np.bincount(past.customers, counted, customers)
        self._variances = (own_sums + _VARIANCE_VISITS * fleet) / (visits + _VARIANCE_VISITS)
        # Someone never seen may be like any customer.
        anyone = past.ordered * self._ratios.mean()
        spread = ((real - anyone) ** 2).sum() / max((anyone**_VARIANCE_POWER).sum(), TINY)
        self._variances[self._means.visits == 0] = max(fleet, spread)

    def estimate(self, visits: Visits) -> Estimate:
        mean = self._means.of(visits)
        variance = self._variances[visits.customers] * self._means.usual(visits) ** _VARIANCE_POWER
        common = self._common * mean
        return Estimate(mean, np.sqrt(np.maximum(variance - common**2, 0.0)), common)

    def scenarios(self, visits: Visits, days: Indices) -> Floats:
        """By visit, then by each of these past days: the customer's load then, or NaN."""
        table = np.full((len(self._variances), len(days)), np.nan)
        if len(days):
            cells = self._past.customers, np.searchsorted(days, self._past.days)
            np.fmax.at(table, cells, self._ratios)
        return np.asarray(visits.ordered[:, None] * table[visits.customers])


def _common_share(past: Visits, means: Floats, errors: Floats) -> float:
    """The standard deviation, over the mean, by which a day's neighbours were off together."""
    points = past.points
    if np.isnan(points).any():
        points = np.random.default_rng(0).random((len(errors), 1))
    points = np.column_stack([points, past.days * 10.0 * (np.ptp(points) + 1)])
    centres = np.arange(0, len(errors), -(-len(errors) // _MOST_GROUPS))
    ranks = list(range(1, min(_NEIGHBOURS, len(errors)) + 1))
    groups = KDTree(points, balanced_tree=False).query(points[centres], ranks)[1]
    is_same_day = past.days[groups] == past.days[centres, None]

    def products(values: Floats) -> float:
        own = values[groups] * is_same_day
        return float((own.sum(axis=1) ** 2 - (own**2).sum(axis=1)).sum())

    pairs = products(means)
    return float(np.sqrt(max(products(errors), 0.0) / pairs)) if pairs > TINY else 0.0
