"""Each sequence of steps, written once. The runner makes them plain calls or Prefect tasks.

Steps are imported where they are used: their libraries take seconds to load.
"""

from collections.abc import Sequence
from datetime import date, time, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from rvrp import InputError
from rvrp.tasks.nights.due_dates import review_plan
from rvrp.tasks.publishing.open_problems import on_older_sheets
from rvrp.tasks.workspace import FanOut, Runner, Summary, Workspace, recorded, turn

if TYPE_CHECKING:
    from rvrp.tasks.dispatching.edit_session import Move
    from rvrp.tasks.planning.master_plan import StartFrom


def ingest(
    workspace: Workspace,
    runner: Runner,
    files: Sequence[Path],
    couriers: Path | None,
    day: date | None,
    replace: bool,
) -> Summary:
    from rvrp.tasks.ingestion.store_batch import load_files

    if not files and not couriers:
        raise InputError("Name what to load: rvrp ingest REQUESTS_FILE... --couriers FILE")
    with turn(workspace, runner), recorded(workspace, "ingest", runner) as run:
        run.step(load_files, workspace, run.id, files, couriers, day, replace)
    return run.summary


def cancel(
    workspace: Workspace, runner: Runner, day: date, request_ids: Sequence[str], every: bool
) -> Summary:
    from rvrp.tasks.dispatching.cancel import cancel_requests

    if bool(request_ids) == every:
        raise InputError(f"Name the requests or give --all: rvrp cancel {day} REQUEST_ID...")
    with turn(workspace, runner), recorded(workspace, "cancel", runner) as run:
        run.step(cancel_requests, workspace, run.id, day, request_ids)
    return run.summary


def undo(workspace: Workspace, runner: Runner, load_id: int | None) -> Summary:
    from rvrp.tasks.dispatching.undo import undo_load

    with turn(workspace, runner), recorded(workspace, "undo", runner) as run:
        run.step(undo_load, workspace, run.id, load_id)
    return run.summary


def plan(
    workspace: Workspace, runner: Runner, start: date, end: date | None, fresh: bool
) -> Summary:
    with turn(workspace, runner):
        return plan_steps(workspace, runner, start, end, "nothing" if fresh else "last plan")


def schedule(
    workspace: Workspace,
    runner: Runner,
    first: date,
    last: date | None,
    keep: bool,
    now: time | None = None,
) -> Summary:
    if now and not (keep and last in (None, first)):
        raise InputError(
            f"--now is for one day, with --keep: rvrp schedule {first} --keep --now {now:%H:%M}"
        )
    with turn(workspace, runner):
        summary = schedule_steps(workspace, runner, first, last or first, keep=keep, now=now)
    summary.warnings += on_older_sheets(workspace, first, last or first)
    return summary


def move(
    workspace: Workspace,
    runner: Runner,
    day: date,
    wanted: "Move",
    now: time | None = None,
    *,
    dry_run: bool = False,
) -> Summary:
    """A dry run reads the snapshot, and leaves no record."""
    from rvrp.tasks.dispatching.edit_session import open_desk
    from rvrp.tasks.dispatching.moves import move_stop

    if dry_run:
        return open_desk(workspace, day, now).preview(wanted)
    with turn(workspace, runner), recorded(workspace, "move", runner) as run:
        run.step(move_stop, workspace, run.id, day, wanted, now)
    run.summary.warnings += on_older_sheets(workspace, day, day)
    return run.summary


def release(workspace: Workspace, runner: Runner, day: date, request_id: str) -> Summary:
    from rvrp.tasks.dispatching.moves import release_stop

    with turn(workspace, runner), recorded(workspace, "release", runner) as run:
        run.step(release_stop, workspace, run.id, day, request_id)
    return run.summary


def absent(
    workspace: Workspace, runner: Runner, courier: str, day: date, now: time | None = None
) -> Summary:
    from rvrp.tasks.dispatching.absences import mark_absent

    with turn(workspace, runner), recorded(workspace, "absent", runner) as run:
        run.step(mark_absent, workspace, run.id, courier, day, now)
    run.summary.warnings += on_older_sheets(workspace, day, day)
    return run.summary


def backtest(
    workspace: Workspace,
    runner: Runner,
    fan_out: FanOut,
    start: date,
    end: date,
    methods: Sequence[str],
    targets: Sequence[float],
    sizes: Sequence[int],
    shifts: Sequence[float],
) -> Summary:
    """The replays read the snapshot and hold no lock, so they never keep a night's run waiting."""
    from rvrp.tasks.planning.backtest import replay_planner, store_backtest
    from rvrp.tasks.planning.backtest_planners import choose_planners
    from rvrp.tasks.planning.stored_days import Period

    _require_in_order(start, end, "--end")
    period = Period(start, end)
    planners = runner(choose_planners, workspace, period, methods, targets, shifts, sizes)
    results = fan_out(replay_planner, [(workspace, period, planner) for planner in planners])
    with turn(workspace, runner), recorded(workspace, "backtest", runner) as run:
        run.step(store_backtest, workspace, run.id, period, results)
    return run.summary


def study(root: Path, runner: Runner, name: str, size: str, data: Path | None) -> Summary:
    from rvrp.research.studies import steps

    if size not in ("quick", "full"):
        raise InputError(f"There is no size {size}. Choose quick or full.")
    return steps.study(root / "studies", runner, name, size == "full", data)


def plan_steps(
    workspace: Workspace, runner: Runner, start: date, end: date | None, start_from: "StartFrom"
) -> Summary:
    from rvrp.tasks.planning.estimate import choose_history, estimate_customers
    from rvrp.tasks.planning.master_plan import build_master
    from rvrp.tasks.planning.stored_days import Period
    from rvrp.tasks.validation.checks import validate_history

    horizon = Period(start, end or start + timedelta(workspace.settings.plan.horizon_days - 1))
    _require_in_order(*horizon, "--end")
    history = runner(choose_history, workspace, start)
    with recorded(workspace, "plan", runner) as run:
        run.step(validate_history, workspace, run.id, history)
        run.step(estimate_customers, workspace, run.id, history)
        run.step(build_master, workspace, run.id, history, horizon, start_from)
    return run.summary


def schedule_steps(
    workspace: Workspace,
    runner: Runner,
    first: date,
    last: date,
    *,
    keep: bool = False,
    now: time | None = None,
    review: bool = False,
) -> Summary:
    from rvrp.tasks.planning.stored_days import Period
    from rvrp.tasks.scheduling.schedule import choose_baseline, schedule_days
    from rvrp.tasks.validation.checks import validate_days

    _require_in_order(first, last, "--to")
    period = Period(first, last)
    history = runner(choose_baseline, workspace, period)
    with recorded(workspace, "schedule", runner) as run:
        run.step(validate_days, workspace, run.id, period, history)
        run.step(schedule_days, workspace, run.id, period, keep, now)
        if review:
            run.step(review_plan, workspace, run.id, last)
    return run.summary


def _require_in_order(first: date, last: date, option: str) -> None:
    if last < first:
        raise InputError(f"{option} {last} is before the first day, {first}. Give a later date.")
