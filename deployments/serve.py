"""A workspace's two deployments: serving them, and starting one by hand."""

import datetime
import hashlib
import re
from contextlib import suppress
from typing import Any

import psutil
from prefect import get_client, serve
from prefect.client.schemas.filters import ArtifactFilter, ArtifactFilterFlowRunId
from prefect.deployments import run_deployment
from prefect.events import DeploymentEventTrigger
from prefect.exceptions import ObjectNotFound
from prefect.types.entrypoint import EntrypointType

from rvrp import MissingError, RvrpError, flows
from rvrp.deployments.cron import schedule_of
from rvrp.deployments.restart import make_up_nights
from rvrp.flows.nights import REPLAN_DUE
from rvrp.flows.runner import as_plain
from rvrp.tasks.nights.night_record import notify_of_interrupted_nights
from rvrp.tasks.workspace import Workspace
from rvrp.text_table import printable

_POLL_SECONDS = 3


def deployment_name(workspace: Workspace) -> str:
    """A name that includes the workspace's path, since folders of one name may share a server."""
    digest = hashlib.sha256(str(workspace.root).encode()).hexdigest()[:6]
    return f"{re.sub(r'[^A-Za-z0-9_-]+', '-', workspace.root.name)}-{digest}"


def serve_workspace(workspace: Workspace, spare: int | None) -> None:
    """Blocks until interrupted, then ends every process that it started but the one to spare.

    The deployments have no concurrency limit: the server would keep a killed run's slot for ever,
    and the workspace's lock makes runs take turns anyway.
    """
    common: dict[str, Any] = {
        "name": deployment_name(workspace),
        "parameters": {"workspace": str(workspace.root)},
        "entrypoint_type": EntrypointType.MODULE_PATH,
    }
    due = DeploymentEventTrigger(
        expect={REPLAN_DUE}, match={"prefect.resource.id": workspace.resource_id}
    )
    deployments: list[Any] = [
        flows.nightly.to_deployment(schedule=schedule_of(workspace.settings), **common),
        flows.replan.to_deployment(triggers=[due], **common),
    ]
    try:
        for line in make_up_nights(workspace, deployments[0].apply()):
            print(line, flush=True)
        serve(
            *deployments,
            print_starting_message=False,
            pause_on_shutdown=False,
            query_seconds=_POLL_SECONDS,
        )
    finally:
        children = [c for c in psutil.Process().children(recursive=True) if c.pid != spare]
        for child in children:
            with suppress(psutil.Error):
                child.kill()  # safe: each step is one transaction
        psutil.wait_procs(children, timeout=5)
        if not workspace.is_in_use():
            notify_of_interrupted_nights(workspace)


def trigger(workspace: Workspace, job: str, date: datetime.date | None, *, wait: bool) -> str:
    name = f"{job}/{deployment_name(workspace)}"
    try:
        run: Any = run_deployment(
            name,
            parameters={"date": date} if date else {},
            timeout=None if wait else 0,
            poll_interval=1,
        )
    except ObjectNotFound as error:
        raise MissingError(
            f"The server has no deployment {name}. Start it with: rvrp serve"
        ) from error
    if wait and not run.state.is_completed():
        raise RvrpError(f"The {job} run {run.name} did not complete. {run.state.message}")
    if not wait:
        return f"The {job} run {run.name} is queued."
    with get_client(sync_client=True) as client:
        of_the_run = ArtifactFilter(flow_run_id=ArtifactFilterFlowRunId(any_=[run.id]))
        summaries = [
            as_plain(str(own.data)) for own in client.read_artifacts(artifact_filter=of_the_run)
        ]
    return printable("\n".join([f"The {job} run {run.name} completed.", *summaries]))
