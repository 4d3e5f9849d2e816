"""How far driving times are trusted: as the settings say, or as a plan has learnt."""

from dataclasses import replace
from typing import NamedTuple

import rvrp_model as model
from rvrp.tasks.planning.logbooks import Results
from rvrp.tasks.workspace import Settings, Summary, counted
from rvrp_model.estimation import TrafficEstimate, are_enough, estimate_traffic, learn_errors
from rvrp_model.problem import StartErrors, Traffic


class Learnt(NamedTuple):
    assumed: str  # the travel times against which it was learnt, and for which alone it holds
    results: int
    estimate: TrafficEstimate
    errors: StartErrors | None = None


def learn_traffic(results: Results, travel: model.Travel, settings: Settings) -> Learnt | None:
    """Learn the driving times, and then how the ranges that they give would have held."""
    if not results.timed:
        return None
    estimate = estimate_traffic(results.logbooks, travel)
    learnt = Learnt(_assumed(travel, settings), results.timed, estimate)
    traffic = estimate.for_planning() or _as_set(travel, settings)
    routes = results.published if are_enough(results.published) else results.driven
    return learnt._replace(errors=learn_errors(routes, traffic, results.times, travel))


def traffic_of(learnt: Learnt | None, travel: model.Travel, settings: Settings) -> Traffic:
    if not (settings.travel.learn and learnt and learnt.assumed == _assumed(travel, settings)):
        return _as_set(travel, settings)
    traffic = learnt.estimate.for_planning() or _as_set(travel, settings)
    return replace(traffic, errors=learnt.errors)


def _as_set(travel: model.Travel, settings: Settings) -> Traffic:
    chosen = settings.travel
    is_rough = isinstance(travel, model.GreatCircle) and chosen.spread > 0
    return Traffic(spread=chosen.spread, common=chosen.common_share, is_rough=is_rough)


def on_learning(learnt: Learnt | None, settings: Settings) -> Summary:
    """The lines in which `rvrp plan` reports the driving times that it found."""
    if learnt is None:
        return Summary()
    estimate, learns, summary = learnt.estimate, settings.travel.learn, Summary()
    basis = f"{counted(estimate.legs, 'leg')} on {counted(estimate.days, 'day')}"
    if found := estimate.found:
        use = "Routes allow for that." if learns else "To allow for that, set travel.learn = true."
        summary.lines.append(
            f"Driving took {abs(found.factor - 1):.0%} {'less' if found.factor < 1 else 'longer'} "
            f"than assumed, with a spread of {found.spread:.0%}, by {basis}. {use} The view is "
            "travel_estimates."
        )
    elif estimate.is_too_few:
        summary.lines.append(
            "Too few results to learn driving times from, so they stay as assumed: that takes "
            f"{estimate.LEAST_LEGS} legs on {estimate.LEAST_DAYS} days, and the history's "
            f"{counted(learnt.results, 'result')} with served_at show {basis}. A leg needs "
            "served_at at both ends, service_minutes at its start, and a known courier."
        )
    else:
        (summary.warnings if learns else summary.lines).append(
            f"No driving times were learnt, so they stay as assumed: {basis} took over ten times, "
            "or under a tenth of, the time assumed. Check that served_at is the start of service, "
            "and the unit of service_minutes."
        )
    if learnt.errors and learns:
        summary.lines.append(
            f"Ranges of 95% would have held {learnt.errors.held:.0%} of the real starts. Promised "
            "ranges are corrected by those errors."
        )
    return summary


def on_routing(learnt: Learnt | None, travel: model.Travel, settings: Settings) -> Summary:
    """Say if times are rough, and warn if what the plan learnt no longer holds."""
    summary, now = Summary(), _assumed(travel, settings)
    has_learnt = learnt and (learnt.estimate.found or learnt.errors)
    if settings.travel.learn and learnt and has_learnt and learnt.assumed != now:
        summary.warnings.append(
            f"The plan learnt its driving times against {learnt.assumed}, so they are not used "
            f"with {now}. Run rvrp plan to learn them anew."
        )
    if traffic_of(learnt, travel, settings).is_rough:
        summary.lines.append(
            "Times are rough, and promised ranges wide: they rest on straight lines at "
            f"{settings.travel.speed_kmh:g} km/h. A map, a matrix or results with served_at "
            "would correct them."
        )
    return summary


def _assumed(travel: model.Travel, settings: Settings) -> str:
    """Describe the travel times in use, which may be those of the fall-back."""
    source = getattr(travel, "name", "")  # of a matrix or of roads, and it follows their contents
    if isinstance(travel, model.GreatCircle):
        source = f"straight lines at {travel.speed_kmh:g} km/h with a detour of {travel.detour:g}"
    rush = ", ".join(
        f"{factor:g} at {hours}" for hours, factor in sorted(settings.travel.rush.items())
    )
    return f"{source}, times {rush}" if rush else source
