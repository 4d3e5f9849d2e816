"""Runs: locking the workspace, recording each run in the table of runs, and publishing."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import ParamSpec

from rvrp import InputError, MissingError, RvrpError
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace.settings import Settings
from rvrp.tasks.workspace.summary import Summary, report_progress
from rvrp.tasks.workspace.workspace import StaleError, Workspace, publish

_P = ParamSpec("_P")


@dataclass
class Run:
    id: int
    workspace: Workspace
    summary: Summary
    timings: dict[str, float] = field(default_factory=dict)

    def step(self, step: Callable[_P, Summary], /, *args: _P.args, **kwargs: _P.kwargs) -> None:
        name, started = step.__name__, time.perf_counter()
        label = name.replace("_", " ").capitalize()
        report_progress(label, 0, 0)
        self.summary.add(self.workspace.runner(step, *args, **kwargs))
        report_progress(label, 1, 1)
        self.timings[name] = round(self.timings.get(name, 0) + time.perf_counter() - started, 3)


@contextmanager
def locked_run(workspace: Workspace) -> Iterator[None]:
    """Lock the workspace, and publish at the end; after an error, only if a run was recorded."""
    with workspace.locked():
        with workspace.transaction() as warehouse:
            # Only one run holds the workspace at a time, so one that still says `running` was
            # killed.
            warehouse.execute(
                "update store.runs set status = 'interrupted' where status = 'running'"
            )
            before, next_id = revision_of(warehouse), next_run_id(warehouse)
        for mark in unfinished_runs(workspace).glob("[!.]*"):
            if int(mark.read_bytes()) >= next_id:  # its run left no row, so the id is free again
                mark.unlink()
        if workspace.seen not in (None, before):
            workspace.runner(publish, workspace)  # a run that was killed left the snapshot behind
            raise StaleError(
                "Something has changed since this was shown, so nothing was done. Look again, and "
                "repeat it if it still applies."
            )
        try:
            yield
        except RvrpError:
            with suppress(RvrpError, OSError):  # the first error is the one to report
                with workspace.transaction() as warehouse:
                    changed = revision_of(warehouse) != before
                if changed:
                    workspace.runner(publish, workspace)
            raise
        workspace.runner(publish, workspace)


def unfinished_runs(workspace: Workspace) -> Path:
    """The folder in which `run_once` marks the commands that have begun and not finished."""
    return workspace.private / "unfinished"


def next_run_id(warehouse: Warehouse) -> int:
    run_id: int = warehouse.row("select coalesce(max(run_id), 0) + 1 as id from store.runs")["id"]
    return run_id


def revision_of(warehouse: Warehouse) -> str:
    # Changes whenever there is something new to publish.
    return "{runs}.{finished}".format_map(
        warehouse.row("select count(*) as runs, count(finished_at) as finished from store.runs")
    )


@contextmanager
def recorded(workspace: Workspace, kind: str) -> Iterator[Run]:
    """Record a run in `runs`, unless it is refused before it has stored anything."""
    with workspace.transaction() as warehouse:
        run_id = begin_run(warehouse, kind, workspace.settings)
    run = Run(run_id, workspace, Summary(run_id=run_id))
    try:
        yield run
    except Exception as error:
        with suppress(RvrpError), workspace.transaction() as warehouse:
            end_run(warehouse, run.id, "failed", str(error), run.timings)
            if isinstance(error, InputError | MissingError):
                # Forgets a run that was refused before it stored anything.
                warehouse.execute(
                    "delete from store.runs where run_id = $run_id and run_id not in "
                    "(select run_id from internal.stored_runs union select run_id from "
                    "store.validations)",
                    run_id=run.id,
                )
        raise
    with workspace.transaction() as warehouse:
        end_run(warehouse, run.id, "completed", "\n".join(run.summary.warnings), run.timings)


def begin_run(warehouse: Warehouse, kind: str, settings: Settings) -> int:
    run_id: int = warehouse.row(
        "workspace/begin_run.sql",
        kind=kind,
        now=_now(),
        settings=settings.model_dump_json(),
        seed=settings.seed,
        version=version("rvrp"),
    )["run_id"]
    return run_id


def end_run(
    warehouse: Warehouse, run_id: int, status: str, message: str, timings: dict[str, float]
) -> None:
    warehouse.execute(
        "update store.runs set status = $status, finished_at = $now, timings = $timings, "
        "message = $message where run_id = $run_id",
        run_id=run_id,
        status=status,
        now=_now(),
        timings=json.dumps(timings),
        message=message or None,
    )


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)
