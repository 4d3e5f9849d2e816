"""What `rvrp plan` says: who changes, each courier's load, and what the choices cost."""

import math
from collections.abc import Mapping, Sequence

import rvrp_model as model
from rvrp.tasks.planning.plan_trials import EVEN, FREE, IN_FORCE, PLAN, PRESENT, Trial, workload
from rvrp.tasks.planning.stored_days import StoredDay
from rvrp.tasks.workspace import Summary, counted, some_of
from rvrp_model.estimation import Rounds

_MOST_NAMED = 50


def on_rounds(
    rounds: Rounds, planned: Mapping[str, str], days: Sequence[StoredDay], fleet: model.Fleet
) -> Summary:
    """Who changes courier. The list of them is a problem, so that a night passes it on."""
    before, after = workload(days, rounds.now), workload(days, planned)
    summary = Summary()
    if not before:
        if idle := [name for name in fleet.couriers if name not in after]:
            summary.lines.append(f"With no round: {some_of(idle, _MOST_NAMED)}.")
        return summary
    summary.lines += [
        f"{heir} takes over the round of {name}." for name, heir in rounds.heirs.items()
    ]
    kept = rounds.next
    moved = {name: now for name, now in planned.items() if kept.get(name, now) != now}
    visits = [name for day in days for name in set(day.requests.customers.tolist()) if name in kept]
    share = sum(name in moved for name in visits) / max(len(visits), 1)
    if gone := sorted({kept[name] for name in moved} - set(fleet.couriers)):
        summary.lines.append(
            f"Nobody succeeds {some_of(gone, 10)}, whose customers are shared out."
        )
    summary.problems += summary.lines
    line = f"To another courier: {counted(len(moved), 'customer')}, with {share:.1%} of the visits."
    if moved:
        names = [f"{name} ({kept[name]} to {moved[name]})" for name in sorted(moved)]
        summary.lines.append(f"{line} {some_of(names, 5)}. The view is plan_changes.")
        summary.problems.append(f"{line} {some_of(names, _MOST_NAMED)}.")
    else:
        summary.lines.append(
            "No other customer changes courier." if rounds.heirs else "No customer changes courier."
        )
    summary.table = [
        {
            "Courier": name,
            "Stops a day before": f"{before.get(name, 0):,.1f}",
            "After": f"{after.get(name, 0):,.1f}",
        }
        for name in sorted({*before, *after, *fleet.couriers})
    ]
    return summary


def on_trials(trials: Mapping[str, Trial]) -> list[str]:
    """What the plan comes to on the last past days, and each rival beside it."""
    if len(trials) < 2 or PLAN not in trials:
        return []
    own = trials[PLAN]
    lines = [f"Tried on {own.first_date} to {own.last_date}, this plan takes {_figures(own)}."]
    rivals = {
        IN_FORCE: "The plan in force",
        PRESENT: "The present rounds",
        FREE: "A free redraw (plan.max_change = 1), roughly",
        EVEN: "Even shares for all (schedule.balance = 1)",
    }
    for name in filter(trials.__contains__, rivals):
        saved = saving(own, trials[name])
        verdict = f"would save {saved:.1%}" if saved > 0 else f"would cost {-saved:.1%} more"
        verdict = verdict if round(saved, 3) else "is the same"
        lines.append(f"  {rivals[name]}: {_figures(trials[name])}, which {verdict}.")
    return lines


def saving(own: Trial, other: Trial) -> float:
    """The share of the cost, or else of the minutes, that the other saves."""
    if math.isnan(own.cost):
        return 1 - other.avoidable_minutes / own.avoidable_minutes if own.avoidable_minutes else 0.0
    return 1 - other.cost / own.cost if own.cost else 0.0


def _figures(trial: Trial) -> str:
    cost = "" if math.isnan(trial.cost) else f" and a cost of {trial.cost:,.2f}"
    unserved = f", with {trial.unserved:,} unserved" if trial.unserved else ""
    return f"{trial.avoidable_minutes:,.0f} avoidable minutes{cost} a day{unserved}"


def price_of_consistency(plan: model.SearchPlan) -> Summary:
    aim, found, summary = plan.aim, plan.calibration, Summary()
    if not aim.has_target:
        return summary
    if found is None:
        warning = (
            "The price of consistency is a guess, which the nights will correct: testing it takes "
            "8 operating days of history, with customers who come again. Plan again when there "
            "are more."
        )
        return Summary(warnings=[warning])
    extra = found.avoidable_minutes - found.free_avoidable_minutes
    target = f" (target {aim.same_courier:g})" if aim.same_courier else ""
    summary.lines.append(
        f"On {found.days} held-out days the same-courier share is {found.same_courier_share:.3f}"
        f"{target}, for {found.avoidable_minutes:,.0f} avoidable minutes a day: "
        f"{extra:+z,.0f} against routes with no consistency."
    )
    if aim.arrival_shift:
        price = found.avoidable_minutes - found.untimed_avoidable_minutes
        summary.lines.append(
            f"Their arrival shift is {found.arrival_shift_minutes:.0f} minutes (target "
            f"{aim.arrival_shift:g}). Its price is {price:+z,.0f} avoidable minutes a day."
        )
    if not found.is_reached:
        summary.warnings.append(
            f"plan.same_courier = {aim.same_courier:g} cannot be reached: shifts or vehicles are "
            "too full for each courier to keep its own customers. Lower it, or add a courier."
        )
    if not found.is_shift_reached:
        summary.warnings.append(
            f"plan.arrival_shift = {aim.arrival_shift:g} cannot be reached: the days differ too "
            'much. Raise it, and see that schedule.departure is "flexible".'
        )
    return summary
