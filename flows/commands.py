"""The commands as flows. Workers run in a folder of their own, so give absolute paths."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from prefect import Flow, flow
from prefect.task_runners import ThreadPoolTaskRunner

from rvrp import tasks
from rvrp.flows.runner import as_task, with_artifact, with_tasks
from rvrp.tasks import Summary
from rvrp.tasks.arguments import Frame
from rvrp.tasks.workspace import open_workspace


class _CommandFlow(Flow[..., Summary]):
    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Prefect's server keeps a run's parameters, and must not get a frame's rows."""

        def shown(value: object) -> object:
            if isinstance(value, list | tuple):
                return list(map(shown, value))
            return f"<{type(value).__name__}>" if isinstance(value, Frame) else value

        return super().serialize_parameters({name: shown(own) for name, own in parameters.items()})


def _as_flow(command: Callable[..., Summary], name: str = "", **options: Any) -> Flow[..., Summary]:
    """A flow with the command's arguments, which runs each of its steps as a Prefect task."""
    name, own = name or command.__name__, inspect.signature(command)
    signature = own.replace(
        parameters=[p.replace(kind=p.POSITIONAL_OR_KEYWORD) for p in own.parameters.values()]
    )

    @functools.wraps(command)
    def run(*args: Any, **kwargs: Any) -> Summary:
        given = signature.bind(*args, **kwargs).arguments
        workspace = with_tasks(open_workspace(given.pop("workspace")))
        return with_artifact(name, command(workspace, **given))

    # A deployment finds its flow again by this module and name.
    run.__module__, run.__name__, run.__qualname__ = __name__, name, name
    vars(run)["__signature__"] = signature
    return _CommandFlow(run, name=name, validate_parameters=False, **options)  # the command does


ingest = _as_flow(tasks.ingest)
cancel = _as_flow(tasks.cancel)
undo = _as_flow(tasks.undo)
plan_horizon = _as_flow(tasks.plan, "plan_horizon")
adopt = _as_flow(tasks.adopt)
assign = _as_flow(tasks.assign)
schedule = _as_flow(tasks.schedule)
move = _as_flow(tasks.move)
release = _as_flow(tasks.release)
absent = _as_flow(tasks.absent)
export = _as_flow(tasks.export)
report = _as_flow(tasks.report)
# One replay fills the cores.
backtest = _as_flow(tasks.backtest, task_runner=ThreadPoolTaskRunner(max_workers=1))


@flow(name="study")
def study(workspace: Path, name: str, size: str = "quick", data: Path | None = None) -> Summary:
    """Rerun an experiment of the dissertation. The folder need not be a workspace."""
    from rvrp.research.studies.steps import run_study

    return with_artifact("study", run_study(workspace, as_task, name, size, data))
