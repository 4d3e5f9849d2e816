"""Recording each night's problems, and notifying people of them.

A night's row holds its problems from the moment that they are known. It counts as notified once the
report shows it and the webhook has it. Each later night sends what is still owed.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from typing import Any

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import (
    Summary,
    Workspace,
    begin_run,
    directly,
    end_run,
    locked_run,
    log,
    write_whole,
)
from rvrp.tasks.workspace.webhook import alert, in_words


@dataclass(eq=False)
class Night:
    day: date
    id: int = 0
    outcome: str | None = None
    summary: Summary = field(default_factory=Summary)


@contextmanager
def recorded_night(workspace: Workspace, day: date) -> Iterator[Night]:
    """Lock the workspace and record a night. The block may correct the guess of its `day`."""
    from rvrp.tasks.publishing.report import write_report

    night, failure = Night(day), None
    try:
        with locked_run(workspace):
            _begin(workspace, night)
            try:
                yield night
            except Exception as error:
                failure = error
                _end(workspace, night, "failed", in_words(error))
            else:
                _end(workspace, night, "completed")
        night.summary.add(workspace.runner(write_report, workspace))
        night.summary.warnings += _notify(workspace)
    except Exception as error:  # of the record itself, the publishing or the report
        failure = failure or error
        record_failure(workspace, night, in_words(failure))
    if failure:
        raise failure
    night.summary.run_id = night.summary.run_id or night.id


def record_failure(workspace: Workspace, night: Night, error: str, status: str = "failed") -> None:
    """Record a failed night. It raises nothing, since the first error is the one to report."""
    workspace = replace(workspace, runner=directly)  # no retries: the webhook must hear soon
    try:
        with locked_run(workspace):
            if not night.id:
                _begin(workspace, night)
            _end(workspace, night, status, error)
        rewrite_report(workspace)
        _notify(workspace)
    except Exception as failure:
        log.warning("The night could not be recorded: %s", in_words(failure))
        alert(workspace, "nightly", [error, *night.summary.problems], status, night.day)


def record_crash(workspace: Workspace, day: date, since: datetime, error: str) -> None:
    """Record the death of a night that started after `since`, perhaps before it had a row."""
    night = Night(day)
    with suppress(Exception), workspace.locked(), workspace.transaction() as warehouse:
        for row in warehouse.rows("publishing/nights.sql"):
            if row["started_at"].replace(tzinfo=UTC) >= since and row["status"] != "completed":
                night = Night(row["date"], row["run_id"], row["outcome"])
    record_failure(workspace, night, error, "interrupted")


def notify_of_interrupted_nights(workspace: Workspace) -> None:
    with workspace.locked(), workspace.transaction() as warehouse:
        if all(night["is_told"] for night in warehouse.rows("publishing/nights.sql")):
            return
    _publish_again(workspace)
    _notify(workspace)


def note_problems(workspace: Workspace, night_id: int, problems: Sequence[str]) -> None:
    if problems:
        with workspace.transaction() as warehouse:
            _update(warehouse, night_id, after=problems)


def note_day(workspace: Workspace, night: Night, day: date) -> None:
    night.day = day
    with workspace.transaction() as warehouse:
        _update(warehouse, night.id, date=day)


def _begin(workspace: Workspace, night: Night) -> None:
    with workspace.transaction() as warehouse:
        run_id = begin_run(warehouse, "nightly", workspace.settings)
        _update(warehouse, run_id, date=night.day, is_told=False)
    night.id = run_id
    write_whole(workspace.last_night_file, str(run_id))


def _end(workspace: Workspace, night: Night, status: str, error: str = "") -> None:
    facts = {"date": night.day, "outcome": night.outcome, "is_told": False}
    with workspace.transaction() as warehouse:
        message = _update(warehouse, night.id, error.splitlines(), night.summary.problems, **facts)
        end_run(warehouse, night.id, status, message, {})
    night.summary.problems = message.splitlines()


def _update(
    warehouse: Warehouse,
    run_id: int,
    before: Sequence[str] = (),
    after: Sequence[str] = (),
    **facts: object,
) -> str:
    """Add lines before and after a night's message, each once, and return the message."""
    row: dict[str, Any] = next(
        n for n in warehouse.rows("publishing/nights.sql") if n["run_id"] == run_id
    )
    lines = [*before, *(row["message"] or "").splitlines(), *after]
    message = "\n".join(dict.fromkeys(" ".join(line.splitlines()) for line in lines))
    warehouse.execute(
        "update store.runs set date = $date, outcome = $outcome, message = $message, "
        "is_told = $is_told where run_id = $run_id",
        **row | facts | {"message": message or None},
    )
    return message


def rewrite_report(workspace: Workspace) -> None:
    from rvrp.tasks.publishing.report import write_report

    try:
        write_report(workspace)
    except Exception as error:
        log.warning("The report could not be written: %s", in_words(error))


def _notify(workspace: Workspace) -> list[str]:
    """Call the webhook. If that fails, return a warning and add it to the last night's row."""
    from rvrp.tasks.publishing.open_problems import problems_of

    warning = None
    with workspace.locked(), workspace.transaction() as warehouse:
        nights = [
            night
            for night in warehouse.rows("publishing/nights.sql")
            if night["status"] != "running"
        ]
        for night in nights:
            if night["is_told"]:
                continue
            problems = problems_of(night)
            if problems and not warning:  # after one failure, the others wait too
                warning = alert(workspace, "nightly", problems, night["status"], night["date"])
            if not problems or not warning:
                _update(warehouse, night["run_id"], is_told=True)
        if not warning:
            return []
        _update(warehouse, nights[-1]["run_id"], after=[warning])
    _publish_again(workspace)
    return [warning]


def _publish_again(workspace: Workspace) -> None:
    with locked_run(workspace):
        pass  # a turn marks the runs that were cut off, and publishes
    rewrite_report(workspace)
