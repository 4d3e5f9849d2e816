"""The commands that run a workspace unattended."""

import datetime
import os
import signal
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rvrp import MissingError
from rvrp.cli.arguments import DaskAddress, Workers, date_option
from rvrp.cli.output import show
from rvrp.cli.running import (
    NoServerError,
    log_in_if_own,
    prefect_server,
    require_server,
    run_and_show,
    run_on_dask,
    served_at,
)
from rvrp.urls import without_secrets

Day = Annotated[datetime.date | None, date_option(help="The day to route, or to plan from.")]


class Job(StrEnum):
    NIGHTLY = "nightly"
    REPLAN = "replan"


def nightly(context: typer.Context, date: Day = None) -> None:
    """Load the inbox, route the next operating day, and report."""
    try:
        run_and_show("nightly", context.obj, date=date)
    except NoServerError as error:
        from rvrp.tasks.nights.jobs import report_failure

        report_failure("nightly", context.obj, date, str(error))
        raise


def serve(
    context: typer.Context,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="For the server; 0 takes any.")
    ] = 4200,
) -> None:
    """Run every night, and replan when due, until Ctrl-C."""
    from rvrp.prefect_server import LOGIN_FILE
    from rvrp.tasks.nights import jobs
    from rvrp.tasks.workspace import webhook, write_whole

    workspace = jobs.open_for("serve", context.obj)
    note = served_at(workspace.root)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        webhook.alerting(workspace, "serve"),
        prefect_server(workspace.private / "prefect", port) as server,
    ):
        from rvrp.deployments.cron import schedule_of
        from rvrp.deployments.serve import serve_workspace

        api, schedule = os.environ["PREFECT_API_URL"], schedule_of(workspace.settings)
        print(f"Prefect's UI is at {without_secrets(api.rstrip('/').removesuffix('/api'))}")
        if server and "PREFECT_SERVER_API_AUTH_STRING" not in os.environ:
            print(f"Its login is in {server.log.with_name(LOGIN_FILE)}")
        print(f"Serving {workspace.root}: nightly at '{schedule.cron}' in {schedule.timezone}.")
        print(f"Put order files in {workspace.inbox}. Stop with Ctrl-C.", flush=True)
        write_whole(note, api)
        try:
            serve_workspace(workspace, server.process.pid if server else None)
        finally:
            note.unlink(missing_ok=True)


def trigger(
    context: typer.Context,
    job: Job,
    date: Day = None,
    wait: Annotated[bool, typer.Option(help="Wait for the run to end.")] = True,
) -> None:
    """Start a run of rvrp serve now."""
    from rvrp.tasks.workspace import open_workspace

    workspace = open_workspace(context.obj)
    note = served_at(workspace.root)
    if not os.environ.get("PREFECT_API_URL"):
        if not note.exists():
            raise MissingError(f"{workspace.root} is not being served. Start that with: rvrp serve")
        os.environ["PREFECT_API_URL"] = note.read_text(encoding="utf-8")
    log_in_if_own(workspace.root, os.environ["PREFECT_API_URL"])
    require_server(os.environ["PREFECT_API_URL"])
    from rvrp.deployments import serve

    print(serve.trigger(workspace, job.value, date, wait=wait))


def batch(
    job: Job,
    folders: Annotated[list[Path], typer.Argument(help="The workspaces.")],
    date: Day = None,
    workers: Workers = None,
    dask: DaskAddress = None,
) -> None:
    """Run nightly or replan in many workspaces."""
    workspaces = list(dict.fromkeys(folder.resolve() for folder in folders))
    show(run_on_dask("batch", workers, dask, workspaces=workspaces, job=job.value, date=date))
