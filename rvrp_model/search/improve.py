"""The search's driver: build routes, cool them stretch by stretch, and fill them."""

import itertools
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import geometric_mean

import numpy as np

from rvrp_model.search.annealing import Outcome, SteeredPrices, Stretch, anneal, constructed
from rvrp_model.search.balance import with_balance
from rvrp_model.search.cargo import with_unmet_price, without_too_heavy
from rvrp_model.search.decomposition import Group, divide, put_back, subproblem
from rvrp_model.search.insertion import fill, loss, rank
from rvrp_model.search.kernels.records import Problem
from rvrp_model.search.packing import with_nodes
from rvrp_model.search.proximity import Proximity, neighbours_of
from rvrp_model.search.solutions import StopLists, load_routes, stop_lists_of
from rvrp_model.support import map_days
from rvrp_model.support.parallel import usable_cores

_LINEAR_UP_TO = 500  # stops; a larger day gets somewhat less for each
_ONE_COOLING = 20  # iterations for each pair of stops; a longer budget is spent on new starts
_LONG_SEARCH = 400  # iterations for each stop
_RELAXED_UP_TO = 400  # stops; with more, an overloaded plan is too rarely sound again as a whole
_BALANCE_AT = (0.1, 0.3, 0.6)  # shares of the search; the fair duty falls as the routes improve
_PACKING_UNTIL = 0.5  # if all requests have not fitted by then, some are left out
_ITERATIONS_A_SECOND = 100_000  # roughly; it only shapes a search that has a time budget
_ROUND = 40  # iterations for each stop, after which a large day is divided anew
_FEWEST_ROUNDS, _MOST_ROUNDS = 3, 60
_PERIODS, _LONGEST_PERIOD = 200, 200  # in a cooling; and in iterations


@dataclass(frozen=True)
class Cooling:
    """How long to search, and from what temperature to what, in units of the day's spacing."""

    iterations_per_stop: float
    hottest: float
    coldest: float

    def iterations(self, stops: int, effort: float) -> int:
        scaled = stops * min(1.0, _LINEAR_UP_TO / stops) ** 0.2
        return max(1, round(effort * self.iterations_per_stop * max(scaled, 20)))


def improve(
    problem: Problem,
    near: Proximity,
    stop_lists: Sequence[Sequence[int]],
    cooling: Cooling,
    *,
    effort: float,
    seed: Sequence[int],
    deadline: float | None = None,
    threads: int = 1,
    serves_all: bool = False,
) -> StopLists:
    """Complete the routes and search from them; until `deadline` on the monotonic clock, if set.

    The number of threads never changes the result. With `serves_all`, a vehicle is overloaded
    rather than a request left out.
    """
    if not len(problem.forbidden):
        return [[] for _ in problem.couriers]
    problem = problem if serves_all else without_too_heavy(problem)
    search = partial(_searched, near=near, cooling=cooling, seed=seed, threads=threads)
    if not problem.prices.unmet:
        return search(
            problem, stop_lists=stop_lists, effort=effort, deadline=deadline, serves_all=serves_all
        )
    # Every trip is protected at first. Only if a request is then left out or late does the search
    # go on with a price for the expected unmet load instead. A time budget has to hold both.
    firm = with_unmet_price(problem, 0.0)
    sooner = deadline and deadline - (deadline - time.monotonic()) / 3
    found = search(firm, stop_lists=stop_lists, effort=effort, deadline=sooner)
    importance = problem.nodes["importance"][: len(problem.forbidden)]
    lost, late, _ = rank(problem, found)
    is_protected = lost <= importance[problem.forbidden.all(axis=1)].sum() and not late
    if is_protected and not deadline:
        return found
    second = firm if is_protected else problem
    later = search(second, stop_lists=found, effort=effort / 2, deadline=deadline)
    return min(found, later, key=partial(rank, second))


def _searched(
    problem: Problem,
    near: Proximity,
    stop_lists: Sequence[Sequence[int]],
    cooling: Cooling,
    effort: float,
    seed: Sequence[int],
    deadline: float | None,
    threads: int,
    serves_all: bool = False,
) -> StopLists:
    stops = len(problem.forbidden)
    longest, iterations = _ONE_COOLING * max(stops, 20) ** 2, cooling.iterations(stops, effort)
    starts = max(iterations // longest, 1)
    whole = Stretch(
        unit=near.spacing * problem.prices.minute,
        hottest=cooling.hottest,
        coldest=cooling.coldest,
        iterations=longest if deadline else iterations // starts,
        relaxes_loads=stops <= _RELAXED_UP_TO,
        serves_all=serves_all,
    )
    found: list[StopLists] = []
    for start in itertools.count():
        run = _Run(problem, near, cooling, whole, (*seed, start), deadline, threads)
        found.append(run.cooled(run.built(stop_lists)))
        if len(found) > 1:
            found = [min(found, key=run.rank)]
        if time.monotonic() >= deadline if deadline else start + 1 >= starts:
            break
    # The search takes shortcuts. This does not, so no request is left out that fits.
    untimed = with_nodes(problem, time_price=0.0, shift_price=0.0)
    return found[0] if serves_all else fill(untimed, found[0])


def _only_by_own(problem: Problem) -> Problem:
    """A copy in which a request that prefers its usual or last courier may have no other.

    On a large day, insertion tries only the routes nearby. A round that is not begun yet would be
    passed over, and the search in groups does not bring its requests back.
    """
    nodes, number = problem.nodes[: len(problem.forbidden)], np.arange(len(problem.couriers))
    is_own = (nodes["usual_courier"][:, None] == number) | (
        nodes["last_courier"][:, None] == number
    )
    return problem._replace(forbidden=problem.forbidden | (~is_own & is_own.any(axis=1)[:, None]))


@dataclass
class _Run:
    """One cooling."""

    problem: Problem
    near: Proximity
    cooling: Cooling
    whole: Stretch
    seed: tuple[int, ...]
    deadline: float | None
    threads: int

    def rank(self, stop_lists: StopLists) -> tuple[float, ...]:
        if not self.whole.serves_all:
            return rank(with_balance(self.problem, stop_lists), stop_lists)
        routes = load_routes(self.problem, stop_lists, overload_price=1.0).routes
        excess = round(routes["excess"].sum(), 6)
        return loss(self.problem, stop_lists), excess, routes["cost"].sum()

    def built(self, stop_lists: Sequence[Sequence[int]]) -> StopLists:
        problem, near = self.problem, self.near
        if not near.neighbours.size:
            stop_lists = constructed(_only_by_own(problem), near, stop_lists, self.whole, self.seed)
        found = constructed(problem, near, stop_lists, self.whole, self.seed)
        lowest = problem.nodes["importance"][: len(problem.forbidden)].min()
        if loss(problem, found, above=np.nextafter(lowest, math.inf)):  # lower ones hold its room
            afresh = constructed(problem, near, (), self.whole, self.seed)
            found = min(found, afresh, key=lambda routes: loss(problem, routes))
        return found

    def cooled(self, found: StopLists) -> StopLists:
        stops, started = len(self.problem.forbidden), time.monotonic()
        is_large = stops > 1 and not self.near.neighbours.size
        expected: float = self.whole.iterations
        if self.deadline:
            expected = min(expected, _ITERATIONS_A_SECOND * max(self.deadline - started, 0.0))
        cuts = {0.0, 1.0, *(_BALANCE_AT if self.problem.prices.balance else ())}
        if is_large:
            rounds = int(np.clip(expected / stops / _ROUND, _FEWEST_ROUNDS, _MOST_ROUNDS))
            cuts = {at / rounds for at in range(rounds + 1)}
        elif loss(self.problem, found) and not self.whole.serves_all:
            cuts.add(_PACKING_UNTIL)
        # A longer search repays a hotter start, and larger ruins.
        longer = np.clip((expected / self.cooling.iterations(stops, 1.0)) ** 0.25, 0.5, 3.0)
        stretch = replace(
            self.whole,
            hottest=float(longer * self.whole.hottest),
            period=int(np.clip(expected / _PERIODS, 5, _LONGEST_PERIOD)),
            removed=10 if expected > _LONG_SEARCH * stops else 8,
        )
        for number, (first, last) in enumerate(itertools.pairwise(sorted(cuts))):
            problem, seconds = with_balance(self.problem, found), None
            if self.deadline:
                seconds = started + last * (self.deadline - started) - time.monotonic()
            stretch = replace(
                stretch,
                first=first,
                last=last,
                iterations=max(round((last - first) * self.whole.iterations), 1),
                seconds=seconds,
                is_packing=first < _PACKING_UNTIL or not loss(problem, found),
                keeps_cheapest=not is_large or last > 0.9,
            )
            seed = (*self.seed, number)
            if is_large:
                outcome = self._in_groups(problem, found, stretch, seed)
            else:
                outcome = anneal(problem, self.near, found, stretch, seed)
            found, stretch = outcome.best, replace(stretch, steered=outcome.steered)
            if loss(problem, found) and not (is_large or stretch.serves_all):
                # The last routes may serve more than the best, once their overload is taken out.
                trimmed = stop_lists_of(problem, load_routes(problem, outcome.last))
                found = min(found, trimmed, key=self.rank)
        return found

    def _in_groups(
        self, problem: Problem, stop_lists: StopLists, stretch: Stretch, seed: tuple[int, ...]
    ) -> Outcome:
        groups = divide(problem, stop_lists, np.random.default_rng(seed))
        at_once = min(self.threads or usable_cores(), len(groups))

        def one(numbered: tuple[int, Group]) -> Outcome:
            (number, group), started = numbered, time.monotonic()
            part, own = subproblem(problem, group, stop_lists)
            near = neighbours_of(part.travel, len(group.stops))
            share, seconds = len(group.stops) / len(problem.forbidden), stretch.seconds
            if seconds is not None:
                seconds = seconds * share * at_once - (time.monotonic() - started)
            iterations = max(round(stretch.iterations * share), 1)
            period = max(stretch.period // len(groups), 20)
            mine = replace(stretch, iterations=iterations, seconds=seconds, period=period)
            return anneal(part, near, own, mine, (*seed, number))

        outcomes = map_days(one, list(enumerate(groups)), threads=self.threads)
        found = list(stop_lists)
        for group, outcome in zip(groups, outcomes, strict=True):
            put_back(group, outcome.best, found)
        prices = zip(*(outcome.steered for outcome in outcomes), strict=True)
        steered = SteeredPrices(*(geometric_mean(own) if all(own) else 1.0 for own in prices))
        return Outcome(found, found, steered)
