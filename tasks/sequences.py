"""The steps of planning and of scheduling, which the commands and the nightly run share.

Steps are imported where they are used, because their libraries take seconds to load.
"""

from collections.abc import Callable, Sequence
from datetime import date, time, timedelta
from typing import TYPE_CHECKING

from rvrp import InputError
from rvrp.tasks.workspace import Summary, Workspace, recorded

if TYPE_CHECKING:
    from rvrp.tasks.planning.master_plan import StartFrom


def plan_steps(
    workspace: Workspace,
    start: date,
    end: date | None,
    start_from: "StartFrom",
    *,
    draft: bool = False,
) -> Summary:
    from rvrp.tasks.planning.estimate import choose_history, estimate_customers
    from rvrp.tasks.planning.master_plan import build_master
    from rvrp.tasks.planning.stored_days import Period
    from rvrp.tasks.validation.checks import validate_history

    horizon = Period(start, end or start + timedelta(workspace.settings.plan.horizon_days - 1))
    require_in_order(*horizon, "--end")
    history = workspace.runner(choose_history, workspace, start)
    with recorded(workspace, "plan") as run:
        run.step(validate_history, workspace, run.id, history)
        run.step(estimate_customers, workspace, run.id, history)
        run.step(build_master, workspace, run.id, history, horizon, start_from, draft)
    return run.summary


def schedule_steps(
    workspace: Workspace,
    first: date,
    last: date,
    *,
    keep: bool = False,
    now: time | None = None,
    then: Sequence[Callable[[Workspace, int, date], Summary]] = (),
) -> Summary:
    """Validate and route a range of days. The steps in `then` follow within the same run."""
    from rvrp.tasks.planning.stored_days import Period
    from rvrp.tasks.scheduling.schedule import choose_baseline, schedule_days
    from rvrp.tasks.validation.checks import validate_days

    require_in_order(first, last, "--to")
    period = Period(first, last)
    history = workspace.runner(choose_baseline, workspace, period)
    with recorded(workspace, "schedule") as run:
        run.step(validate_days, workspace, run.id, period, history)
        run.step(schedule_days, workspace, run.id, period, keep, now)
        for step in then:
            run.step(step, workspace, run.id, last)
    return run.summary


def require_in_order(first: date, last: date, option: str) -> None:
    if last < first:
        raise InputError(f"{option} {last} is before the first day, {first}. Give a later date.")
