"""The kernels' view of a day. Money is in minutes here, like every other cost."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import Floats

Records: TypeAlias = Any  # a structured array; compiled code reads its fields as attributes
NOWHERE = -1
NEVER = 1e18  # a cost above that of any change that keeps the rules
FORBIDDEN = 1e30  # as the price of overload: the least excess then costs more than NEVER
NO_WAY = 1e11  # the minutes of a leg that cannot be driven, so that sums stay finite
HULL, BOX, ELLIPSOID, NORMAL = range(4)
# The columns of a node's amounts: what it has on board from the depot, and what its stop adds to
# the load or takes off. Where loads are uncertain, there follow the mean of its error, the variance
# of the error's own part, the standard deviation of the part that is common to the trip, and from
# SCENARIOS on its deviation in each scenario of a set.
LOADED, CHANGE, BIAS, VARIANCE, COMMON, SCENARIOS = range(6)


def record(**fields: str) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


# One for each request, then one for each courier's depot, and for any other ends. A depot's service
# is the time of a reload.
NODE = record(
    earliest="f8",
    latest="f8",
    service="f8",
    demand="f8",  # of the first kind of load, from the depot
    ready="f8",
    late_weight="f8",  # of each late minute
    partner="i8",  # the other half of its pair, or NOWHERE
    usual_courier="i8",
    courier_price="f8",  # for any courier but usual_courier
    last_courier="i8",
    change_price="f8",  # for any courier but last_courier
    usual_start="f8",
    time_price="f8",  # for each minute that service starts away from usual_start
    last_start="f8",
    shift_price="f8",  # for each minute that service starts away from last_start
    margin_squared="f8",  # of the margin that this stop's service time needs by itself
    importance="f8",  # the loss if it is left unserved
    successor="i8",  # the next node in the master plan, where that leg earns a reward
    is_second="?",  # of a pair
)

COURIER = record(
    depot="i8",
    end="i8",
    kind="i8",  # the same for neighbours in the fleet who are alike in every rule
    capacity="f8",  # for the first kind of load, over all trips
    max_stops="f8",
    max_trips="f8",
    max_km="f8",  # this and per_km are in the units of Problem.kilometres
    per_km="f8",
    fixed="f8",
    per_minute="f8",  # of duty
    leg_price="f8",  # the least that a minute of the matrix costs in time
    drive_price="f8",  # and with its kilometres, on most roads
    pace="f8",  # minutes for each of the matrix
    leave_from="f8",  # the earliest departure
    leave_by="f8",  # and the latest; the same, unless the departure is flexible
    ready_by="f8",  # the latest that it may wait for the first trip's goods
    shift_end="f8",
    first_margin="f8",  # minutes by which it may leave later than planned
    max_duty="f8",
    max_work="f8",  # before the break, and after it
    break_minutes="f8",
    break_from="f8",
    break_by="f8",  # its latest start; infinite for a break with no window
    break_after="f8",  # the same two, in minutes from the departure
    break_within="f8",
)

# Position 0 of a path is the depot, 1 to size are the stops, and size + 1 is the end. The depot
# among the stops is a reload.
PATH = record(
    node="u4",
    trip="u4",  # of the leg that leaves from here, counted from 0
    leg="f8",  # the travel that leads here
    ready="f8",  # no start before this; at a depot, when the next trip's goods are ready
)
HOLD = record(capacity="f8", weight="f8")  # the weight of a unit in the excess
RUSH = record(until="f8", factor="f8")


class Prices(NamedTuple):
    drive: float
    wait: float
    late: float
    minute: float  # what a minute of driving costs the average courier, as a scale
    service: float = 1.0  # for cheapest insertion, which counts all of the duty
    risk: float = 0.0  # for a minute by which only the margin passes a deadline
    unmet: float = 0.0  # for load that is likely not to fit; at 0, a trip's margin is a hard rule
    common_leg: float = 0.0
    balance: float = 0.0
    fair_duty: float = 0.0
    unfair: float = 0.0  # for the square of the minutes of duty over `fair_duty`


class Rules(NamedTuple):
    """What the day uses. The kernels skip the work for the rest."""

    hard_deadlines: bool
    is_on_time_first: bool
    is_symmetric: bool = False
    has_clock: bool = True  # without it, no time can bind or cost anything
    has_habits: bool = False
    has_usual_times: bool = False
    has_margins: bool = False
    has_pairs: bool = False
    has_ready_times: bool = False
    has_trips: bool = False
    has_pickups: bool = False
    has_cargo: bool = False  # loads are more than the sum of `demand`
    uncertainty: int = HULL
    load_quantile: float = 0.0  # NORMAL: the standard deviations of a trip's load that must fit
    spread: float = 0.0  # of a leg's time, as a share of it
    day_spread: float = 0.0  # the part of it that is common to the day
    quantile: float = 0.0  # the deviations of driving that margins cover; 0 where it is certain
    least_factor: float = 1.0  # of the rush


class Problem(NamedTuple):
    travel: Floats
    kilometres: Floats  # like the travel, or empty
    nodes: Records
    couriers: Records
    forbidden: NDArray[np.bool_]  # by request, then courier
    amounts: Floats  # by node, then kind of load, then column
    holds: Records  # by courier, then kind of load
    gaps: Floats  # by node, then gap between two windows: its start and end
    rush: Records  # periods that follow on each other, the last without end; or none
    prices: Prices
    rules: Rules
