"""The flows of one workspace. Workers run in a folder of their own, so give absolute paths."""

import datetime
from pathlib import Path

from prefect import flow
from prefect.task_runners import ThreadPoolTaskRunner

from rvrp.flows.runner import as_task, as_tasks, with_artifact
from rvrp.tasks import Summary, sequences
from rvrp.tasks.workspace import open_workspace


@flow(name="ingest")
def ingest(
    workspace: Path,
    files: list[Path] | None = None,
    couriers: Path | None = None,
    date: datetime.date | None = None,
    replace: bool = False,
) -> Summary:
    """Load requests and couriers."""
    opened = open_workspace(workspace)
    summary = sequences.ingest(opened, as_task, files or [], couriers, date, replace)
    return with_artifact("ingest", summary)


@flow(name="cancel")
def cancel(
    workspace: Path, date: datetime.date, request_ids: list[str] | None = None, all: bool = False
) -> Summary:
    """Cancel these requests of that day, or all of them."""
    summary = sequences.cancel(open_workspace(workspace), as_task, date, request_ids or [], all)
    return with_artifact("cancel", summary)


@flow(name="undo")
def undo(workspace: Path, load_id: int | None = None) -> Summary:
    """Take back a load, by default the last."""
    return with_artifact("undo", sequences.undo(open_workspace(workspace), as_task, load_id))


@flow(name="plan_horizon")
def plan_horizon(
    workspace: Path, start: datetime.date, end: datetime.date | None = None, fresh: bool = False
) -> Summary:
    """Validate the history, estimate each customer, and make the master plan for a horizon."""
    summary = sequences.plan(open_workspace(workspace), as_task, start, end, fresh)
    return with_artifact("plan_horizon", summary)


@flow(name="schedule")
def schedule(
    workspace: Path,
    date: datetime.date,
    to: datetime.date | None = None,
    keep: bool = False,
    now: datetime.time | None = None,
) -> Summary:
    """Validate and route each day in the range that has requests."""
    summary = sequences.schedule(open_workspace(workspace), as_task, date, to, keep, now)
    return with_artifact("schedule", summary)


@flow(name="move")
def move(
    workspace: Path,
    date: datetime.date,
    request_id: str,
    to: str,
    after: str | None = None,
    first: bool = False,
    now: datetime.time | None = None,
    dry_run: bool = False,
) -> Summary:
    """Move a stop to another courier or place, and hold it there."""
    from rvrp.tasks.dispatching.edit_session import Move

    opened, wanted = open_workspace(workspace), Move(request_id, to, after, first)
    summary = sequences.move(opened, as_task, date, wanted, now, dry_run=dry_run)
    return with_artifact("move", summary)


@flow(name="release")
def release(workspace: Path, date: datetime.date, request_id: str) -> Summary:
    """Let later runs place a moved stop freely again."""
    summary = sequences.release(open_workspace(workspace), as_task, date, request_id)
    return with_artifact("release", summary)


@flow(name="absent")
def absent(
    workspace: Path, courier: str, date: datetime.date, now: datetime.time | None = None
) -> Summary:
    """Mark a courier off for a day, and share out the round."""
    summary = sequences.absent(open_workspace(workspace), as_task, courier, date, now)
    return with_artifact("absent", summary)


@flow(name="backtest", task_runner=ThreadPoolTaskRunner(max_workers=1))  # a replay fills the cores
def backtest(
    workspace: Path,
    start: datetime.date,
    end: datetime.date,
    methods: list[str] | None = None,
    same_courier: list[float] | None = None,
    couriers: list[int] | None = None,
    arrival_shift: list[float] | None = None,
) -> Summary:
    """Plan on the days before `start`, replay those up to `end`, and compare the planners."""
    opened = open_workspace(workspace)
    summary = sequences.backtest(
        opened,
        as_task,
        as_tasks,
        start,
        end,
        methods or (),
        same_courier or (),
        couriers or (),
        arrival_shift or (),
    )
    return with_artifact("backtest", summary)


@flow(name="study")
def study(workspace: Path, name: str, size: str = "quick", data: Path | None = None) -> Summary:
    """Rerun an experiment of the dissertation. A rerun carries on after the last finished case."""
    return with_artifact("study", sequences.study(workspace, as_task, name, size, data))
