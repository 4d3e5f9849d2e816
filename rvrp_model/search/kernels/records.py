"""The kernels' view of a day and of its routes."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import RELOAD, Floats, Indices

Records: TypeAlias = Any  # a structured array; compiled code reads its fields as attributes
NOWHERE = -1
HULL, BOX, ELLIPSOID = range(3)
_NONE: Any = None  # for the parts that a plain day lacks, and never reads

# One for each request, then one for each courier's depot, and for any other ends.
NODE = np.dtype(
    [
        ("earliest", "f8"),
        ("latest", "f8"),
        ("service", "f8"),
        ("demand", "f8"),
        ("usual_start", "f8"),
        ("time_price", "f8"),  # for each minute that service starts away from usual_start
        ("courier_price", "f8"),  # for any courier but usual_courier
        ("last_start", "f8"),  # these two, and last_courier, are of the customer's last visit
        ("shift_price", "f8"),  # for each minute that service starts away from last_start
        ("change_price", "f8"),  # for any courier but last_courier
        ("penalty", "f8"),  # for leaving it unserved
        ("margin_squared", "f8"),  # of the margin that this stop's service time needs by itself
        ("usual_courier", "i4"),
        ("last_courier", "i4"),
        ("successor", "i4"),  # the next node in the master plan, where that leg earns a reward
    ],
    align=True,
)
COURIER = np.dtype(
    [
        ("depot", "i8"),
        ("end", "i8"),
        ("leave_from", "f8"),  # the earliest departure
        ("leave_by", "f8"),  # and the latest; the same, unless the departure is flexible
        ("shift_end", "f8"),
        ("capacity", "f8"),
        ("break_minutes", "f8"),
        ("break_from", "f8"),
        ("break_by", "f8"),  # its latest start
        ("is_like_previous", "?"),  # in every rule, so that one of two idle ones speaks for both
    ],
    align=True,
)
# Position 0 of a path is the depot, 1 to size are the stops, and size + 1 is the end. The depot
# among the stops is a reload.
PATH = np.dtype(
    [
        ("node", "u8"),  # unsigned, so that indexing by it skips the test for a negative
        ("leg", "f8"),  # the travel that leads here
    ],
    align=True,
)


class State(NamedTuple):
    """All that the rest of a route depends on, and the totals so far, as the courier moves on."""

    clock: float
    start: float  # of the service just done
    load: float
    waited: float
    late: float  # counted from each start plus its margin
    floor: float  # the cost of driving, lateness and fees, which a further stop does not lower
    off_time: float  # the cost of starts away from the usual times, and of rush hour
    margin: float  # how much later than `clock` it may be, by all that was uncertain so far
    day_margin: float  # the part of it for a slow day, which grows with each leg in proportion
    leeway: float  # how much later the courier could have left, with no more lateness
    owes_break: bool


STATE = np.dtype([(name, kind) for name, kind in State.__annotations__.items()], align=True)
# What a later arrival at a position does to the rest of the route.
OUTLOOK = np.dtype(
    [
        ("late_rate", "f8"),  # lateness added by each minute of delay ...
        ("slack", "f8"),  # ... up to this much delay; beyond it the rate is at least one more
        ("time_rate", "f8"),  # the cost that the first minute of delay adds to `off_time`
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        ("size", "i8"),
        ("suffix_from", "i8"),  # the first position whose outlook is up to date
        ("load", "f8"),  # nominal
        ("waiting", "f8"),  # that a later departure does not remove for free
        ("room", "f8"),  # no stop with a longer service fits into the shift
        ("excess", "f8"),  # of the worst-case load over the capacity
        ("floor", "f8"),
        ("quick_cost", "f8"),
        ("cost", "f8"),
        ("put_off", "f8"),  # how long after `leave_from` the courier leaves, as last worked out
        ("is_feasible", "?"),
    ],
    align=True,
)
WHERE = np.dtype([("route", "i8"), ("position", "i8")], align=True)


def _wider(kind: np.dtype[Any], *fields: tuple[str, str]) -> np.dtype[Any]:
    """The new fields come first, or Numba would take one kind for the other, with a warning."""
    return np.dtype([*fields, *((name, kind[name]) for name in kind.names or ())], align=True)


# The records of a day with extras. Money is in minutes, like every other cost.
WIDE_NODE = _wider(
    NODE,
    ("ready", "f8"),
    ("partner", "i8"),  # the other half of its pair, or NOWHERE
    ("is_second", "?"),  # of a pair
)
WIDE_COURIER = _wider(
    COURIER,
    ("max_trips", "f8"),
    ("max_stops", "f8"),
    ("max_duty", "f8"),
    ("ready_by", "f8"),  # the latest that it may wait for the first trip's goods
    ("pace", "f8"),  # minutes for each of the matrix
    ("fixed", "f8"),
    ("per_km", "f8"),
    ("per_minute", "f8"),  # of duty
    ("drive_price", "f8"),  # all that a minute of the matrix costs it, at the least
)
WIDE_PATH = _wider(
    np.dtype([("node", "i8"), ("leg", "f8")]),  # signed like the stops, or each step compiles twice
    ("ready", "f8"),  # at a depot: when the goods of the trip from here are
    ("driven", "f8"),  # the legs up to here
    ("trip_from", "i8"),  # the position of the depot at which the trip onward from here begins
)
WIDE_ROUTE = _wider(
    ROUTE,
    ("trips", "i8"),
    ("duty", "f8"),
    ("haulage", "f8"),  # the costs that do not depend on the time of day
)
GOODS = np.dtype([("loaded", "f8"), ("change", "f8")], align=True)
HOLD = np.dtype([("capacity", "f8"), ("weight", "f8")], align=True)  # a unit's, in the excess
RUSH = np.dtype([("until", "f8"), ("factor", "f8")], align=True)
# The load on leaving a position, and the highest of its trip up to there, and from there on.
PEAK = np.dtype([("load", "f8"), ("before", "f8"), ("after", "f8")], align=True)


class Prices(NamedTuple):
    drive: float
    wait: float
    late: float
    common_leg: float = 0.0
    surely_late: float = 0.0  # on top of `late`, for the part that is not just margin
    overload: float = 0.0  # for a unit of excess; at 0 none is allowed
    idle: float = 0.0  # for a route with no stop


class Rules(NamedTuple):
    """What the day uses. The kernels skip the work for the rest."""

    hard_deadlines: bool
    has_habits: bool = False
    has_usual_times: bool = False
    has_margins: bool = False
    uncertainty: int = HULL
    spread: float = 0.0  # of a leg's time, as a share of it
    day_spread: float = 0.0  # the part of it that is common to the day
    quantile: float = 0.0  # the deviations of driving that margins cover; 0 where it is certain


class Extras(NamedTuple):
    """The rules that most depots do without. Kernels read them behind `problem.has_extras`.

    A node's `demand` and a courier's `capacity` are then those of the first kind of load, over all
    trips, so that shortcuts which go by them still give a lower bound.
    """

    goods: Records  # by node, then kind of load; no kinds where `demand` says it all
    holds: Records  # by courier, then kind of load
    gaps: Floats  # by node, then gap between two windows: its start and end
    rush: Records  # periods that follow on each other, the last without end; or none
    kilometres: Floats  # like the travel, or empty
    has_trips: bool  # or goods that are not ready from the start
    has_pairs: bool
    is_mixed: bool  # couriers differ, so that it may pay to swap whole routes
    least_factor: float  # of the rush
    minute: float  # what a minute of driving costs the average courier
    balance: float
    fair_duty: float = 0.0
    unfair_price: float = 0.0  # for the square of the minutes of duty over `fair_duty`


class Scratch(NamedTuple):
    """What a solution needs for the extras."""

    peaks: Records  # by route, then position, then kind of load
    stops: Indices  # room for those of one insertion
    rng: NDArray[np.uint64]


class Problem(NamedTuple):
    travel: Floats
    nodes: Records
    couriers: Records
    forbidden: NDArray[np.bool_]  # by request, then courier
    deviations: Floats  # of demand, by request, then scenario; each route is protected as a whole
    prices: Prices
    rules: Rules
    extras: Extras = _NONE

    @property
    def has_extras(self) -> bool:
        """A constant in compiled code: see compiler.py."""
        return self.extras is not _NONE


class Solution(NamedTuple):
    """Its states are those of the earliest departure; its costs those of the cheapest."""

    paths: Records  # by route, then position
    states: Records  # likewise
    outlooks: Records  # likewise
    routes: Records
    where: Records  # by request; its route is NOWHERE while it is unserved
    draft: Records  # room for one more path
    scratch: Scratch = _NONE


def blank_solution(problem: Problem) -> Solution:
    """Memory for a solution; `load_routes` makes it one."""
    requests, couriers = problem.forbidden.shape
    where, positions = np.zeros(requests, WHERE), requests + 2
    where["route"] = NOWHERE
    path, route, scratch = PATH, ROUTE, _NONE
    if problem.has_extras:
        positions *= 1 + problem.extras.has_trips  # a reload may follow each stop
        peaks = np.zeros((couriers, positions, problem.extras.holds.shape[1]), PEAK)
        path, route = WIDE_PATH, WIDE_ROUTE
        scratch = Scratch(peaks, np.zeros(positions + 2, np.intp), np.zeros(1, np.uint64))
    paths, states, outlooks = (np.zeros((couriers, positions), k) for k in (path, STATE, OUTLOOK))
    routes, draft = np.zeros(couriers, route), np.zeros(positions, path)
    return Solution(paths, states, outlooks, routes, where, draft, scratch)


def unpack_orders(solution: Solution) -> list[list[int]]:
    nodes = (
        solution.paths["node"][route, 1 : size + 1].astype(np.intp)
        for route, size in enumerate(solution.routes["size"])
    )
    return [np.where(own < len(solution.where), own, RELOAD).tolist() for own in nodes]
