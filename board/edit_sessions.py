"""The desks that price moves, kept for as long as their revision stands."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, time

from rvrp import RvrpError
from rvrp.tasks.dispatching.edit_session import Desk, open_desk
from rvrp.tasks.workspace import StaleError, Workspace

_MOST = 2  # each holds its day's travel matrix
_Key = tuple[date, time | None, str]


class Desks:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._open: dict[_Key, Desk] = {}
        self._wanted: object = None

    @contextmanager
    def at(self, workspace: Workspace, day: date, now: time | None) -> Iterator[Desk]:
        """That of the revision `workspace.seen`, for this thread alone."""
        with self._lock:
            yield self._desk(workspace, day, now)

    def warm(self, workspace: Workspace, day: date) -> None:
        """In the background. Of days that are leafed through, only the last gets its desk."""
        self._wanted = own = object()

        def work() -> None:
            with self._lock, suppress(RvrpError, OSError):  # whoever uses it will be told
                if self._wanted is own:
                    self._desk(workspace, day, None)

        threading.Thread(target=work, daemon=True).start()

    def close(self, seconds: float) -> bool:
        """Whether no work is left in the background."""
        self._wanted = None
        return self._lock.acquire(timeout=seconds)

    def _desk(self, workspace: Workspace, day: date, now: time | None) -> Desk:
        key = (day, now, workspace.settings.model_dump_json())
        desk = self._open.pop(key, None)
        if desk is None or desk.revision != workspace.seen:
            current = [pair for pair in self._open.items() if pair[1].revision == workspace.seen]
            desk, self._open = None, dict(current[1 - _MOST :])  # freed before the next is made
            desk = open_desk(workspace, day, now)
        self._open[key] = desk
        require_seen(workspace, desk.revision)
        return desk


def require_seen(workspace: Workspace, revision: str) -> None:
    if workspace.seen != revision:
        raise StaleError("Something has changed since this was shown. Look again.")
