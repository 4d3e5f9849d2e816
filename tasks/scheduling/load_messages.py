"""What to say of loads that are not known, and of trips that may be overloaded."""

from collections.abc import Collection
from datetime import date

import numpy as np

from rvrp.tasks.planning.route_days import Routed
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp.tasks.workspace import Settings, Summary, alarm, counted, some_of


def on_unknown_loads(days: Collection[tuple[StoredDay, Routed]], settings: Settings) -> Summary:
    estimated = unchecked = differing = 0
    for day, routed in days:
        if routed.fleet and routed.requests and routed.fleet.is_limited.any():
            estimated += len(rows := routed.estimated_rows())
            unchecked += int(day.rows["is_load_unknown"].sum()) - len(rows)
            if errors := routed.requests.load_errors:
                is_uncertain = np.any([errors.bias, errors.own, errors.common], axis=(0, 2))
                differing += int((is_uncertain & ~errors.is_estimated).sum())
    summary, said = Summary(), []
    if estimated:
        said.append(f"{counted(estimated, 'load')} estimated from the history")
    if differing:
        said.append(f"{counted(differing, 'ordered load')} that may turn out otherwise")
    if said:
        summary.lines.append(
            f"Uncertain: {' and '.join(said)}. Each trip is to fit {_aim(settings)}. See "
            "overload_probability in schedule_routes."
        )
    if unchecked:
        summary.warnings.append(
            f"Capacity is not being checked for {counted(unchecked, 'request')} with no quantity, "
            "since no earlier day has loads to estimate from. Load results with served_demand or "
            "served_pickup, or give a demand, which may be 0."
        )
    return summary


def on_load_risks(
    day: date, routed: Routed, settings: Settings, only: Collection[str] | None = None
) -> Summary:
    """Name the routes that lack their protection, of all couriers or of `only` some."""
    short = {
        route.courier: risk
        for route, risk in zip(routed.schedule.routes, routed.risks, strict=True)
        if not risk.is_protected and (only is None or route.courier in only)
    }
    if not short:
        return Summary()
    chances = [f"{name} {risk.overload_probability:.0%}" for name, risk in short.items()]
    unmet = {
        kind: float(f"{sum(risk.unmet[kind] for risk in short.values()):.2g}")
        for kind in routed.risks[0].unmet
    }
    amount = " + ".join(f"{own:,.10g} {kind}".strip() for kind, own in unmet.items() if own > 1e-6)
    return alarm(
        f"Not every trip of {day} fits {_aim(settings)}. The chance of an overload is "
        f"{some_of(chances, 10)}, and the expected unmet load {amount or 0}. No order was left out "
        "for a margin. More capacity or a further trip would protect them."
    )


def _aim(settings: Settings) -> str:
    if settings.schedule.load_protection == "chance":
        return f"with a chance of {100 * settings.schedule.within_capacity:g}%"
    if settings.plan.uncertainty == "sigma":
        return f"at {settings.plan.sigmas:g} standard deviations above its mean"
    return f"for the whole {settings.plan.uncertainty} of the past days"
