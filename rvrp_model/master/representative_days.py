"""Made-up days that stand for a whole history."""

from collections.abc import Sequence

import numpy as np

from rvrp_model.estimation import Estimates, amount_of, with_amounts
from rvrp_model.problem import Floats, Indices, Requests, Travel, altered, nearest

_FEWEST_STOPS = 400  # fewer would draw the borders too coarsely


def average_day(estimates: Estimates, rows: Indices, travel: Travel, load: float = 1.0) -> Requests:
    """These customers, each with the expected work of all those to whom it is the nearest.

    Each keeps its own rules. A pair brings its other half along, and carries only its own load.
    """
    nominal = estimates.nominal()
    is_paired = nominal.pair != ""
    rows = np.union1d(rows, np.flatnonzero(is_paired & np.isin(nominal.pair, nominal.pair[rows])))
    places = estimates.places.take(rows)
    owner = nearest(estimates.places, places, travel)[:, 0]
    owner[rows] = np.arange(len(rows))
    share = load * estimates.probability

    def gathered(loads: Floats) -> Floats:
        return np.where(
            is_paired[rows], loads[rows], np.bincount(owner, share * loads * ~is_paired)
        )

    loads = [("demand", ""), *(amount for amount in estimates.amounts if amount[0] != "ready_at")]
    day = altered(nominal.take(rows), service=np.bincount(owner, share * nominal.service))
    return with_amounts(day, {amount: gathered(amount_of(nominal, amount)) for amount in loads})


def sketch_days(
    history: Sequence[Requests],
    estimates: Estimates,
    travel: Travel,
    quantiles: Sequence[float],
    seed: int,
) -> list[Requests]:
    """Make up a day for each quantile of the days' sizes, on a sample of the customers."""
    random, sizes = np.random.default_rng(seed), np.array([len(day) for day in history])
    customers, chance = len(estimates.places), estimates.probability / estimates.probability.sum()
    stops = min(customers, max(_FEWEST_STOPS, round(estimates.probability.sum())))
    return [
        average_day(
            estimates,
            np.sort(random.choice(customers, stops, replace=False, p=chance)),
            travel,
            float(np.quantile(sizes, quantile) / sizes.mean()),
        )
        for quantile in quantiles
    ]
