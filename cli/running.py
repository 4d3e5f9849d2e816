"""Running a command's steps: as a Prefect flow where there is a server, and directly otherwise."""

from __future__ import annotations

import os
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rvrp import TransientError
from rvrp.cli.output import progress_bars, show
from rvrp.urls import without_secrets

if TYPE_CHECKING:
    from rvrp.prefect_server import Server
    from rvrp.tasks import Summary

_FLOW_NAMES = {"plan": "plan_horizon"}


class NoServerError(TransientError):
    """No Prefect server answered, so no flow has started."""


def run_and_show(name: str, workspace: Path, /, **arguments: object) -> None:
    from rvrp.tasks.run_once import reporting

    with reporting():
        show(run(name, workspace, **arguments))


def run(name: str, workspace: Path, /, **arguments: object) -> Summary:
    api = os.environ.get("PREFECT_API_URL")
    if api:
        _silence_prefect()
        log_in_if_own(workspace, api)
        require_server(api)
        from rvrp import flows

        function = getattr(flows, _FLOW_NAMES.get(name, name))
        workspace = workspace.absolute()
    else:
        from rvrp import tasks

        function = getattr(tasks, name)
    with progress_bars():
        summary: Summary = function(workspace, **arguments)
    return summary


def run_on_dask(
    name: str, workers: int | None, address: str | None, **arguments: object
) -> Summary:
    _silence_prefect()
    with (
        tempfile.TemporaryDirectory(prefix="rvrp-") as home,
        _starting_server(Path(home), bare=True) as server,
    ):
        from rvrp import flows
        from rvrp.flows.dask_cluster import on_dask

        with on_dask(getattr(flows, name), workers, address) as flow:
            if server:
                server.wait()
            summary: Summary = flow(**arguments)
    return summary


@contextmanager
def prefect_server(home: Path, port: int = 0) -> Iterator[Server | None]:
    """Use the server at PREFECT_API_URL, or start one. Enter this before importing Prefect."""
    with _starting_server(home, port) as server:
        if server:
            server.wait()
        yield server


@contextmanager
def _starting_server(home: Path, port: int = 0, *, bare: bool = False) -> Iterator[Server | None]:
    from rvrp.prefect_server import local_server

    if api := os.environ.get("PREFECT_API_URL"):
        require_server(api)
        yield None
        return
    print("Starting a Prefect server on this machine ...", file=sys.stderr)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # or the server would outlive us
    with local_server(home, port, bare=bare) as server:
        os.environ.update(PREFECT_API_URL=server.api, PREFECT_HOME=str(home))
        os.environ["PREFECT_API_AUTH_STRING"] = server.login
        try:
            yield server
        finally:
            from rvrp.flows.runner import flush

            flush()


def served_at(workspace: Path) -> Path:
    """The file that holds the API's address while rvrp serve runs."""
    return workspace / ".rvrp" / "served-at"


def log_in_if_own(workspace: Path, api: str) -> None:
    """Use the login that rvrp serve made, if the address is that of this workspace's server."""
    from rvrp.prefect_server import LOGIN_FILE

    note, file = served_at(workspace), workspace / ".rvrp" / "prefect" / LOGIN_FILE
    if "PREFECT_API_AUTH_STRING" in os.environ or not (note.exists() and file.exists()):
        return
    api = api.rstrip("/").replace("//localhost:", "//127.0.0.1:")
    if api.startswith("http://127.0.0.1:") and api == note.read_text(encoding="utf-8"):
        os.environ["PREFECT_API_AUTH_STRING"] = file.read_text(encoding="utf-8").strip()


def _silence_prefect() -> None:
    """Keep Prefect from printing a traceback for a user's error. Its server keeps the logs."""
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


def require_server(api: str) -> None:
    from rvrp.prefect_server import why_silent

    if cause := why_silent(api):
        raise NoServerError(
            f"No Prefect server answers at {without_secrets(api)} ({cause}). Start it, or unset "
            "PREFECT_API_URL to run without one."
        )
