"""How far driving times are trusted: as the settings say, or as a plan has learnt."""

from typing import NamedTuple

import rvrp_model as model
from rvrp.geo.travel.osrm import Osrm
from rvrp.tasks.planning.clock_change import clock_change
from rvrp.tasks.planning.logbooks import Results
from rvrp.tasks.workspace import Settings, Summary, counted
from rvrp_model.estimation import TrafficEstimate, estimate_traffic
from rvrp_model.problem import Traffic


class Learnt(NamedTuple):
    assumed: str  # the travel times against which it was learnt, and for which alone it holds
    results: int
    estimate: TrafficEstimate


def learn_traffic(results: Results, travel: model.Travel, settings: Settings) -> Learnt | None:
    if not (results.timed or settings.travel.learn):
        return None
    days = [
        [log for log in logs if not clock_change(day, log.courier, settings.chosen_zone)]
        for day, logs in results.logbooks.items()
    ]
    return Learnt(_assumed(travel, settings), results.timed, estimate_traffic(days, travel))


def traffic_of(learnt: Learnt | None, travel: model.Travel, settings: Settings) -> Traffic:
    chosen = settings.travel
    is_used = chosen.learn and learnt and learnt.assumed == _assumed(travel, settings)
    found = learnt.estimate.for_planning() if learnt and is_used else None
    return found or Traffic(spread=chosen.spread, common=chosen.common_share)


def on_learning(learnt: Learnt | None, settings: Settings) -> Summary:
    """The lines in which `rvrp plan` reports the driving times that it found."""
    if learnt is None:
        return Summary()
    estimate, learns = learnt.estimate, settings.travel.learn
    basis = f"{counted(estimate.legs, 'leg')} on {counted(estimate.days, 'day')}"
    if found := estimate.found:
        use = "Routes allow for that." if learns else "To allow for that, set travel.learn = true."
        line = (
            f"Driving took {abs(found.factor - 1):.0%} {'less' if found.factor < 1 else 'longer'} "
            f"than assumed, with a spread of {found.spread:.0%}, by {basis}. {use} The view is "
            "travel_estimates."
        )
        return Summary(lines=[line])
    cause = (
        f"that takes {estimate.LEAST_LEGS} legs on {estimate.LEAST_DAYS} days, and the history's "
        f"{counted(learnt.results, 'result')} with served_at show {basis}. A leg needs served_at "
        "at both ends, service_minutes at its start, and a known courier"
    )
    text = (
        f"Too few results to learn driving times from, so nothing changes: {cause}."
        if estimate.is_too_few
        else f"No driving times were learnt, so nothing changes: {basis} took over ten times, or "
        "under a tenth of, the time assumed. Check that served_at is the start of service, and "
        "the unit of service_minutes."
    )
    return Summary(warnings=[text]) if learns else Summary(lines=[text])


def on_routing(learnt: Learnt | None, travel: model.Travel, settings: Settings) -> list[str]:
    """A warning if days were to be routed by learnt driving times, and are not."""
    if not settings.travel.learn:
        return []
    if learnt is None or learnt.estimate.found is None:
        return [
            "travel.learn is on, but no driving times have been learnt, so they are as assumed. "
            "Load results with served_at, and run rvrp plan."
        ]
    if (now := _assumed(travel, settings)) == learnt.assumed:
        return []
    return [
        f"The plan learnt its driving times against {learnt.assumed}, so they are not used with "
        f"{now}. Run rvrp plan to learn them anew."
    ]


def _assumed(travel: model.Travel, settings: Settings) -> str:
    """Describe the travel times in use, which may be those of the fall-back."""
    source = (
        travel.name if isinstance(travel, Osrm) else f"the matrix {settings.travel.matrix_file}"
    )
    if isinstance(travel, model.GreatCircle):
        source = f"straight lines at {travel.speed_kmh:g} km/h with a detour of {travel.detour:g}"
    rush = ", ".join(
        f"{factor:g} at {hours}" for hours, factor in sorted(settings.travel.rush.items())
    )
    return f"{source}, times {rush}" if rush else source
