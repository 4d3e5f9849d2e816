"""What has gone wrong while nobody was watching, for the status and the report."""

from contextlib import suppress
from datetime import date
from typing import Any

from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.workspace import Workspace, some_of

_CUT_OFF = "It did not reach its end. rvrp serve makes it up when it starts; or run: rvrp nightly"
_ENDINGS = {"failed": "failed", "completed": "left this to see to"}  # any other was cut off


def troubles(workspace: Workspace, warehouse: Warehouse) -> list[str]:
    """The problems of the last night, and of earlier nights that worked for the same day.

    A failure that the last night has made good is left out.
    """
    nights = warehouse.rows("publishing/nights.sql")
    found: dict[str, str] = {}
    for night in reversed(nights):
        is_last = night is nights[-1]
        if is_last or (night["date"] == nights[-1]["date"] and night["status"] == "completed"):
            which = "The last night" if is_last else "An earlier night"
            how = _ENDINGS.get(night["status"], "was cut off")
            for line in problems_of(night):
                found.setdefault(line, f"{which}, for {night['date']}, {how}: {line}")
    if failure := warehouse.row("publishing/replan_signs.sql", run_id=None)["plan_failure"]:
        found[failure] = f"The last planning run failed: {failure}"
    return [*_unpublished_night(workspace, nights), *found.values()]


def on_outdated(days: list[date]) -> str:
    return (
        f"The routes of {some_of([str(day) for day in days])} are outdated: requests or couriers "
        f"have changed. Run: rvrp schedule {days[0]} --keep"
    )


def problems_of(night: dict[str, Any]) -> list[str]:
    cut_off = [] if night["status"] in _ENDINGS else [_CUT_OFF]
    return [*cut_off, *(night["message"] or "").splitlines()]


def _unpublished_night(workspace: Workspace, nights: list[dict[str, Any]]) -> list[str]:
    with suppress(OSError, ValueError):
        begun = int(workspace.last_night_file.read_text(encoding="utf-8"))
        if begun > (nights[-1]["run_id"] if nights else 0) and not workspace.is_in_use():
            return ["The last night was cut off, or could publish nothing. Run: rvrp nightly"]
    return []
