"""The search planner's day: hybrid recourse on the master plan, then annealing."""

import time
from collections.abc import Callable, Sequence

from rvrp_model.daily.penalties import with_penalties
from rvrp_model.daily.plan import SearchPlan
from rvrp_model.daily.recent import Recent
from rvrp_model.problem import DEFAULT_WEIGHTS, Day, Travel, Weights
from rvrp_model.routes import MasterPlan, Schedule, omit_absent, timetable
from rvrp_model.search import (
    Cooling,
    Problem,
    improve,
    pack_problem,
    proximity,
    safe_departures,
    with_margins,
)

DAY = Cooling(iterations_per_stop=170, hottest=3.0, coldest=0.07)


def search_day(
    day: Day,
    plan: SearchPlan | None,
    travel: Travel,
    *,
    recent: Recent = Recent(),
    weights: Weights = DEFAULT_WEIGHTS,
    on_time: float = 0.95,
    effort: float = 1.0,
    seconds: float | None = None,
    seed: int = 0,
    threads: int = 0,
) -> Schedule:
    """Route a day: serve all, be on time, and then spend the least on minutes and unfamiliar
    visits.

    `recent` has the last visits, and how well the days so far met the plan's targets. `effort`
    scales the iterations. `seconds` replaces them by a time budget, and then the result depends on
    the machine. `travel` finds the nearest customer of an address never seen. Where service times
    are uncertain, deadlines and returns are kept with the chance `on_time`, as far as that is worth
    the driving.
    """
    if not effort > 0 or (seconds is not None and not seconds > 0):
        raise ValueError("effort and seconds must be above zero")
    deadline = None if seconds is None else time.monotonic() + seconds

    def priced(problem: Problem) -> Problem:
        return with_penalties(problem, day, plan, recent, travel) if plan else problem

    start = omit_absent(day, plan.master if plan else MasterPlan({}))
    return search_from(
        day,
        start,
        priced,
        DAY,
        weights=weights,
        on_time=on_time,
        effort=effort,
        seed=[seed],
        deadline=deadline,
        threads=threads,
    )


def search_from(
    day: Day,
    start: Sequence[Sequence[int]],
    priced: Callable[[Problem], Problem],
    cooling: Cooling,
    *,
    weights: Weights,
    on_time: float,
    effort: float,
    seed: Sequence[int],
    deadline: float | None = None,
    threads: int = 1,
) -> Schedule:
    """Search from these stop lists. `priced` adds the penalties."""
    requests, problem = day.requests, priced(pack_problem(day, weights))
    guarded, near = with_margins(problem, requests, on_time), proximity(day.minutes, len(requests))
    found = improve(
        guarded, near, start, cooling, effort=effort, seed=seed, deadline=deadline, threads=threads
    )
    return timetable(day, found, departures=safe_departures(guarded, found), on_time=on_time)
