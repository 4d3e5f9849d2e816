"""Running a step as a Prefect task, and showing a flow's summary as an artifact."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar, cast

from prefect import State, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker

from rvrp import TransientError
from rvrp.tasks.workspace import Summary, Workspace

_P = ParamSpec("_P")
_R = TypeVar("_R")

RETRY_DELAYS_SECONDS = [2.0, 15.0, 60.0]


def with_tasks(workspace: Workspace) -> Workspace:
    """The same workspace, whose steps now run as Prefect tasks."""
    return replace(workspace, runner=as_task, fan_out=as_tasks)


def as_task(step: Callable[_P, _R], /, *args: _P.args, **kwargs: _P.kwargs) -> _R:
    return cast("_R", _task(step)(*args, **kwargs))


class LostTaskError(TransientError):
    """The cluster lost the task, so the step could not report its own failure."""


def as_tasks(step: Callable[..., _R], calls: Sequence[tuple[Any, ...]], /) -> list[_R]:
    """Run the calls on the flow's task runner, which may be a Dask cluster."""
    results: list[_R] = []
    for outcome in _outcomes(_task(step), calls):
        if isinstance(outcome, Exception):
            raise outcome
        results.append(outcome)
    return results


def outcomes_of(job: Callable[..., _R], calls: Sequence[tuple[Any, ...]]) -> list[_R | Exception]:
    """Run the calls, and give each one's result or error. A failure stops no other call."""
    once = _task(job).with_options(retries=0)
    outcomes = list(_outcomes(once, calls))
    lost = [i for i, outcome in enumerate(outcomes) if isinstance(outcome, LostTaskError)]
    if len(lost) > 1:  # Dask blames a worker's death on the tasks that were waiting there, too
        for i in lost:
            outcomes[i] = _outcome(once.submit(*calls[i]))
    return outcomes


def _outcomes(prepared: Any, calls: Sequence[tuple[Any, ...]]) -> Iterator[Any]:
    return map(_outcome, [prepared.submit(*arguments) for arguments in calls])


def _outcome(future: Any) -> Any:
    try:
        return future.result(raise_on_failure=False)
    except Exception as error:
        return LostTaskError(
            "Dask lost this task. Check that its workers have enough memory, have rvrp, and can "
            f"reach the Prefect server. {type(error).__name__}: {error}"
        )


def _task(step: Callable[..., Any]) -> Any:
    """Make a step a task with retries, which is safe because a step is one transaction."""
    return task(
        name=step.__name__,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=len(RETRY_DELAYS_SECONDS),
        retry_delay_seconds=RETRY_DELAYS_SECONDS,
        retry_condition_fn=_may_pass,
    )(step)


def _may_pass(task: object, task_run: object, state: State[Any]) -> bool:
    return isinstance(state.result(raise_on_failure=False), TransientError)


def with_artifact(flow_name: str, summary: Summary) -> Summary:
    for warning in summary.warnings:
        get_run_logger().warning("%s", warning)
    parts = [f"- {_as_text(line)}" for line in summary.lines]
    parts += [f"- **Warning:** {_as_text(warning)}" for warning in summary.warnings]
    if summary.table:
        names = list(summary.table[0])
        rows = [[_as_text(row.get(name, "")) for name in names] for row in summary.table]
        parts += ["", *(f"| {' | '.join(row)} |" for row in (names, ["---"] * len(names), *rows))]
    key = f"{flow_name.replace('_', '-')}-summary"
    create_markdown_artifact("\n".join(parts), key=key, description=f"Run {summary.run_id}")
    return summary


def as_plain(artifact: str) -> str:
    """An artifact's summary without its Markdown."""
    text = re.sub(r"(?m)^- (?:\*\*(Warning:)\*\*)?", lambda found: found[1] or "", artifact)
    return re.sub(r"\\(.)", r"\1", text)


def flush() -> None:
    """Send the logs and task records still queued. Call it before their server stops."""
    APILogWorker.drain_all()
    EventsWorker.drain_all()


def _as_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~])", r"\\\1", " ".join(text.split()))
