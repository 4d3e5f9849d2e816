"""What a day is routed by."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import rvrp_model as model
from rvrp.tasks.planning.held_stops import Hold
from rvrp.tasks.planning.load_history import LoadHistory
from rvrp.tasks.planning.planners import Planned
from rvrp.tasks.planning.traffic import Learnt
from rvrp_model import daily
from rvrp_model.daily import Aim, Multipliers
from rvrp_model.estimation import ServiceTimes


class RoutingInputs(NamedTuple):
    """The plan and the state that a day is routed by.

    `published` are routes to keep, by row of the day, and `departures` the times at which their
    couriers were told to leave, and `promises` the ranges that customers were told.
    `is_unplanned` says that there is no plan yet, rather than one of
    the independent method. `changed` are published stops that have a new place or window, and stay
    with their courier since they are `underway`.
    """

    plan: Planned
    times: ServiceTimes
    published: Mapping[str, Sequence[int]] | None = None
    departures: Mapping[str, float] | None = None
    is_unplanned: bool = False
    recent: model.Recent = model.Recent()
    learnt: Learnt | None = None
    holds: Sequence[Hold] = ()
    underway: daily.Underway = daily.Underway()
    changed: Sequence[int] = ()
    loads: LoadHistory | None = None
    promises: daily.Promises = MappingProxyType({})

    @property
    def aim(self) -> Aim | None:
        """The plan's aim if it has a target, which makes a day depend on those before it."""
        plan = self.plan
        return plan.aim if isinstance(plan, model.SearchPlan) and plan.aim.has_target else None

    @property
    def multipliers(self) -> Multipliers | None:
        return self.aim.multipliers(self.recent.days) if self.aim else None
