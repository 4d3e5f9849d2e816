"""What the search method learns from the past days."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from rvrp_model.daily.aim import Aim
from rvrp_model.daily.habits import Habits
from rvrp_model.routes import MasterPlan


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """What the prices gave on past days that the plan had not seen. A target is reached
    unless they missed it even near the highest price: feedback makes up any other miss."""

    days: int
    price: float  # in minutes, for leaving the usual courier of a customer sure to come again
    is_reached: bool
    same_courier_share: float
    avoidable_minutes: float
    free_avoidable_minutes: float  # the same days with no prices
    arrival_shift_minutes: float = math.nan
    is_shift_reached: bool = True
    untimed_avoidable_minutes: float = math.nan  # with no shift asked for, where one is


@dataclass(frozen=True, eq=False)
class SearchPlan:
    """The master routes, habits and aim of the search method.

    `calibration` is None where consistency is off, or the history too short to hold days out.
    `rivals` are rough plans to compare it with, where they were asked for: the `present` rounds, a
    `free` redraw, and `even` shares.
    """

    master: MasterPlan
    habits: Habits
    aim: Aim
    calibration: Calibration | None = None
    rivals: Mapping[str, "SearchPlan"] = field(default_factory=dict)
