"""Picking up where the last rvrp serve left off."""

from datetime import UTC, date, datetime, timedelta
from typing import Any
from uuid import UUID

from prefect import get_client
from prefect.client.schemas import filters
from prefect.client.schemas.sorting import FlowRunSort
from prefect.states import Cancelled, Crashed, Scheduled

from rvrp.deployments.cron import latest_times
from rvrp.tasks.nights.missed_nights import Due, is_work_waiting, nights_to_make_up
from rvrp.tasks.workspace import Workspace

_LOOK_BACK, _MOST_NIGHTS = timedelta(days=14), 200
_UNFINISHED = ("PENDING", "RUNNING", "CANCELLING")


def make_up_nights(workspace: Workspace, deployment_id: UUID) -> list[str]:
    """Replace overdue runs by one for each day that needs it, and return lines to print."""
    now = datetime.now(UTC)
    with get_client(sync_client=True) as client:
        runs = client.read_flow_runs(
            deployment_filter=filters.DeploymentFilter(
                id=filters.DeploymentFilterId(any_=[deployment_id])
            ),
            flow_run_filter=filters.FlowRunFilter(
                expected_start_time=filters.FlowRunFilterExpectedStartTime.model_validate(
                    {"before_": now}
                )
            ),
            sort=FlowRunSort.EXPECTED_START_TIME_DESC,
        )
        for run in runs:
            _clear(client, run)
        ended = [run.expected_start_time for run in runs if _kind(run) in ("COMPLETED", "FAILED")]
        since = max(filter(None, [client.read_deployment(deployment_id).created, *ended]))
        scheduled = latest_times(workspace.settings, now - _LOOK_BACK, now, _MOST_NIGHTS)
        missed = [moment for moment in scheduled if moment > since]
        if scheduled and not (missed or ended) and is_work_waiting(workspace, scheduled[0], now):
            missed = scheduled[:1]
        cut_off = [due for due in map(_cut_off, runs) if due and now - due.moment < _LOOK_BACK]
        owed = nights_to_make_up(workspace, missed, cut_off, now)
        for moment, asked in owed:
            client.create_flow_run_from_deployment(
                deployment_id,
                parameters={"date": str(asked)} if asked else {},
                state=Scheduled(scheduled_time=moment),
            )
    zone = workspace.settings.zone
    return [f"Making up the night of {due.moment.astimezone(zone):%Y-%m-%d %H:%M}." for due in owed]


def _kind(run: Any) -> str:
    return str(run.state_type.value)


def _clear(client: Any, run: Any) -> None:
    """Remove the overdue scheduled runs. A run that someone queued by hand stays queued."""
    if _kind(run) == "SCHEDULED" and run.auto_scheduled:
        overdue = "Overdue. rvrp serve makes it up if its day is still to come."
        client.set_flow_run_state(run.id, Cancelled(message=overdue), force=True)
    elif _kind(run) in _UNFINISHED:
        client.set_flow_run_state(run.id, Crashed(message="rvrp serve was stopped."), force=True)


def _cut_off(run: Any) -> Due | None:
    was_stopped = _kind(run) in ("CRASHED", "CANCELLED") and (
        run.start_time or not run.auto_scheduled
    )
    if not (was_stopped or _kind(run) in _UNFINISHED):
        return None
    asked = run.parameters.get("date")
    return Due(run.expected_start_time, date.fromisoformat(asked) if asked else None)
