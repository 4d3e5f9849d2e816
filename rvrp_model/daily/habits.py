"""Each customer's usual courier and usual time, and the prices of leaving them."""

from dataclasses import dataclass

import numpy as np

from rvrp_model.problem import Fleet, Floats, Indices, Names, Places, Requests, Travel, nearest
from rvrp_model.search import NOWHERE, Problem, with_nodes

HELD_PRICE = 1e3  # minutes; the least price of a customer whom a manager has assigned


@dataclass(frozen=True, kw_only=True, eq=False)
class Habits:
    """Each customer's usual courier and usual time.

    One row for each customer, in the order of their names. Prices are in minutes. An address never
    seen takes the courier of the nearest customer, at `newcomer_price`.

    `former` is who had a customer before the plan, or empty. `least_price` is for a visit by
    another courier than the usual one, however far ahead of their target the days are.
    """

    places: Places
    courier: Names
    start: Floats
    courier_price: Floats  # for a visit by any other courier
    time_price: Floats  # for each minute that service starts away from `start`
    newcomer_price: float
    former: Names | None = None
    least_price: Floats | None = None

    def __post_init__(self) -> None:
        names, columns = (
            self.places.names,
            (self.courier, self.start, self.courier_price, self.time_price),
        )
        if not len(names) or any(len(column) != len(names) for column in columns):
            raise ValueError("habits need at least one customer, and one value for each")
        if (names[1:] <= names[:-1]).any():
            raise ValueError("habits hold each customer once, in the order of their names")

    def least_prices(self, places: Places, rows: Indices) -> Floats:
        """For these customers, whose `rows_of` are given. One never seen has none."""
        if self.least_price is None:
            return np.zeros(len(rows))
        return np.asarray(self.least_price[rows] * (self.places.names[rows] == places.names))

    def rows_of(self, places: Places, travel: Travel) -> Indices:
        """Each customer's own row or, for one never seen, that of the nearest customer."""
        rows = np.searchsorted(self.places.names, places.names).clip(max=len(self.places) - 1)
        new = np.flatnonzero(self.places.names[rows] != places.names)
        if len(new):
            rows[new] = nearest(places.take(new), self.places, travel)[:, 0]
        return rows


def with_habits(
    problem: Problem, requests: Requests, fleet: Fleet, habits: Habits, rows: Indices
) -> Problem:
    """Put the habits' penalties into a packed problem.

    A customer whose usual courier is not working today is free to go to any other.
    """
    is_known = habits.places.names[rows] == requests.customers
    number = {courier: k for k, courier in enumerate(fleet.couriers)}
    usual = np.array([number.get(name, NOWHERE) for name in habits.courier[rows].tolist()], int)
    price = np.where(is_known, habits.courier_price[rows], habits.newcomer_price)
    price = np.maximum(price, habits.least_prices(requests.places, rows))
    return with_nodes(
        problem,
        slice(len(requests)),
        usual_courier=usual,
        courier_price=price * (usual != NOWHERE),
        usual_start=np.maximum(np.minimum(habits.start[rows], requests.latest), requests.earliest),
        time_price=habits.time_price[rows] * is_known,
    )
