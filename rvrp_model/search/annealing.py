"""Running the search kernel on one problem."""

import itertools
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rvrp_model.search.balance import with_balance
from rvrp_model.search.insertion import StopLists, complete, fill, loss
from rvrp_model.search.kernels.anneal import anneal
from rvrp_model.search.kernels.initial_solution import load_routes
from rvrp_model.search.kernels.memory import Memory, SearchParameters, blank_memory
from rvrp_model.search.kernels.neighbour_lists import Proximity
from rvrp_model.search.kernels.records import Problem, blank_solution, unpack_orders
from rvrp_model.search.kernels.rng import seeded
from rvrp_model.search.overload import (
    DEAREST,
    steered,
    typical_load,
    with_overload,
    without_infeasible,
)
from rvrp_model.search.packing import minute_price

_LINEAR_UP_TO = 500  # stops; a larger day gets somewhat less for each, as its memory is slower
_CHUNK = 200  # iterations between readings of the clock
_ONE_COOLING = 20  # iterations for each pair of stops; a longer budget is spent on new starts
_SHORT_ROUTE, _FEW_COURIERS = 20, 50
_STUCK = 10.0  # times the first price; room must then be looked for in far routes too
_HASTE = 40.0  # the price rises faster by this times the share of the search since a plan fitted
# The shares of the search at which the fair duty is worked out; it falls as the routes improve.
_BALANCE_AT = (0.0, 0.1, 0.3, 0.6)
_GRACE = 0.1  # of a time budget, on top, for packing a tight fleet
_OVERLOADED_UNTIL = 0.5  # if all requests have not fitted by then, some are left out instead


@dataclass(frozen=True)
class Cooling:
    """How long to search, and from what temperature to what, in units of the day's spacing."""

    iterations_per_stop: float
    hottest: float
    coldest: float

    def iterations(self, stops: int, effort: float) -> int:
        scaled = stops * min(1.0, _LINEAR_UP_TO / stops) ** 0.2
        return max(1, round(effort * self.iterations_per_stop * max(scaled, 20)))

    def temperature(self, share_done: float) -> float:
        return float(self.hottest * (self.coldest / self.hottest) ** share_done)


def improve(
    problem: Problem,
    near: Proximity,
    stop_lists: Sequence[Sequence[int]],
    cooling: Cooling,
    *,
    effort: float,
    seed: Sequence[int],
    deadline: float | None = None,
) -> StopLists:
    """Complete the orders and search from them; until `deadline` on the monotonic clock, if set."""
    if not (stops := len(problem.forbidden)):
        return [[] for _ in problem.couriers]
    if len(set(problem.nodes["penalty"][:stops])) > 1:
        stop_lists = complete(
            problem, stop_lists
        )  # the search only trades places between neighbours
    search, iterations = _Search(problem, near, cooling, seed), cooling.iterations(stops, effort)
    if problem.has_extras:
        iterations = iterations if deadline is None else _ONE_COOLING * max(stops, 20) ** 2
        found = search.steered(stop_lists, iterations, deadline)
        while deadline is not None and time.monotonic() < deadline:
            found = search.better(found, search.steered(stop_lists, iterations, deadline))
        return found
    later = deadline and deadline + _GRACE * max(deadline - time.monotonic(), 0.0)
    found = search.within_capacity(stop_lists, iterations, deadline)
    if _is_a_matter_of_packing(problem, found):
        packed = search.steered(found, max(iterations // 2, 1), later)
        found = packed if loss(problem, packed) < loss(problem, found) else found
    return found


def _is_a_matter_of_packing(problem: Problem, stop_lists: StopLists) -> bool:
    """Whether the fleet could carry all, and yet no vehicle has room for a request left out."""
    demand = problem.nodes["demand"][: len(problem.forbidden)]
    room = problem.couriers["capacity"] - [demand[order].sum() for order in stop_lists]
    left = np.delete(np.arange(len(demand)), [stop for order in stop_lists for stop in order])
    able = ~problem.forbidden[left] & (demand[left, None] <= problem.couriers["capacity"])
    has_no_room = able.any(axis=1) & ~(able & (demand[left, None] <= room)).any(axis=1)
    return bool(has_no_room.any()) and typical_load(without_infeasible(problem)) > 0


class _Search:
    _memory: Memory

    def __init__(
        self, problem: Problem, near: Proximity, cooling: Cooling, seed: Sequence[int]
    ) -> None:
        self._problem, self._cooling, self._rng = problem, cooling, seeded(*seed)
        self._neighbour_lists = near.neighbour_lists(problem.travel)
        self._unit = near.spacing * minute_price(problem)
        stops, couriers = problem.forbidden.shape
        # Exchanges matter on long routes; on short ones, strings reach as far.
        self._parameters = SearchParameters(min(stops - 1, 5 + stops // couriers // 2, 50))
        if problem.has_extras and stops <= _SHORT_ROUTE * couriers:
            # Strings are then short too, and which vehicle or depot serves them matters most.
            strings = 3 if problem.extras.has_pairs else 6  # the other halves come out too
            self._parameters = SearchParameters(
                min(stops - 1, 5), strings, couriers <= _FEW_COURIERS
            )

    def within_capacity(
        self, stop_lists: Sequence[Sequence[int]], iterations: int, deadline: float | None
    ) -> StopLists:
        self._start(stop_lists)
        if deadline is None:
            self._run(iterations, 0.0, 1.0)
        else:
            self._run(1, 0.0, 0.0)
            for done in _shares_done(_CHUNK, math.inf, deadline):
                self._run(_CHUNK, done, done)
        # The search takes shortcuts. This does not, so no request is left out that fits.
        return fill(self._problem, unpack_orders(self._best))

    def steered(
        self, stop_lists: Sequence[Sequence[int]], iterations: int, deadline: float | None
    ) -> StopLists:
        """In chunks, between which the price of overload and the fair duty are set anew."""
        problem = self._problem = without_infeasible(self._problem)
        load, fitted_at = typical_load(problem), 0.0
        price = first_price = self._unit / load if load else 0.0
        chunk = int(np.clip(iterations / 100, 1, _CHUNK))
        balances = list(_BALANCE_AT if problem.has_extras and problem.extras.balance else ())
        self._start(stop_lists)
        self._run(1, 0.0, 0.0)  # with no overload, so that the best solution never has any
        for done in _shares_done(chunk, iterations, deadline):
            gives_up = price and price >= DEAREST * first_price and done > _OVERLOADED_UNTIL
            if gives_up or (balances and done >= balances[0]):
                stop_lists, price = self._settled(), 0.0 if gives_up else price
                balances = [share for share in balances if share > done]
                self._problem = with_balance(self._problem, stop_lists)
                self._start(stop_lists)
                self._run(1, done, done)
            looks_far = self._parameters.tries_every_route or price > _STUCK * first_price
            parameters = self._parameters._replace(tries_every_route=looks_far)
            self._problem = with_overload(self._problem, price)
            self._memory = self._memory._replace(parameters=parameters)
            self._run(chunk, done, done)
            fitted_at = done if self._memory.counts["within_capacity"][0] else fitted_at
            if price:
                haste = 1 + _HASTE * (done - fitted_at)
                price = steered(price, first_price, self._memory.counts, chunk, haste)
        return self._settled()

    def _settled(self) -> StopLists:
        """The best routes, unless those at hand are better once their overload is moved."""
        self._problem = with_overload(self._problem, 0.0)
        best = fill(self._problem, unpack_orders(self._best))
        if not self._solution.routes["excess"].any():
            return best
        return self.better(best, fill(self._problem, unpack_orders(self._solution)))

    def better(self, *rivals: StopLists) -> StopLists:
        def value(stop_lists: StopLists) -> tuple[float, float]:
            cost = load_routes(self._problem, stop_lists).routes["cost"].sum()
            return loss(self._problem, stop_lists), cost

        return min(rivals, key=value)

    def _start(self, stop_lists: Sequence[Sequence[int]]) -> None:
        self._solution = load_routes(self._problem, stop_lists)
        self._best = blank_solution(self._problem)
        self._memory = blank_memory(self._solution, self._rng, self._parameters)

    def _run(self, iterations: int, first: float, last: float) -> None:
        """From one share of the cooling to another."""
        hottest, coldest = (self._unit * self._cooling.temperature(at) for at in (first, last))
        solutions = self._solution, self._best, self._memory
        anneal(self._problem, self._neighbour_lists, *solutions, iterations, hottest, coldest)


def _shares_done(chunk: int, iterations: float, deadline: float | None) -> Iterator[float]:
    """Before each chunk: of the iterations or of the time until the deadline, whichever is more."""
    started = time.monotonic()
    for made in itertools.count(0, chunk):
        done = made / iterations
        if deadline is not None:
            now = time.monotonic()
            done = max(done, (now - started) / (deadline - started) if now < deadline else 1.0)
        if done >= 1:
            return
        yield done
