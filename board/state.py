"""What the server keeps between requests. It holds neither the lock nor the snapshot open."""

from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from rvrp.board.edit_sessions import EditSessions
from rvrp.sql import snapshot
from rvrp.tasks.workspace import Workspace, open_workspace, revision_of


@dataclass(eq=False)
class Board:
    root: Path
    first_day: date | None = None
    sessions: EditSessions = field(default_factory=EditSessions)
    _last: tuple[object, str] | None = None

    def workspace(self, seen: str | None = None) -> Workspace:
        """Open the workspace, with its settings read afresh."""
        return replace(open_workspace(self.root), seen=seen)

    def revision(self) -> str:
        """The published revision. The snapshot is opened only if its file has changed."""
        path = self.workspace().snapshot
        found = path.stat() if path.exists() else None
        identity = found and (found.st_ino, found.st_mtime_ns, found.st_size)
        if not (last := self._last) or last[0] != identity:
            with snapshot.reading(path) as warehouse:
                last = self._last = (identity, revision_of(warehouse))
        return last[1]
