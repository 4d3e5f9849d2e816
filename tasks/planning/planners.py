"""From the settings to the model's planners. Live plans and backtests both go through here."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

import rvrp_model as model
from rvrp.tasks.planning.load_history import LoadHistory
from rvrp.tasks.planning.stored_days import StoredDay, uncertainty_of, weights_of
from rvrp.tasks.planning.traffic import Learnt, traffic_of
from rvrp.tasks.planning.verify import verify_master
from rvrp.tasks.workspace import Settings, report_progress
from rvrp_model.daily import Habits
from rvrp_model.estimation import Estimates, Rounds, ServiceTimes
from rvrp_model.two_phase import PhaseTwo, Recourse

Planned = model.SearchPlan | model.MasterPlan | None  # search, two-phase, independent


class Past(NamedTuple):
    days: Sequence[StoredDay]
    times: ServiceTimes
    estimates: Estimates
    rounds: Rounds | None  # to keep, or to start from
    previous: Habits | None
    learnt: Learnt | None = None
    loads: LoadHistory | None = None
    assigned: Mapping[str, str] = MappingProxyType({})

    def as_ordered(self, settings: Settings) -> list[model.Requests]:
        """Each day as its night would see it."""
        days = [(day, day.estimated(self.times)) for day in self.days]
        return [self.loads.estimated(*both, settings) if self.loads else both[1] for both in days]


def make_plan(
    past: Past,
    fleet: model.Fleet,
    fleet_on: Callable[[date], model.Fleet],
    travel: model.Travel,
    settings: Settings,
    *,
    with_rivals: bool = False,
) -> Planned:
    """Make a master plan by the chosen method.

    `fleet_on` gives the same couriers with the hours and vehicles of a past day's weekday.
    """
    if (chosen := settings.plan).method == "independent":
        return None
    history, traffic = past.as_ordered(settings), traffic_of(past.learnt, travel, settings)
    fleet = fleet.with_traffic(traffic)
    fleets = [fleet_on(day.date).with_traffic(traffic) for day in past.days]
    if chosen.method == "search":
        search = model.SearchParams(
            same_courier=chosen.same_courier,
            arrival_shift=chosen.arrival_shift,
            max_change=chosen.max_change,
            cut=chosen.cut,
            effort=chosen.effort,
            weights=weights_of(settings),
            seed=settings.seed,
        )
        plan = model.plan_search(
            history,
            fleet,
            travel,
            search,
            previous=past.previous,
            served_by=past.rounds.next if past.rounds else None,
            assigned=past.assigned,
            with_rivals=with_rivals,
            fleets=fleets,
            threads=settings.threads,
            progress=report_progress,
        )
        now = past.rounds.now if past.rounds else {}
        former = np.array([now.get(name, "") for name in plan.habits.places.names.tolist()])
        return replace(plan, habits=replace(plan.habits, former=former))
    params = model.TwoPhaseParams(
        cut=chosen.cut,
        buffer=chosen.buffer,
        uncertainty=uncertainty_of(settings),
        recourse=Recourse(settings.schedule.recourse),
        phase_two=PhaseTwo(chosen.phase_two),
        weights=weights_of(settings),
    )
    served = history
    if loads := past.loads:
        served = [loads.as_served(*both)[0] for both in zip(past.days, history, strict=True)]
    usual = model.estimate(served, fleet)  # the warehouse estimates no rules
    estimates = replace(past.estimates, rules=usual.rules, amounts=usual.amounts)
    master = model.plan_two_phase(
        history,
        estimates,
        fleet,
        travel,
        params,
        fleets=fleets,
        threads=settings.threads,
        progress=report_progress,
    )
    verify_master(master, estimates.worst_case(params.uncertainty), fleet, travel)
    return master
