"""The familiarity that is asked for, its prices, and the feedback that holds it."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

from rvrp_model.daily.recent import Likeness

# A price rises e-fold for falling behind by the allowance of so many days, and at least by that of
# so many changes or visits: where they are few, one more or less is chance.
_DAYS, _FEWEST_CHANGES, _FEWEST_VISITS = 3.0, 14.0, 30.0
_FOR_DAYS_OFF = 0.5
_DAYS_TO_SETTLE = 7.0  # a debt that lasts so long has doubled its effect
_MOST_IN_A_NIGHT, _MOST_DEBT, _MOST_IN_ALL = 0.7, 2.0, math.log(16)  # in e-folds
# Holding times keeps couriers too. So where no shift is asked for, one of so many minutes never
# costs more than a change of courier: a low share could otherwise not be had for less.
_WORTH_A_CHANGE = 120.0


class Multipliers(NamedTuple):
    """Factors on a plan's prices. `is_spent` says that the days are behind with no more to give."""

    courier: float = 1.0
    time: float = 1.0
    is_spent: bool = False


@dataclass(frozen=True, kw_only=True)
class Aim:
    """A plan's targets for familiarity, and the penalties that reach them.

    A target of 0 is none. Prices are in minutes, and feedback never passes the highest.
    """

    same_courier: float
    arrival_shift: float
    change_price: float  # for a visit by another courier than the last
    shift_price: float  # for each minute that it starts away from the last
    highest_change_price: float
    highest_shift_price: float

    def __post_init__(self) -> None:
        if not (all(0 <= value < math.inf for value in astuple(self)) and self.same_courier <= 1):
            raise ValueError("an aim has finite values of zero or more, and a share of at most 1")

    @property
    def has_target(self) -> bool:
        """Whether any familiarity is asked for. If not, no day depends on the days before it."""
        return bool(self.same_courier or self.arrival_shift)

    def multipliers(self, days: Sequence[Likeness]) -> Multipliers:
        """The factors on the penalties: days behind the target raise them, and days ahead lower
        them.
        """
        courier = time = 1.0, False
        if self.same_courier and self.change_price:
            changes = _changes(days, 1 - self.same_courier)
            most = self.highest_change_price / self.change_price
            courier = _factor(changes, _FEWEST_CHANGES, most)
        if self.arrival_shift and self.shift_price:
            shifts = [
                (day.shift_seconds / 60 / self.arrival_shift, day.revisits - day.untimed)
                for day in days
            ]
            time = _factor(shifts, _FEWEST_VISITS, self.highest_shift_price / self.shift_price)
        elif self.change_price and self.shift_price:
            most = self.change_price * courier[0] / _WORTH_A_CHANGE
            time = min(most / self.shift_price, 1.0), False
        return Multipliers(courier[0], time[0], courier[1] or time[1])


def _changes(days: Sequence[Likeness], share: float) -> list[tuple[float, float]]:
    """Each day's changes and allowance. No price prevents those of days off, so they use up only a
    part of each allowance, until they are made up for."""
    counted, owed = [], 0.0
    for day in days:
        owed += day.forced
        now = min(owed, _FOR_DAYS_OFF * share * day.revisits)
        owed -= now
        counted.append((day.changes - day.forced + now, share * day.revisits))
    return counted


def _factor(days: Sequence[tuple[float, float]], fewest: float, most: float) -> tuple[float, bool]:
    """The multiplier for one target, and whether its debt grows even at the highest penalty.

    The debt is what the days used beyond their allowance. It raises the penalty at once, and
    further for each day that it lasts, so it is paid back even where the plan's penalty was off.
    Both parts are bounded, so that old days are forgotten.
    """
    scale = max(_DAYS * sum(allowed for _, allowed in days) / max(len(days), 1), fewest)
    top = min(math.log(max(most, 1.0)), _MOST_IN_ALL)
    debt = base = level = 0.0
    is_spent = False
    for used, allowed in days:
        behind = _within((used - allowed) / scale, -_MOST_IN_A_NIGHT, _MOST_IN_A_NIGHT)
        debt = _within(debt + behind, -_MOST_DEBT, _MOST_DEBT)
        is_spent = level >= top and debt >= _MOST_DEBT
        base = _within(base + debt / _DAYS_TO_SETTLE, -_MOST_IN_ALL, top)
        level = _within(base + debt, -_MOST_IN_ALL, top)
    return math.exp(level), is_spent


def _within(value: float, lowest: float, highest: float) -> float:
    return min(max(value, lowest), highest)
