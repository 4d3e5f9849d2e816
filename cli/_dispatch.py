"""Running a command's steps: as a Prefect flow where there is a server, and directly otherwise."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from rvrp import TransientError
from rvrp.cli._output import progress_bars

if TYPE_CHECKING:
    from rvrp.tasks import Summary

_FLOW_NAMES = {"plan": "plan_horizon"}


def run(name: str, workspace: Path, **arguments: object) -> Summary:
    api = os.environ.get("PREFECT_API_URL")
    if api:
        require_server(api)
        # Prefect would print a traceback for a user's error. Its server keeps the logs anyway.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        from rvrp import flows

        function = getattr(flows, _FLOW_NAMES.get(name, name))
        workspace = workspace.absolute()
    else:
        from rvrp import tasks

        function = getattr(tasks, name)
    with progress_bars():
        summary: Summary = function(workspace, **arguments)
    return summary


def require_server(api: str) -> None:
    from rvrp._server import answers

    if not answers(api):
        raise TransientError(
            f"No Prefect server answers at {api}. Start it, or unset PREFECT_API_URL to run "
            "without one."
        )
