"""The mean of an amount that is not known in advance, such as the weight that is collected."""

from typing import NamedTuple

import numpy as np

from rvrp_model.estimation.shrinkage import prior_weight
from rvrp_model.problem import Floats, Indices

_ROUNDS = 3
_WIDEST_GAP = 1.4  # the logarithm of a gap over the usual one, beyond which it changes no more
_BY_CHANCE = 4.0  # a chi-square that two slopes of zero stay under on most data
TINY = 1e-100


class Visits(NamedTuple):
    """What is known of visits before they are made."""

    customers: Indices
    days: Indices  # their numbers in the calendar
    gaps: Floats  # the days since the customer's last visit, or NaN
    ordered: Floats  # above zero; 1 where the load itself is estimated, and not its ratio to this
    points: Floats  # the places, on a plane or a sphere; NaN where they are not known

    def take(self, rows: Indices) -> "Visits":
        return Visits(*(column[rows] for column in self))  # type: ignore[arg-type]


class MeanLoads:
    """load = ordered * the customer's level * the weekday's factor * the gap's factor.

    Levels lean on the fleet's, as service times do. The two factors are drawn towards 1 as far as
    chance could explain them. Customers are numbered from 0 to under `customers`.
    """

    def __init__(self, past: Visits, real: Floats, customers: int) -> None:
        self._past, self._real, self._size = past, real, customers
        has_gap, self.visits = np.isfinite(past.gaps), self._by_customer(np.ones(len(real)))
        with np.errstate(invalid="ignore"):
            self._usual_gap = self._by_customer(np.where(has_gap, past.gaps, 0.0))
            self._usual_gap /= self._by_customer(has_gap * 1.0)
        self._terms = self._gap_terms(past)
        self._weekdays, self._slopes = np.ones(7), np.zeros(2)
        self._fit_levels()
        for _ in range(_ROUNDS if real.any() else 0):
            self._fit_gaps()
            self._fit_weekdays()
            self._fit_levels()

    def of(self, visits: Visits) -> Floats:
        exposure = self._exposure(visits, self._gap_terms(visits))
        return np.asarray(self._levels[visits.customers] * exposure)

    def usual(self, visits: Visits) -> Floats:
        """The mean on any weekday, after the usual gap."""
        return np.asarray(self._levels[visits.customers] * visits.ordered)

    def _by_customer(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self._past.customers, values, self._size), np.float64)

    def _gap_terms(self, visits: Visits) -> Floats:
        logs = np.nan_to_num(np.log(visits.gaps / self._usual_gap[visits.customers]))
        logs = logs.clip(-_WIDEST_GAP, _WIDEST_GAP)
        return np.stack([logs, logs * logs])

    def _exposure(self, visits: Visits, terms: Floats) -> Floats:
        factors = self._weekdays[visits.days % 7] * np.exp(self._slopes @ terms)
        return np.asarray(visits.ordered * factors)

    def _fitted(self) -> Floats:
        return self._levels[self._past.customers] * self._exposure(self._past, self._terms)

    def _fit_levels(self) -> None:
        exposure = self._exposure(self._past, self._terms)
        weight = prior_weight(self._real / exposure, self._past.customers, least=1e-9)
        own = self._by_customer(self._real) / np.maximum(self._by_customer(exposure), TINY)
        trust = self.visits / (self.visits + weight)
        self._levels: Floats = trust * own + (1 - trust) * (trust @ own / trust.sum())

    def _fit_gaps(self) -> None:
        """One step of a quasi-Poisson regression within customers, with James-Stein shrinkage."""
        fitted = self._fitted()
        totals = np.maximum(self._by_customer(fitted), TINY)
        means = np.stack([self._by_customer(fitted * term) / totals for term in self._terms])
        terms, errors = self._terms - means[:, self._past.customers], self._real - fitted
        information = (terms * fitted) @ terms.T + 1e-9 * fitted.sum() * np.eye(2)
        slopes = self._slopes + np.linalg.solve(information, terms @ errors)
        free = max(len(fitted) - np.count_nonzero(self.visits) - len(slopes), 0)
        evidence = slopes @ information @ slopes * free
        chance = _BY_CHANCE * (errors**2 / np.maximum(fitted, TINY)).sum()
        kept = 1 - chance / evidence if evidence > chance else 0.0
        self._slopes = (kept * slopes).clip(-1.0, 1.0)

    def _fit_weekdays(self) -> None:
        """A day counts once, however many visits it has, since its loads move together."""
        days = self._past.days - self._past.days.min()
        fitted, real = np.bincount(days, self._fitted()), np.bincount(days, self._real)
        worked = np.flatnonzero(fitted > 0)
        weekdays = (worked + self._past.days.min()) % 7
        ratios = real[worked] / fitted[worked] * self._weekdays[weekdays]
        counts = np.bincount(weekdays, minlength=7)
        if 1 < np.count_nonzero(counts) <= len(ratios) / 1.5:
            weight = prior_weight(ratios, weekdays, least=1e-6)
            sums = np.bincount(weekdays, ratios / ratios.mean(), 7)
            self._weekdays = (sums + weight) / (counts + weight)
