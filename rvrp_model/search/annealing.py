"""One stretch of annealing on one problem: its parameters, and the calls of the kernel."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rvrp_model.search.cargo import can_carry_all, typical_load
from rvrp_model.search.kernels.entry import ANNEAL, CONSTRUCT
from rvrp_model.search.kernels.records import FORBIDDEN, Problem
from rvrp_model.search.kernels.rng import seeded
from rvrp_model.search.kernels.ruin import LONGEST_STRING
from rvrp_model.search.kernels.solution import Parameters, Search, Solution, blank_search
from rvrp_model.search.proximity import Proximity
from rvrp_model.search.solutions import StopLists, listed, load_routes, run, stop_lists_of, unserved

_TINY_DAY, _FEW_ROUTES = 15, 10
_FIRST_OVERLOAD_PRICE = 50.0  # units of temperature, for a typical request's load
_FIRST_LATE_PRICE = 10.0  # minutes
_CHUNK_SECONDS = 0.01  # between readings of the clock


class SteeredPrices(NamedTuple):
    """The steered prices over their first values, as one stretch hands them to the next."""

    overload: float = 1.0
    late: float = 1.0


_AS_AT_FIRST = SteeredPrices()


@dataclass(frozen=True, kw_only=True)
class Stretch:
    """A part of a cooling, which ends after its `iterations` or its `seconds`."""

    unit: float  # of temperatures
    hottest: float  # these two are of the whole cooling
    coldest: float
    first: float = 0.0  # the shares of the cooling at which it begins and ends
    last: float = 1.0
    iterations: int = 0
    seconds: float | None = None
    period: int = 1
    steered: SteeredPrices = _AS_AT_FIRST
    removed: int = 8  # stops in a ruin, on average
    relaxes_loads: bool = True  # even where all fits without
    is_packing: bool = True  # it still tries to fit everything in
    keeps_cheapest: bool = True
    serves_all: bool = False


class Outcome(NamedTuple):
    best: StopLists
    last: StopLists
    steered: SteeredPrices


def constructed(
    problem: Problem,
    near: Proximity,
    stop_lists: Sequence[Sequence[int]],
    stretch: Stretch,
    seed: Sequence[int],
) -> StopLists:
    """Insert the missing requests one by one, the most important first."""
    return stop_lists_of(problem, _started(problem, near, stop_lists, stretch, seed)[0])


def anneal(
    problem: Problem, near: Proximity, stop_lists: StopLists, stretch: Stretch, seed: Sequence[int]
) -> Outcome:
    started = time.monotonic()
    solution, search = _started(problem, near, stop_lists, stretch, seed)
    status, overload = solution.status, search.parameters.first_overload_price
    late = _FIRST_LATE_PRICE * problem.prices.minute
    is_tight = len(unserved(problem, solution)) or solution.routes["excess"].any()
    if not (is_tight or stretch.relaxes_loads):
        overload, status["overload_price"] = 0.0, FORBIDDEN
        search = search._replace(parameters=search.parameters._replace(first_overload_price=0.0))
    if overload:
        status["overload_price"] = overload * stretch.steered.overload
    if problem.rules.is_on_time_first:
        status["late_price"] = late * stretch.steered.late

    def go(iterations: int, begin: float, end: float) -> None:
        first, last = (stretch.first + at * (stretch.last - stretch.first) for at in (begin, end))
        run(ANNEAL, problem, solution, search, iterations=iterations, first=first, last=last)

    if stretch.seconds is None:
        go(stretch.iterations, 0.0, 1.0)
    else:
        done, made, chunk = 0.0, 0, 16
        while done < 1.0:
            began = time.monotonic()
            go(chunk := min(chunk, max(stretch.iterations // 50, 1)), done, done)
            made, now = made + chunk, time.monotonic()
            chunk *= 2 if now - began < min(_CHUNK_SECONDS, stretch.seconds / 100) else 1
            done = max(made / stretch.iterations, (now - started) / max(stretch.seconds, 1e-9))
    steered = SteeredPrices(
        float(status["overload_price"][0] / overload) if overload else 1.0,
        float(status["late_price"][0] / late),
    )
    best = listed(problem, search.best_paths, search.best_sizes)
    return Outcome(best, stop_lists_of(problem, solution), steered)


def _started(
    problem: Problem,
    near: Proximity,
    stop_lists: Sequence[Sequence[int]],
    stretch: Stretch,
    seed: Sequence[int],
) -> tuple[Solution, Search]:
    parameters = _parameters(problem, stop_lists, stretch)
    dear = 100 * parameters.first_overload_price if stretch.serves_all else FORBIDDEN
    solution = load_routes(problem, stop_lists, overload_price=dear)
    solution.rng[:] = seeded(*seed)
    search = blank_search(solution, near.neighbours, parameters)
    if len(stops := unserved(problem, solution)):
        remote = problem.travel[problem.couriers["depot"][0], stops]
        stops = stops[np.lexsort((-remote, -problem.nodes["importance"][stops]))]
        run(CONSTRUCT, problem, solution, search, stops=stops)
    return solution, search


def _parameters(
    problem: Problem, stop_lists: Sequence[Sequence[int]], stretch: Stretch
) -> Parameters:
    stops = len(problem.forbidden)
    routes = max(sum(map(bool, map(len, stop_lists))), 1)
    trips = routes + sum(map(len, stop_lists)) - min(sum(map(len, stop_lists)), stops)
    length, is_mixed = stops / trips, len(set(problem.couriers["kind"])) > 1
    may_overload = stretch.serves_all or (stretch.is_packing and can_carry_all(problem))
    load = typical_load(problem) if may_overload else 0.0
    strings = max(2, round(4 * stretch.removed / (1 + min(length, LONGEST_STRING)) - 1))
    far_chance = 0.3 if is_mixed or routes <= _FEW_ROUTES else 0.03
    return Parameters(
        hottest=stretch.unit * stretch.hottest,
        coldest=stretch.unit * stretch.coldest,
        first_overload_price=_FIRST_OVERLOAD_PRICE * stretch.unit / load if load else 0.0,
        period=stretch.period,
        # Exchanges matter on long routes; on short ones, strings reach as far.
        exchanges=int(min(stops - 1, 4 + length / 3, 20)),
        most_strings=strings // 2 + 1 if problem.rules.has_pairs else strings,
        far_chance=1.0 if stops <= _TINY_DAY else far_chance,
        is_tiny=stops <= _TINY_DAY,
        is_mixed=is_mixed,
        counts_absences=stretch.is_packing,
        keeps_cheapest=stretch.keeps_cheapest,
        serves_all=stretch.serves_all,
    )
