"""A workspace: one operation's folder, with its settings and its warehouse."""

import os
import stat
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import filelock

from rvrp import InputError, MissingError, RvrpError, TransientError
from rvrp.sql import snapshot
from rvrp.sql.warehouse import Warehouse, transaction
from rvrp.tasks.workspace.atomic import write_whole
from rvrp.tasks.workspace.machine_zone import machine_zone_name
from rvrp.tasks.workspace.recovery import note_published, recover
from rvrp.tasks.workspace.runners import FanOut, Runner, directly, one_by_one
from rvrp.tasks.workspace.settings import Settings
from rvrp.tasks.workspace.settings_file import read_settings, template
from rvrp.tasks.workspace.summary import log

Folder = str | os.PathLike[str]
_OWNER_AND_GROUP = 0o770


class BusyError(RvrpError):
    """Another run holds the workspace."""


class StaleError(RvrpError):
    """The workspace has changed since the revision that the user saw."""


@dataclass(frozen=True)
class Workspace:
    """An open workspace. It holds no resource, so it can be handed to another process.

    `seen` is the revision that its user is looking at. With it, a run is refused if another is at
    work or has run since. A flow sets `runner` and `fan_out`, so that steps become Prefect tasks.
    """

    root: Path
    settings: Settings
    seen: str | None = None
    runner: Runner = directly
    fan_out: FanOut = one_by_one

    def __fspath__(self) -> str:
        return str(self.root)

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def readings(self) -> Path:
        return self.root / "readings"

    @property
    def data_docs(self) -> Path:
        return self.reports / "data_docs"

    @property
    def validation_results(self) -> Path:
        return self.private / "validations"

    @property
    def snapshot(self) -> Path:
        return self.root / "plans.duckdb"

    @property
    def private(self) -> Path:
        return self.root / ".rvrp"

    @property
    def database(self) -> Path:
        return self.private / "working.duckdb"

    @property
    def road_cache(self) -> Path:
        return self.private / "osrm-cache.sqlite"

    @property
    def resource_id(self) -> str:
        """Names the workspace in Prefect's events; prefect.yaml spells it the same way."""
        return f"rvrp.workspace.{self.root}"

    def transaction(self) -> AbstractContextManager[Warehouse]:
        return transaction(self.database)

    @property
    def last_night_file(self) -> Path:
        """Holds the id of the night that began last, since a killed one publishes nothing."""
        return self.private / "last-night"

    def is_in_use(self) -> bool:
        try:
            with filelock.FileLock(self.private / "lock", blocking=False):
                return False
        except OSError:  # held, or not this user's to take
            return True

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Hold the workspace's lock. The system frees it when its process dies."""
        for folder in (self.private, self.inbox, self.reports):
            folder.mkdir(_OWNER_AND_GROUP, exist_ok=True)
        lock = filelock.FileLock(self.private / "lock")
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            if self.seen is not None:
                raise BusyError(
                    "A run is at work, so nothing was changed. Try again when it has finished."
                ) from None
            log.warning("Another run is using %s. Waiting for it to finish.", self.root)
            lock.acquire()
        try:
            recover(self.database, self.snapshot)
            try:
                yield
            except (InputError, MissingError, StaleError):
                raise
            except Exception as error:  # damage deep in the file shows only when it is read
                if recover(self.database, self.snapshot, read_all=True):
                    raise TransientError(
                        "The working database was damaged, and is restored. Run the command again."
                    ) from error
                raise
        finally:
            lock.release()


def open_workspace(folder: Folder) -> Workspace:
    """Read a folder's settings. A workspace that is open already is given back as it is."""
    if isinstance(folder, Workspace):
        return folder
    root = Path(folder).resolve()
    if not (root / "rvrp.toml").is_file():
        raise MissingError(
            f"{root} is not a workspace: it has no rvrp.toml. Make it one with: rvrp init {folder}"
            ", or name another with -w FOLDER."
        )
    return Workspace(root, read_settings(root / "rvrp.toml"))


def create_workspace(folder: Folder, settings: Mapping[str, object]) -> Workspace:
    """Add what a workspace lacks to the folder, readable by its owner alone."""
    root = Path(folder)
    if root.exists() and not root.is_dir():
        raise InputError(f"{root} is a file. Name a folder for the workspace.")
    root.mkdir(parents=True, exist_ok=True)
    if not (root / "rvrp.toml").exists():
        zone = read_settings(root / "rvrp.toml").timezone or machine_zone_name()
        private = [root / "rvrp.toml"] if any(root.iterdir()) else [root / "rvrp.toml", root]
        write_whole(root / "rvrp.toml", template({"timezone": zone, **settings}))
        for path in private:
            with suppress(PermissionError):  # someone else's folder, or a share without modes
                path.chmod(path.stat().st_mode & ~stat.S_IRWXO)
    workspace = open_workspace(root)
    with workspace.locked():
        publish(workspace)
    return workspace


def publish(workspace: Workspace) -> None:
    """Replace plans.duckdb with the working database as it stands."""
    snapshot.publish(workspace.database, workspace.snapshot)
    note_published(workspace.database, workspace.snapshot)
