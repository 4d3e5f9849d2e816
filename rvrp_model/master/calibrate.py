"""Finding the prices at which unseen days meet the aim, by routing them as the nights will."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from rvrp_model.daily import (
    Aim,
    Calibration,
    Likeness,
    Recent,
    SearchPlan,
    search_day,
)
from rvrp_model.master.penalties import paid, stepped, total_of
from rvrp_model.master.scenarios import Scenario, Solver
from rvrp_model.master.territories import HABIT_COURIER
from rvrp_model.routes import Schedule, measure

ENOUGH_CHANGES = 60  # to tell their price from
_QUICK = 0.08  # of a night's effort
_MOST_TRIES, _MOST_CORRECTIONS = 4, 3
_NEAR_ENOUGH = 1.35  # a price within this factor is left to the feedback
_PLATEAU = 1.1  # a price that gives at most this many times the changes does as well
_ROOM = 2.0  # a target that was missed is within reach if the price can still rise by this factor
_SHARE_TOLERANCE, _SHIFT_TOLERANCE = 0.01, 1.1


class Replay(NamedTuple):
    schedules: list[Schedule]
    paid: Aim
    found: Likeness


class Calibrated(NamedTuple):
    aim: Aim
    calibration: Calibration
    schedules: list[Schedule]


@dataclass(frozen=True)
class HeldOut:
    """Past days on which to try a plan that was learnt on those `before` them.

    `plan_for` makes that plan for an aim.
    """

    solver: Solver
    days: list[Scenario]
    before: Recent
    plan_for: Callable[[Aim], SearchPlan]

    def replay(self, aim: Aim, effort: float) -> Replay:
        solver, recent, schedules, plan = self.solver, self.before, [], self.plan_for(aim)
        for number, scenario in enumerate(self.days):
            schedule = search_day(
                scenario.day(solver.travel),
                plan,
                solver.travel,
                recent=recent,
                weights=solver.weights,
                effort=effort * solver.effort,
                seed=solver.seed + number,
            )
            schedules.append(schedule)
            recent = recent.after(schedule)
        return Replay(schedules, paid(aim, recent.days), total_of(recent.days))


def rough_prices(held_out: HeldOut, aim: Aim) -> Aim | None:
    """Find the penalties by quick replays, or None if no customer comes again."""
    guess, tries = aim, []
    for turn in range(_MOST_TRIES):
        held_out.solver.progress("Prices", turn, _MOST_TRIES)
        replay = held_out.replay(aim, _QUICK)
        tries.append(replay.found)
        tried, aim = aim, stepped(replay.paid, replay.found)
        if _are_near(tried, aim):
            break
    held_out.solver.progress("Prices", _MOST_TRIES, _MOST_TRIES)
    if not tries[-1].revisits:
        return None
    if aim.change_price < guess.change_price:  # too low a price loses whole rounds in a night
        return _between(guess, aim, math.sqrt(_trust(aim, tries[-1])))
    return _off_the_plateau(aim, tries, held_out)


def calibrate(held_out: HeldOut, aim: Aim, light: float) -> Calibrated:
    """Replay at a night's effort, beside the same days without the prices, and correct these once
    more. `light` is the price of a shift where none is asked for."""
    untimed = replace(aim, arrival_shift=0.0, shift_price=light)
    aims = [aim, replace(untimed, change_price=0.0, shift_price=0.0)]
    aims += [untimed] if aim.arrival_shift and aim.same_courier else []
    replays = held_out.solver.each("Held-out days", partial(held_out.replay, effort=1.0), aims)
    # Quick replays shift times more than a night does, so their price for that can be far off.
    for _ in range(_MOST_CORRECTIONS):
        nearer = stepped(replays[0].paid, replays[0].found).shift_price
        if _is_shift_near(aim, replays[0].found) or math.isclose(nearer, aim.shift_price):
            break
        aim = replace(aim, shift_price=nearer)
        replays[0] = held_out.replay(aim, 1.0)
    minutes = [measure(replay.schedules).avoidable_minutes for replay in replays]
    schedules, found = replays[0].schedules, replays[0].found
    aim = _between(aim, stepped(replays[0].paid, found), _trust(aim, found))
    shift = found.shift_seconds / 60 / max(found.revisits, 1)
    keeps_the_shift = not aim.arrival_shift or shift <= _SHIFT_TOLERANCE * aim.arrival_shift
    calibration = Calibration(
        days=len(schedules),
        price=HABIT_COURIER * aim.change_price,
        is_reached=_keeps_the_share(aim, found)
        or _ROOM * aim.change_price < aim.highest_change_price,
        same_courier_share=1 - found.changes / max(found.revisits, 1),
        avoidable_minutes=minutes[0],
        free_avoidable_minutes=minutes[1],
        arrival_shift_minutes=shift,
        is_shift_reached=keeps_the_shift or _ROOM * aim.shift_price < aim.highest_shift_price,
        untimed_avoidable_minutes=minutes[-1] if aim.arrival_shift else math.nan,
    )
    return Calibrated(aim, calibration, schedules)


def _is_shift_near(aim: Aim, found: Likeness) -> bool:
    pair = found.shift_seconds / 60, aim.arrival_shift * found.revisits
    return not aim.arrival_shift or max(pair) <= _SHIFT_TOLERANCE * min(pair)


def _trust(aim: Aim, found: Likeness) -> float:
    """From 0 to 1: how far a price that was found rests on enough changes."""
    return min(max(found.changes, found.revisits * (1 - aim.same_courier)) / ENOUGH_CHANGES, 1.0)


def _between(before: Aim, found: Aim, trust: float) -> Aim:
    price = found.change_price**trust * before.change_price ** (1 - trust)
    return replace(found, change_price=min(price, found.highest_change_price))


def _are_near(one: Aim, other: Aim) -> bool:
    pairs = (one.change_price, other.change_price), (one.shift_price, other.shift_price)
    return all(max(pair) <= _NEAR_ENOUGH * min(pair) for pair in pairs)


def _keeps_the_share(aim: Aim, found: Likeness) -> bool:
    """Whether the share is within the tolerance, or within chance for so few changes."""
    allowed = found.revisits * (1 - aim.same_courier)
    return found.changes <= allowed + max(_SHARE_TOLERANCE * found.revisits, 2 * math.sqrt(allowed))


def _off_the_plateau(aim: Aim, tries: Sequence[Likeness], held_out: HeldOut) -> Aim:
    """Where even the highest price misses the share, the limit becomes the lowest that does about
    as well. The nights would otherwise pay ever more for nothing."""
    if aim.change_price < aim.highest_change_price or _keeps_the_share(aim, tries[-1]):
        return aim
    fewest = min(found.changes for found in tries)
    for _ in range(_MOST_TRIES):
        lower = aim.change_price / 2
        cheaper = replace(aim, change_price=lower, highest_change_price=lower)
        if held_out.replay(cheaper, _QUICK).found.changes > _PLATEAU * fewest:
            break
        aim = cheaper
    return aim
