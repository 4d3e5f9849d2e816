"""A day's figures before and after a move."""

from collections.abc import Sequence
from statistics import fmean

import rvrp_model as model
from rvrp.tasks.planning.plan_trials import usual_couriers
from rvrp.tasks.planning.planners import Planned
from rvrp_model.routes import first_visits, money

_LATE_MINUTES = 0.5  # as on the sheets
_SAME_COURIER = "Same courier as last time"


class MoveCosts:
    """Compares a day's routes before and after a move.

    `usual` has each known customer's usual courier, and `last` each one's last visit.
    """

    def __init__(
        self, day: model.Day, schedule: model.Schedule, plan: Planned, recent: model.Recent
    ) -> None:
        self._day, self.last, self.usual = day, recent.visits, usual_couriers(plan)
        self.has_plan = plan is not None
        self._before = self._figures(schedule.routes)

    def table(self, routes: Sequence[model.Route]) -> list[dict[str, str]]:
        after, rows = self._figures(routes), []
        for name, (was, digits) in self._before.items():
            now = after.get(name, (0.0, digits))[0]
            if name == "Unserved" and now == was:
                continue
            change = round(now - was, digits) + 0.0
            shown = {"Before": f"{was:,.{digits}f}", "After": f"{now:,.{digits}f}"}
            rows.append({"": name, **shown, "Change": f"{change:+,.{digits}f}"})
        if _SAME_COURIER not in self._before:  # no customer has been visited before
            rows.append({"": _SAME_COURIER, "Before": "-", "After": "-", "Change": "-"})
        return rows

    def _figures(self, routes: Sequence[model.Route]) -> dict[str, tuple[float, int]]:
        """The figures to compare, each with its decimals. Familiarity counts customers."""
        stops = [visit for route in routes for visit in route.visits]
        figures: dict[str, tuple[float, int]] = {
            "Driving, minutes": (sum(route.drive for route in routes), 1),
            "Waiting, minutes": (sum(route.wait for route in routes), 1),
            "Lateness, minutes": (sum(route.late for route in routes), 1),
            "Late stops": (sum(visit.late > _LATE_MINUTES for visit in stops), 0),
            "Unserved": (len(self._day.requests) - len(stops), 0),
        }
        schedule = model.Schedule(tuple(routes), {})
        if self._day.fleet.has_costs:
            figures["Cost"] = money(self._day, schedule), 2
        visits = first_visits(schedule).items()
        if self.usual:
            is_usual = (self.usual.get(name) == courier for name, (courier, _) in visits)
            figures["With their usual courier"] = sum(is_usual), 0
        if again := [(now, self.last[name]) for name, now in visits if name in self.last]:
            is_same = (courier == last.courier for (courier, _), last in again)
            figures[_SAME_COURIER] = sum(is_same), 0
        shifts = (abs(start - last.start) % 1440 for (_, start), last in again)
        if known := [shift for shift in shifts if shift >= 0]:  # not NaN
            figures["Mean arrival shift, minutes"] = fmean(known), 1
        return figures
