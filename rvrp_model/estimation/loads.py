"""A day's uncertain loads: estimates for those that are unknown, and the errors of all."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rvrp_model.estimation.load_model import LoadModel
from rvrp_model.estimation.mean_loads import Visits
from rvrp_model.estimation.usual import Amount, amount_of, with_amounts
from rvrp_model.problem import Floats, LoadErrors, Requests, UncertaintySet, altered

_MOMENTS = 3  # the bias, the own part and the common part, which the scenarios follow


@dataclass(frozen=True, eq=False)
class PastLoads:
    """Past visits, with what was `ordered` and what was `served`. Either is NaN where not given.

    Customers are numbered from 0 to under `customers`.
    """

    visits: Visits
    customers: int
    ordered: Mapping[Amount, Floats]
    served: Mapping[Amount, Floats]

    def estimated(
        self,
        requests: Requests,
        visits: Visits,
        is_unknown: NDArray[np.bool_],
        protection: UncertaintySet | float,
    ) -> Requests:
        """The requests with a mean for each unknown load, and with their `load_errors`."""
        days = np.unique(self.visits.days)
        days = days if isinstance(protection, UncertaintySet) else days[:0]
        planned: dict[Amount, Floats] = {}
        by_kind: dict[str, Floats] = {}
        for amount in self.ordered:
            loads, errors = amount_of(requests, amount).copy(), np.zeros((len(requests), _MOMENTS))
            real = np.full((len(requests), len(days)), np.nan)
            if is_unknown.any() and amount in self._of_unknown:
                model, shares = self._of_unknown[amount]
                rows = np.flatnonzero(is_unknown & (shares[visits.customers] > 0))
                own = visits.take(rows)._replace(ordered=shares[visits.customers[rows]])
                loads[rows], errors[rows, 1], errors[rows, 2] = model.estimate(own)
                real[rows], planned[amount] = model.scenarios(own, days), loads
            if amount in self._of_ordered:
                model, rows = self._of_ordered[amount], np.flatnonzero(~is_unknown & (loads > 0))
                own = visits.take(rows)._replace(ordered=loads[rows])
                errors[rows] = np.column_stack(model.estimate(own))
                errors[rows, 0] -= loads[rows]
                real[rows] = model.scenarios(own, days)
            errors = np.column_stack([errors, np.nan_to_num(real - loads[:, None])])
            # At a trip's fullest, a stop's delivery or its pick-up is on board, and never both.
            other = by_kind.get(amount[1], 0 * errors)
            is_larger = np.abs(errors[:, :2]).sum(axis=1) >= np.abs(other[:, :2]).sum(axis=1)
            by_kind[amount[1]] = np.where(is_larger[:, None], errors, other)
        if not (planned or self._of_ordered):
            return requests
        table = np.stack([*by_kind.values()], axis=1)
        found = LoadErrors(
            kinds=tuple(by_kind),
            bias=table[:, :, 0],
            own=table[:, :, 1],
            common=table[:, :, 2],
            scenarios=table[:, :, _MOMENTS:],
            protection=protection,
            is_estimated=is_unknown & bool(planned),
        )
        return altered(with_amounts(requests, planned), load_errors=found)

    @cached_property
    def _of_unknown(self) -> dict[Amount, tuple[LoadModel, Floats]]:
        """Each amount's model, and by customer the share of its estimate that applies.

        A customer who had loads, but never of this amount, has none of it. One never seen has it
        as often as past visits did.
        """
        real = real_loads(self.ordered, self.served)
        customers, found = self.visits.customers, {}
        sums = {
            amount: np.bincount(customers, np.nan_to_num(values), self.customers)
            for amount, values in real.items()
        }
        has_any = np.any([*sums.values()], axis=0)
        for amount, values in real.items():
            is_known = np.isfinite(values)
            has_it = (sums[amount] > 0) | ~has_any
            if sums[amount].any():
                rows = np.flatnonzero(is_known & has_it[customers])
                model = LoadModel(self.visits.take(rows), values[rows], self.customers)
                found[amount] = model, np.where(has_any, has_it, len(rows) / is_known.sum())
        return found

    @cached_property
    def _of_ordered(self) -> dict[Amount, LoadModel]:
        """A model of the served load over the ordered one, for the amounts in which they differ."""
        found = {}
        for amount, ordered in self.ordered.items():
            rows = np.flatnonzero((ordered > 0) & np.isfinite(served := self.served[amount]))
            if (served[rows] != ordered[rows]).any():
                past = self.visits.take(rows)._replace(ordered=ordered[rows])
                found[amount] = LoadModel(past, served[rows], self.customers)
        return found


def real_loads(
    ordered: Mapping[Amount, Floats], served: Mapping[Amount, Floats]
) -> dict[Amount, Floats]:
    """What was served, or else ordered. Beside any served load, an unknown one was zero."""
    is_served = np.isfinite([*served.values()]).any(axis=0)
    real = {key: np.where(np.isnan(own), ordered[key], own) for key, own in served.items()}
    return {key: np.where(is_served, np.nan_to_num(own), own) for key, own in real.items()}
