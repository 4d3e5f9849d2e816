"""One job over many workspaces."""

import datetime
from pathlib import Path
from typing import Literal

from prefect import flow
from prefect.runtime import flow_run
from prefect.task_runners import ThreadPoolTaskRunner

from rvrp import RvrpError
from rvrp.flows._runner import submit_all, with_artifact
from rvrp.tasks import Summary, _unattended
from rvrp.tasks._runs import directly
from rvrp.tasks._workspace import open_workspace

Job = Literal["nightly", "replan"]


def run_job(
    job: Job, folder: Path, date: datetime.date | None, moment: datetime.datetime
) -> Summary:
    if job == "nightly":
        return _unattended.nightly(open_workspace(folder), directly, date, moment, None)
    return _unattended.replan(open_workspace(folder), directly, date, moment)


@flow(name="batch", task_runner=ThreadPoolTaskRunner(max_workers=1))
def batch(
    workspaces: list[Path], job: Job = "nightly", date: datetime.date | None = None
) -> Summary:
    """Run `nightly` or `replan` in each workspace. If any fails, so does this, at the end."""
    moment, summary, failures = flow_run.scheduled_start_time, Summary(), []
    futures = submit_all(run_job, [(job, folder, date, moment) for folder in workspaces])
    for folder, future in zip(workspaces, futures, strict=True):
        try:
            result = future.result()
        except Exception as error:  # whatever it is, the other depots still need their routes
            failures.append(f"{folder}: {error}")
            summary.table.append({"Workspace": str(folder), "Result": "failed"})
        else:
            summary.table.append({"Workspace": str(folder), "Result": "completed"})
            summary.warnings += [f"{folder}: {warning}" for warning in result.warnings]
    with_artifact("batch", Summary(table=summary.table, warnings=summary.warnings + failures))
    if failures:
        counts = (
            f"{len(workspaces) - len(failures)} workspaces completed, and {len(failures)} failed:"
        )
        raise RvrpError("\n".join([counts, *failures]))
    return summary
