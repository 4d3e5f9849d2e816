"""Who usually serves whom, and when: learnt by a vote over solved days."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.optimize import linear_sum_assignment

from rvrp_model.daily import HELD_PRICE, Aim, Habits
from rvrp_model.estimation import Estimates
from rvrp_model.master.limits import Limits
from rvrp_model.problem import Fleet, Floats, Indices, Places, Travel, nearest
from rvrp_model.routes import Schedule
from rvrp_model.search import NOWHERE

# A habit's prices over the aim's: leaving a habit means going away and coming back.
HABIT_COURIER, _HABIT_TIME = 2.5, 1.7
_VOTING_NEIGHBOURS = 8
_CLEAR_MAJORITY = 2 / 3
_NEIGHBOURS_VOTES = 2.0  # between them, so they outvote one visit but not a regular's many
_DAYS_OF_MEMORY = 14  # a change matters as far as the customer comes again within these days


@dataclass(frozen=True, kw_only=True, eq=False)
class Territories:
    """By customer: the courier's number or NOWHERE, the usual start or NaN, and the courier whom
    the customer had before this plan.

    Nothing moves a customer from an `assigned` courier, and no vote passes the `limits`.
    `least_price` is by courier, for a visit to its round by another.
    """

    places: Places
    probability: Floats
    days: int
    neighbours: Indices
    couriers: tuple[str, ...]
    courier: Indices
    start: Floats
    former: Indices
    assigned: Indices
    least_price: Floats
    limits: Limits | None = None

    def __post_init__(self) -> None:
        held = np.where(self.assigned == NOWHERE, self.courier, self.assigned)
        object.__setattr__(self, "courier", held)

    @classmethod
    def blank(cls, estimates: Estimates, days: int, fleet: Fleet, travel: Travel) -> Self:
        places = estimates.places
        return cls(
            places=places,
            probability=estimates.probability,
            days=days,
            neighbours=nearest(places, places, travel, _VOTING_NEIGHBOURS + 1),
            couriers=fleet.couriers,
            courier=np.full(len(places), NOWHERE),
            start=np.full(len(places), np.nan),
            former=np.full(len(places), NOWHERE),
            assigned=np.full(len(places), NOWHERE),
            least_price=np.zeros(len(fleet)),
        )

    def given(self, couriers: Mapping[str, str]) -> Self:
        """With these customers at these couriers, who count as their former ones."""
        given = self._numbers([couriers.get(name, "") for name in self.places.names.tolist()])
        courier, former = (
            np.where(given == NOWHERE, own, given) for own in (self.courier, self.former)
        )
        return replace(self, courier=courier, former=former)

    def holding(self, couriers: Mapping[str, str]) -> Self:
        names = self.places.names.tolist()
        return replace(self, assigned=self._numbers([couriers.get(name, "") for name in names]))

    def inherited(self, habits: Habits, travel: Travel) -> Self:
        rows = habits.rows_of(self.places, travel)
        courier = self._numbers(habits.courier[rows].tolist())
        start = np.where(habits.time_price[rows] > 0, habits.start[rows], np.nan)
        former = np.where(habits.places.names[rows] == self.places.names, courier, NOWHERE)
        return replace(self, courier=courier, start=start, former=former)

    def carried_from(self, fewer: "Territories", travel: Travel) -> Self:
        """What was learnt on part of the history, for the customers of all of it."""
        rows = fewer.habits(0.0, 0.0).rows_of(self.places, travel)
        return replace(self, courier=fewer.courier[rows], start=fewer.start[rows])

    def named_like(self, other: "Territories", kinds: Indices) -> Self:
        """The same rounds, given out so that most customers keep their courier in `other`."""
        if (other.former == NOWHERE).all():
            return self
        courier = heirs(self.courier, other.former, self.weight, kinds)
        return replace(self, courier=courier, former=other.former)

    @property
    def weight(self) -> Floats:
        """The chance that each customer comes again soon."""
        return 1 - (1 - self.probability) ** _DAYS_OF_MEMORY

    @property
    def rounds(self) -> Indices:
        """The couriers who have a round."""
        return np.setdiff1d(self.courier, NOWHERE)

    @property
    def uprooted(self) -> float:
        """The changes that customers will notice as the plan begins."""
        return float(self.weight[(self.former != NOWHERE) & (self.former != self.courier)].sum())

    def timed(self, starts: Mapping[str, float]) -> Self:
        pairs = zip(self.places.names.tolist(), self.start.tolist(), strict=True)
        return replace(self, start=np.array([starts.get(name, start) for name, start in pairs]))

    def _numbers(self, couriers: list[str]) -> Indices:
        number = {name: k for k, name in enumerate(self.couriers)}
        return np.array([number.get(name, NOWHERE) for name in couriers])

    def voted(
        self, schedules: Sequence[Schedule], travel: Travel, *, keep_unseen: bool = False
    ) -> Self:
        """Give each customer the courier who came most in these days, and the median start.

        Neighbours have a say, so that a rare customer follows the map and not one day's accident.
        One who was not visited follows the nearest who was or, with `keep_unseen`, stays with any
        courier that it has.
        """
        visits = [
            (visit.customer, k, visit.start)
            for schedule in schedules
            for k, route in enumerate(schedule.routes)
            for visit in route.visits
        ]
        if not visits:
            return self
        names, couriers, starts = map(np.array, zip(*visits, strict=True))
        rows = np.searchsorted(self.places.names, names)
        own = np.zeros((len(self.places), len(self.couriers)))
        np.add.at(own, (rows, couriers), 1.0)
        around = sum(own[column] for column in self.neighbours.T)
        votes = own + _NEIGHBOURS_VOTES * around / np.maximum(np.sum(around, 1, keepdims=True), 1)
        count, number = own.sum(axis=1), np.arange(len(self.couriers))
        votes += 0.01 * (self.courier[:, None] == number)  # a tie changes nothing
        courier, seen, unseen = (
            votes.argmax(axis=1),
            np.flatnonzero(count),
            np.flatnonzero(count == 0),
        )
        start = np.full(len(count), np.nan)
        start[seen] = _medians(rows, starts)
        twins = seen[nearest(self.places.take(unseen), self.places.take(seen), travel)[:, 0]]
        courier[unseen], start[unseen] = courier[twins], start[twins]
        if self.limits:
            courier = self.limits.towards(self.courier, courier, self._outvoted(own, courier))
        elif keep_unseen:
            courier = np.where((count == 0) & (self.courier != NOWHERE), self.courier, courier)
        return replace(self, courier=courier, start=start)

    def _outvoted(self, visits: Floats, winner: Indices) -> Indices:
        """The customers whose own days clearly chose the winner, the most visited first."""
        won, count = visits[np.arange(len(winner)), winner], visits.sum(axis=1)
        is_clear = (won >= _CLEAR_MAJORITY * count) & (won >= 2)
        rows = np.flatnonzero(is_clear & (winner != self.courier) & (self.assigned == NOWHERE))
        return rows[np.argsort(-won[rows], kind="stable")]

    def priced(self, aim: Aim) -> Habits:
        return self.habits(HABIT_COURIER * aim.change_price, _HABIT_TIME * aim.shift_price)

    def habits(self, courier_price: float, time_price: float) -> Habits:
        """The habits, with penalties scaled by the chance that each customer comes again."""
        weight = self.weight
        has_time = np.isfinite(self.start) & (
            self.probability * self.days > min(1.5, self.days / 2)
        )
        least, names = (
            np.append(self.least_price, 0.0)[self.courier],
            np.array([*self.couriers, ""]),
        )
        return Habits(
            places=self.places,
            courier=names[self.courier],
            former=names[self.former],
            least_price=np.where(self.assigned == NOWHERE, least, HELD_PRICE),
            start=np.nan_to_num(self.start),
            courier_price=courier_price * weight,
            time_price=time_price * weight * has_time,
            newcomer_price=courier_price * (1 - (1 - 0.5 / self.days) ** _DAYS_OF_MEMORY),
        )


def heirs(courier: Indices, former: Indices, weight: Floats, kinds: Indices) -> Indices:
    """Each customer's courier, once couriers of a kind have traded whole rounds so that the most
    weight stays with its `former` one."""
    shared, had = np.zeros((len(kinds), len(kinds))), (former != NOWHERE) & (courier != NOWHERE)
    np.add.at(shared, (courier[had], former[had]), weight[had])
    taker = linear_sum_assignment(np.where(kinds[:, None] == kinds, -shared, np.inf))[1]
    return np.append(taker, NOWHERE)[courier]


def _medians(groups: Indices, values: Floats) -> Floats:
    ordered = values[np.lexsort((values, groups))]
    sizes = np.unique(groups, return_counts=True)[1]
    first = sizes.cumsum() - sizes
    medians: Floats = (ordered[first + (sizes - 1) // 2] + ordered[first + sizes // 2]) / 2
    return medians
