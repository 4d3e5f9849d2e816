"""The prices of an aim: a first guess, their limits, and a step towards the targets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rvrp_model.daily import Aim, Likeness
from rvrp_model.master.scenarios import Solved
from rvrp_model.problem import Floats

# These prices are in units of the spacing.
_CHANGE = 0.1  # over the share of changes allowed: halving those about doubles the price
_SHIFT = 2.2e-4  # for each hour of a round, where no shift is asked for: short ones stray little
_HIGHEST_SHIFT = 0.1
# Of the highest prices. These still break ties, and the nights may go lower.
_LOWEST_CHANGE, _LOWEST_SHIFT = 4e-4, 2e-3
_STEEPNESS = 1.4  # changes and shifts fall about as the price to the power of one over this
_LONGEST_STEP = 4.0
_CHANCE = 3.0  # changes, added on both sides so that a handful does not swing the price


def first_aim(same_courier: float, arrival_shift: float, unit: float, free: Solved) -> Aim:
    """Guess the penalties and their limits.

    `free` has some days solved with no prices. No change of courier saves more than a whole round
    costs, so that is the highest price.
    """
    schedules, values = free
    rounds = [route for schedule in schedules for route in schedule.routes if route.visits]
    hours = sum(route.finish - route.start for route in rounds) / 60 / max(len(rounds), 1)
    whole = [
        value / max(sum(map(bool, schedule.stop_lists)), 1)
        for schedule, value in zip(schedules, values, strict=True)
        if not schedule.unserved
    ]
    driving = sum(route.drive + route.wait + route.late for route in rounds) / max(len(rounds), 1)
    highest = max(float(np.mean(whole)) if whole else driving, 4 * unit)
    guess = unit * _CHANGE / max(1 - same_courier, 0.01)
    return Aim(
        same_courier=same_courier,
        arrival_shift=arrival_shift,
        change_price=min(guess, highest) if same_courier else 0.0,
        shift_price=unit * _SHIFT * max(hours, 0.1) * (2 if arrival_shift else same_courier),
        highest_change_price=highest,
        highest_shift_price=unit * _HIGHEST_SHIFT,
    )


def paid(aim: Aim, days: Sequence[Likeness]) -> Aim:
    """The aim with the prices that these days paid on average, under feedback."""
    factors = [aim.multipliers(days[:number])[:2] for number in range(max(len(days), 1))]
    courier, time = np.exp(np.log(factors).mean(axis=0)).tolist()
    shift = aim.shift_price * (time if aim.arrival_shift else 1.0)  # a light one gives way anew
    return replace(aim, change_price=aim.change_price * courier, shift_price=shift)


def stepped(aim: Aim, found: Likeness) -> Aim:
    """The prices that would about meet the targets, where the aim's gave what was `found`."""
    if not found.revisits:
        return aim
    change, shift = aim.change_price, aim.shift_price
    if aim.same_courier:
        change *= _step(found.changes + _CHANCE, found.revisits * (1 - aim.same_courier) + _CHANCE)
        change = _limited(change, _LOWEST_CHANGE, aim.highest_change_price)
    if aim.arrival_shift:
        shift *= _step(
            found.shift_seconds / 60, max(found.revisits - found.untimed, 1) * aim.arrival_shift
        )
        shift = _limited(shift, _LOWEST_SHIFT, aim.highest_shift_price)
    return replace(aim, change_price=change, shift_price=shift)


def _limited(price: float, lowest: float, highest: float) -> float:
    return min(max(price, lowest * highest), highest)


def _step(used: float, allowed: float) -> float:
    return float(np.clip((used / allowed) ** _STEEPNESS, 1 / _LONGEST_STEP, _LONGEST_STEP))


def total_of(days: Sequence[Likeness]) -> Likeness:
    return Likeness(*(sum(day[field] for day in days) for field in range(len(Likeness._fields))))


def stands_out(gains: Floats, errors: float, aim: Aim) -> bool:
    """Whether the days' mean gain is above so many standard errors. One request left out by bad
    luck would otherwise decide alone, so no day counts for more than two whole rounds."""
    gains = gains.clip(-2 * aim.highest_change_price, 2 * aim.highest_change_price)
    return bool(gains.mean() > errors * gains.std() / np.sqrt(len(gains)) + 1e-9)
