"""A cache of the edit sessions that price moves, valid until the workspace changes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, time

from rvrp import RvrpError
from rvrp.tasks.dispatching.edit_session import EditSession, open_session
from rvrp.tasks.workspace import StaleError, Workspace

_MOST = 2  # each holds its day's travel matrix
_Key = tuple[date, time | None, str]


class EditSessions:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._open: dict[_Key, EditSession] = {}
        self._wanted: object = None

    @contextmanager
    def at(self, workspace: Workspace, day: date, now: time | None) -> Iterator[EditSession]:
        """Give this thread the day's session at the revision `workspace.seen`."""
        with self._lock:
            yield self._session(workspace, day, now)

    def warm(self, workspace: Workspace, day: date) -> None:
        """Open a day's session in the background.

        If the user skips days, only the last is opened.
        """
        self._wanted = own = object()

        def work() -> None:
            with self._lock, suppress(RvrpError, OSError):  # whoever uses it will be told
                if self._wanted is own:
                    self._session(workspace, day, None)

        threading.Thread(target=work, daemon=True).start()

    def close(self, seconds: float) -> bool:
        """Stop the background work, and return whether it has ended."""
        self._wanted = None
        return self._lock.acquire(timeout=seconds)

    def _session(self, workspace: Workspace, day: date, now: time | None) -> EditSession:
        key = (day, now, workspace.settings.model_dump_json())
        session = self._open.pop(key, None)
        if session is None or session.revision != workspace.seen:
            current = [pair for pair in self._open.items() if pair[1].revision == workspace.seen]
            session, self._open = None, dict(current[1 - _MOST :])  # freed before the next is made
            session = open_session(workspace, day, now)
        self._open[key] = session
        require_seen(workspace, session.revision)
        return session


def require_seen(workspace: Workspace, revision: str) -> None:
    if workspace.seen != revision:
        raise StaleError("Something has changed since this was shown. Look again.")
