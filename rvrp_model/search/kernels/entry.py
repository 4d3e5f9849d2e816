"""The one way from Python into the search's kernels, so that each of them is compiled once."""

from rvrp_model.problem import Indices
from rvrp_model.search.kernels.anneal import anneal, construct
from rvrp_model.search.kernels.appraisal import value
from rvrp_model.search.kernels.cheapest import insert_cheapest_first
from rvrp_model.search.kernels.fitting import set_route, set_what_fits
from rvrp_model.search.kernels.jit import kernel
from rvrp_model.search.kernels.records import Problem, Records, record
from rvrp_model.search.kernels.solution import Search, Solution
from rvrp_model.search.kernels.splice import keep

SET_ROUTES, SET_WHAT_FITS, INSERT_CHEAPEST, CONSTRUCT, ANNEAL = range(5)

# One route to set, from a part of `stops`, and what came of it.
JOB = record(route="i8", first="i8", end="i8", value="f8", departure="f8", overrun="f8", fits="?")


@kernel
def run(
    task: int,
    problem: Problem,
    solution: Solution,
    search: Search,
    stops: Indices,
    jobs: Records,
    offers: Records,
    iterations: int,
    first: float,
    last: float,
) -> None:
    """Do a task with those of the arguments that it needs. For routes, `first` is the precision."""
    if task == ANNEAL:
        anneal(problem, solution, search, iterations, first, last)
    elif task == CONSTRUCT:
        construct(problem, solution, search, stops)
    elif task == INSERT_CHEAPEST:
        insert_cheapest_first(problem, solution, stops, offers)
    for index in range(len(jobs)):
        job = jobs[index]
        own, totals = stops[job.first : job.end], solution.routes[job.route]
        job.fits = set_route(problem, solution, job.route, own, first)
        if task == SET_WHAT_FITS and not job.fits:
            set_what_fits(problem, solution, job.route, own, first)
        job.value, job.departure = value(solution.status[0], totals), totals.departure
        job.overrun = totals.overrun
        keep(solution)
