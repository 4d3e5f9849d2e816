"""One job over many workspaces."""

import datetime
from pathlib import Path
from typing import Literal

from prefect import flow
from prefect.runtime import flow_run
from prefect.task_runners import ThreadPoolTaskRunner

from rvrp import RvrpError
from rvrp.flows.runner import LostTaskError, outcomes_of, with_artifact, with_tasks
from rvrp.tasks import Summary
from rvrp.tasks.nights import jobs

Job = Literal["nightly", "replan"]


def run_job(
    job: Job, folder: Path, date: datetime.date | None, moment: datetime.datetime
) -> Summary:
    workspace = with_tasks(jobs.open_for(job, folder, date))
    if job == "nightly":
        return jobs.nightly(workspace, date, moment, None)
    return jobs.replan(workspace, date, moment)


@flow(name="batch", task_runner=ThreadPoolTaskRunner(max_workers=1))
def batch(
    workspaces: list[Path], job: Job = "nightly", date: datetime.date | None = None
) -> Summary:
    """Run `nightly` or `replan` in each workspace. If any fails, so does this, at the end."""
    moment, summary, failures = flow_run.scheduled_start_time, Summary(), []
    outcomes = outcomes_of(run_job, [(job, folder, date, moment) for folder in workspaces])
    for folder, outcome in zip(workspaces, outcomes, strict=True):
        if isinstance(outcome, LostTaskError):
            jobs.report_failure(job, folder, date, str(outcome), died_after=moment)
        if isinstance(outcome, Exception):
            failures.append(f"{folder}: {outcome}")
            summary.table.append({"Workspace": str(folder), "Result": "failed"})
        else:
            summary.table.append({"Workspace": str(folder), "Result": "completed"})
            summary.warnings += [f"{folder}: {warning}" for warning in outcome.warnings]
    with_artifact("batch", Summary(table=summary.table, warnings=summary.warnings + failures))
    if failures:
        counts = (
            f"{len(workspaces) - len(failures)} workspaces completed, and {len(failures)} failed:"
        )
        raise RvrpError("\n".join([counts, *failures]))
    return summary
