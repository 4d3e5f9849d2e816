"""What a history says about each customer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from rvrp_model.estimation.uncertainty import Spread, Uncertainty
from rvrp_model.estimation.usual import (
    Amount,
    amount_of,
    further_amounts,
    usual_rules,
    with_amounts,
    with_whole_pairs,
)
from rvrp_model.problem import Fleet, Floats, Indices, Places, Requests, altered


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimates:
    """Each customer's probability, nominal values and deviations.

    One row for each customer, in the order of their names. `rules` has the skills, pins, further
    windows and pairs that are usual for each. `amounts` has the pick-ups, the named loads and the
    ready times, by column and name.
    """

    places: Places
    probability: Floats
    service: Spread
    demand: Spread
    earliest: Spread
    latest: Spread
    rules: Requests | None = None
    amounts: dict[Amount, Spread] = field(default_factory=dict)

    def nominal(self) -> Requests:
        return self._requests(lambda spread: spread.nominal, self.latest.nominal)

    def worst_case(self, uncertainty: Uncertainty) -> Requests:
        """Every customer at its own worst at once. A deadline moves no earlier than midnight."""
        latest = np.maximum(self.latest.lowest(uncertainty), 0.0)
        return self._requests(lambda spread: spread.highest(uncertainty), latest)

    def _requests(self, value: Callable[[Spread], Floats], latest: Floats) -> Requests:
        columns = {name: value(getattr(self, name)) for name in ("earliest", "service", "demand")}
        rules = Requests(self.places) if self.rules is None else self.rules
        plain = altered(rules, places=self.places, latest=latest, **columns)
        amounts = {amount: value(spread) for amount, spread in self.amounts.items()}
        return with_whole_pairs(with_amounts(plain, amounts))


def estimate(history: Sequence[Requests], fleet: Fleet) -> Estimates:
    """Estimate from past days, oldest first. A customer's place is where it was last seen.

    A customer's requests of one day count as one: service and demand summed, in the tightest
    window. Windows are cut to the fleet's working hours, so an open end has a value to average.
    """
    if not any(len(day) for day in history):
        raise ValueError("estimating needs at least one past day with requests")
    places = Places.join(*(day.places for day in history))
    names, customer = np.unique(places.names, return_inverse=True)
    day = np.repeat(np.arange(len(history)), [len(day) for day in history])
    pairs, pair = np.unique(customer * len(history) + day, return_inverse=True)
    owner = pairs // len(history)

    def spread(column: str, combine: np.ufunc, start: float) -> Spread:
        values = np.concatenate([getattr(day, column) for day in history])
        return _spread(_combined(combine, start, pair, values), owner)

    def further(amount: Amount) -> Spread:
        values = np.concatenate([amount_of(day, amount) for day in history])
        if amount[0] == "ready_at":
            return _spread(_combined(np.maximum, 0.0, pair, values), owner)
        # What goes to ever other customers is on board too briefly to count.
        is_passing = (np.concatenate([day.pair for day in history]) != "") & (rules.pair == "")[
            customer
        ]
        return _spread(_combined(np.add, 0.0, pair, values * ~is_passing), owner)

    last_seen = _combined(np.maximum, 0, customer, np.arange(len(places), dtype=np.float64))
    rules = usual_rules(history, places.take(last_seen.astype(np.intp)))
    return Estimates(
        places=rules.places,
        probability=np.bincount(owner, minlength=len(names)) / len(history),
        service=spread("service", np.add, 0.0),
        demand=spread("demand", np.add, 0.0),
        earliest=spread("earliest", np.maximum, fleet.shift_start.min()),
        latest=spread("latest", np.minimum, fleet.shift_end.max()),
        rules=rules,
        amounts={amount: further(amount) for amount in further_amounts(history)},
    )


def _spread(values: Floats, owner: Indices) -> Spread:
    nominal = _combined(np.add, 0.0, owner, values) / np.bincount(owner)
    deviation = values - nominal[owner]
    return Spread(
        nominal=nominal,
        largest=_combined(np.maximum, -np.inf, owner, deviation),
        smallest=_combined(np.minimum, np.inf, owner, deviation),
        sum_absolute=_combined(np.add, 0.0, owner, np.abs(deviation)),
        sum_squares=_combined(np.add, 0.0, owner, deviation**2),
        count=np.bincount(owner).astype(np.float64),
    )


def _combined(combine: np.ufunc, start: float, group: Indices, values: Floats) -> Floats:
    result = np.full(group.max() + 1, start, dtype=np.float64)
    combine.at(result, group, values)
    return result
