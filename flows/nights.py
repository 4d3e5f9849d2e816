"""The flows that deployments run."""

import datetime
from pathlib import Path
from typing import Any

from prefect import State, flow
from prefect.events import emit_event
from prefect.runtime import deployment, flow_run

from rvrp.flows.runner import with_artifact, with_tasks
from rvrp.tasks import Summary
from rvrp.tasks.nights import jobs

REPLAN_DUE = "rvrp.replan.due"


def _alert_of_crash(flow: Any, flow_run: Any, state: State[Any]) -> None:
    """Call the webhook for a run that was killed, and so cannot do that itself."""
    given = flow_run.parameters
    day = datetime.date.fromisoformat(str(given["date"])) if given.get("date") else None
    since = flow_run.start_time or flow_run.expected_start_time
    jobs.report_failure(flow.name, given["workspace"], day, state.message or "It crashed.", since)


@flow(name="nightly", on_crashed=[_alert_of_crash])
def nightly(workspace: Path, date: datetime.date | None = None) -> Summary:
    """Load the inbox, route the next operating day or `date`, publish, and write the report."""
    opened = with_tasks(jobs.open_for("nightly", workspace, date))

    def ask_for_replan(reason: str) -> None:
        emit_event(
            REPLAN_DUE, {"prefect.resource.id": opened.resource_id}, payload={"reason": reason}
        )

    # Only a deployment has a `replan` deployment beside it that listens.
    ask = ask_for_replan if deployment.id else None
    # An overdue run still executes, so its day comes from when it should have started.
    summary = jobs.nightly(opened, date, flow_run.scheduled_start_time, ask)
    return with_artifact("nightly", summary)


@flow(name="replan", on_crashed=[_alert_of_crash])
def replan(workspace: Path, date: datetime.date | None = None) -> Summary:
    """Plan a new horizon, from `date` or from the day after the last that has routes."""
    summary = jobs.replan(
        with_tasks(jobs.open_for("replan", workspace)), date, flow_run.scheduled_start_time
    )
    return with_artifact("replan", summary)
