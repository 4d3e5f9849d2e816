"""The kernels' memory: routes, what is known of them, and the state of a search."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvrp_model.problem import Floats, Indices
from rvrp_model.search.kernels.records import FORBIDDEN, NOWHERE, PATH, Problem, Records, record

# A route's sums are always up to date. The fields from `cost` on are those of its last appraisal.
ROUTE = record(
    size="i8",  # its stops and reloads
    reloads="i8",
    barred="i8",  # its forbidden stops, and legs that cannot be driven
    load="f8",
    excess="f8",  # of the loads over the capacities
    unmet="f8",  # the expected unmet load of its unprotected trips, where that has a price
    driven="f8",
    km="f8",
    service="f8",
    penalties="f8",  # for other couriers than the usual and the last
    bound="f8",  # the lower bound of the cost, which needs no times
    cost="f8",  # without the prices of lateness and overload
    late="f8",  # weighted minutes
    duty="f8",
    overrun="f8",  # minutes by which it breaks the hard rules of time
    reducible="f8",  # how much of the cost over the bound a small change may well save
    departure="f8",
    put_off="f8",  # how much later that is than the first departure with the least waiting
    is_feasible="?",  # in all but the load
)

# What has changed in a route, and how much of what is worked out on demand still holds.
MARK = record(
    prefixes="i8",  # how many are up to date, from the depot on
    suffixes="i8",  # and from the end back
    same_head="i8",  # how many positions at its start are as in the kept solution
    same_tail="i8",  # and at its end
    seen="i8",  # the last insertion for which it was a candidate
    nearest="i8",  # for that one: the position of the nearest neighbour, or 0
    lowest="i8",  # and the range of positions to scan
    highest="i8",
    cut="i8",  # where the ruin last removed a string
    waiting="f8",  # these four are estimates, and hold if `is_estimated`
    duty="f8",
    best_departure="f8",
    last_departure="f8",
    is_estimated="?",
    is_appraised="?",
    is_touched="?",
    is_past_best="?",  # it has changed since the best solution was saved
)

# A node's place. The other two are what its time cost, and what a minute's delay from there on
# would have cost, when its route was last kept.
WHERE = record(route="i4", position="i4", off_time="f8", time_rate="f8")
PREFIX = record(clock="f8", busy="f8", leave_by="f8", late="f8", owed="f8")  # see segments.py
SUFFIX = record(latest="f8", hard="f8", busy="f8", finish="f8")
# The load on leaving a position, less that of the trip's start; and the highest of the trip up to
# there, and from there on.
PEAK = record(load="f8", before="f8", after="f8")

STATUS = record(
    late_price="f8",  # these two are steered during a search
    overload_price="f8",
    touched="i8",  # how much of Solution.touched is in use
    loose="i8",  # and of Search.loose
    insertion="i8",  # counts them
    iteration="i8",
    closed="i8",  # the route that the ruin has emptied on purpose, or NOWHERE
    more_loss="f8",  # what the change at hand adds to `loss`
    loss="f8",  # these four are the kept solution's totals, and the next four the best one's
    excess="f8",
    late="f8",
    cost="f8",
    best_loss="f8",
    best_excess="f8",
    best_late="f8",
    best_cost="f8",
    within_capacity="i8",  # iterations of this period with no more excess than the best
    on_time="i8",  # and with no more lateness
    fitted_at="f8",  # the share of the search that was done when there last was such an iteration
    on_time_at="f8",
)


class Solution(NamedTuple):
    """Routes that are being changed, and the kept ones to which `undo` goes back."""

    paths: Records  # by route, then position
    routes: Records
    kept_paths: Records
    kept_routes: Records
    spare: Records  # room for one more route's record
    marks: Records
    where: Records  # by node; a request's route is NOWHERE while it is unserved
    prefixes: Records  # by route, then position
    suffixes: Records  # by route, then position from the end, so that a splice shifts none
    starts: Floats  # by route, then position: those of the last appraisal
    sums: Floats  # by route, then trip, then kind of load: its stops' amounts added up
    peaks: Records  # by route, then position, then kind of load
    touched: Indices  # the routes changed since the last `keep` or `undo`
    candidates: Indices  # the routes to try for an insertion
    stops: Indices  # room for the stops of a splice
    status: Records  # one record
    rng: NDArray[np.uint64]


class Parameters(NamedTuple):
    hottest: float = 1.0
    coldest: float = 1.0
    first_overload_price: float = 0.0  # 0 forbids overload
    period: int = 1  # iterations between changes of the temperature and the prices
    exchanges: int = 0  # tries at one in each iteration
    most_strings: int = 3  # removed in one ruin
    far_chance: float = 0.0  # that all routes are tried for a stop, and not only near ones
    is_tiny: bool = False  # then every change is priced in full
    is_mixed: bool = False  # couriers differ, so that it may pay to swap whole routes
    counts_absences: bool = False
    keeps_cheapest: bool = True  # otherwise the last solution that is as sound counts as the best
    serves_all: bool = False  # overload is then better than leaving a request out


class Search(NamedTuple):
    neighbours: NDArray[np.uint32]  # by request: the nearest others, nearest first
    loose: Indices  # the requests to insert; of a pair, the first
    keys: Floats  # for sorting `loose`
    absences: Floats  # by request: how often it was tried, and stayed unserved
    best_paths: NDArray[np.uint32]
    best_sizes: Indices
    parameters: Parameters


def blank_solution(problem: Problem, longest: int | None = None) -> Solution:
    """Empty routes, with room for all requests or for the `longest` list of stops."""
    requests, couriers = problem.forbidden.shape
    rules, (_, kinds, columns) = problem.rules, problem.amounts.shape
    if longest is None:
        longest = 2 * requests if rules.has_trips else requests  # a reload may follow each stop
    cells = couriers, longest + 4
    paths, where = np.zeros(cells, PATH), np.zeros(len(problem.nodes), WHERE)
    paths["node"][:, 0], paths["node"][:, 1] = problem.couriers["depot"], problem.couriers["end"]
    where["route"] = NOWHERE
    status = np.zeros(1, STATUS)
    status["late_price"], status["overload_price"] = problem.prices.late, FORBIDDEN
    status["closed"] = NOWHERE
    return Solution(
        paths=paths,
        routes=np.zeros(couriers, ROUTE),
        kept_paths=np.zeros(cells, PATH),
        kept_routes=np.zeros(couriers, ROUTE),
        spare=np.zeros(1, ROUTE),
        marks=np.zeros(couriers + 1, MARK),  # the last is NOWHERE's, and means nothing
        where=where,
        prefixes=np.zeros(cells, PREFIX),
        suffixes=np.zeros(cells, SUFFIX),
        starts=np.zeros(cells),
        sums=np.zeros((couriers, int(problem.couriers["max_trips"].max()), kinds, columns)),
        peaks=np.zeros((couriers, cells[1] if rules.has_pickups else 0, kinds), PEAK),
        touched=np.zeros(couriers, np.intp),
        candidates=np.zeros(couriers + 1, np.intp),
        stops=np.zeros(2 * cells[1], np.intp),
        status=status,
        rng=np.zeros(1, np.uint64),
    )


def blank_search(
    solution: Solution, neighbours: NDArray[np.uint32], parameters: Parameters
) -> Search:
    requests = len(neighbours)
    return Search(
        neighbours=neighbours,
        loose=np.zeros(requests, np.intp),
        keys=np.zeros(requests),
        absences=np.zeros(requests),
        best_paths=np.zeros(solution.paths.shape, np.uint32),
        best_sizes=np.zeros(len(solution.routes), np.intp),
        parameters=parameters,
    )
