"""Running a command so that it acts once, even if it is interrupted and repeated.

While a command is at work, a file named after its arguments holds the id of its run. If the same
command finds that file, and the run has stored its work, only the publishing is left to do.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path

from rvrp import InputError
from rvrp.tasks.workspace import Summary, Workspace, locked_run, write_whole
from rvrp.tasks.workspace.runs import next_run_id, unfinished_runs
from rvrp.tasks.workspace.webhook import alert

_unreported: ContextVar[list[Path] | None] = ContextVar("unreported", default=None)


def run_once(
    workspace: Workspace, kind: str, arguments: object, act: Callable[[], Summary]
) -> Summary:
    """Lock the workspace, call `act`, renew the sheets of changed routes, and publish.

    `arguments` is whatever tells two commands of this kind apart, as its repr.
    """
    mark = unfinished_runs(workspace) / hashlib.sha256(f"{kind} {arguments!r}".encode()).hexdigest()
    with locked_run(workspace):
        if mark.exists() and (summary := _resume(workspace, kind, mark)):
            run_id = int(mark.read_bytes())
        else:
            with workspace.transaction() as warehouse:
                write_whole(mark, str(run_id := next_run_id(warehouse)))
            summary = act()
        summary.add(_renew_sheets(workspace, run_id))
    summary.add(update_destination_or_alert(workspace, kind))
    if (unreported := _unreported.get()) is None:
        mark.unlink(missing_ok=True)
    else:
        unreported.append(mark)
    return summary


def update_destination(workspace: Workspace) -> Summary:
    """Bring any destination up to date, while the workspace is locked."""
    if not workspace.settings.destination.url:
        return Summary()
    from rvrp.tasks.databases.destination import catch_up

    return catch_up(workspace)


def update_destination_or_alert(workspace: Workspace, kind: str) -> Summary:
    """Lock the workspace and update any destination. If that fails, tell the webhook."""
    if not workspace.settings.destination.url:
        return Summary()
    with replace(workspace, seen=None).locked():
        summary = update_destination(workspace)
    if summary.problems:
        summary.warnings += filter(None, [alert(workspace, kind, summary.problems, "completed")])
    return summary


@contextmanager
def reporting() -> Iterator[None]:
    """A command in this block counts as finished only at its end, when the user has been told."""
    token = _unreported.set(marks := list[Path]())
    try:
        yield
    finally:
        _unreported.reset(token)
    for mark in marks:
        mark.unlink(missing_ok=True)


def _resume(workspace: Workspace, kind: str, mark: Path) -> Summary | None:
    """The summary of the interrupted run, or None if the command has to run again."""
    run_id = int(mark.read_bytes())
    with workspace.transaction() as warehouse:
        stored = warehouse.rows(
            "from internal.stored_runs where run_id >= $run_id order by load_id", run_id=run_id
        )
        if not (own := [row for row in stored if row["run_id"] == run_id]):
            return None
        loads = [
            f"{row['verb']} load {row['load_id']}, {row['file']}" for row in own if row["verb"]
        ]
        done = " and ".join(loads) or "stored its results"
        line = f"Run {run_id}, the same command, was interrupted after it had {done}."
        if own != stored:  # later runs have changed what the command would act on
            if kind != "undo":
                return None
            mark.unlink()
            raise InputError(f"{line} Nothing more was taken back. To go on, run it once more.")
        run = warehouse.row(
            "update store.runs set status = 'completed', finished_at = coalesce(finished_at, "
            "started_at) where run_id = $run_id returning message",
            run_id=run_id,
        )
    return Summary(
        run_id=run_id,
        lines=[f"{line} That is published now, and nothing more was done."],
        warnings=(run["message"] or "").splitlines(),
    )


def _renew_sheets(workspace: Workspace, run_id: int) -> Summary:
    with workspace.transaction() as warehouse:
        days = warehouse.rows(
            "select distinct date from store.schedules where $run_id in (run_id, superseded_by)",
            run_id=run_id,
        )
    if not days:
        return Summary()
    from rvrp.tasks.publishing.notices import renew_notices
    from rvrp.tasks.publishing.sheets import renew_written_sheets

    summary = renew_written_sheets(workspace, dates := {row["date"] for row in days})
    summary.add(renew_notices(workspace, dates))
    return summary
