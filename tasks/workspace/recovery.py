"""Deciding whether the working database or plans.duckdb holds the state to go on from."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from rvrp import InputError
from rvrp.sql import snapshot
from rvrp.sql.snapshot import DamagedError, runs_in
from rvrp.tasks.workspace.atomic import write_whole
from rvrp.tasks.workspace.summary import log

SET_ASIDE = "set-aside"  # the folder, beside the working database, for those that were replaced


def recover(working: Path, published: Path, *, read_all: bool = False) -> bool:
    """Restore the working database from the snapshot if it is missing, damaged or older, or if the
    snapshot is a backup that was copied in. Returns whether it did."""
    try:
        own = runs_in(working, read_all=read_all) if working.exists() else None
    except DamagedError as error:
        if not published.exists():
            raise InputError(
                f"{error}. Copy a backup to {published}, or move the damaged file away to start "
                "with an empty workspace."
            ) from error
        return _restore(working, published, str(error))
    if not published.exists():
        return False
    if own is None:
        return _restore(working, published, "The working database is missing")
    try:
        theirs = runs_in(published)
    except DamagedError:  # publishing replaces it
        return False
    if theirs - own:
        return _restore(working, published, f"{published} has runs that the working database lacks")
    if theirs != own and len(theirs) < _runs_published(working):
        return _restore(working, published, f"{published} was replaced by an older copy")
    return False


def note_published(working: Path, published: Path) -> None:
    """Record the snapshot's number of runs, by which an older copy of it can be recognised."""
    write_whole(working.with_name("runs-published"), str(len(runs_in(published))))


def _runs_published(working: Path) -> int:
    with suppress(FileNotFoundError, ValueError):
        return int(working.with_name("runs-published").read_bytes())
    return 0


def _restore(working: Path, published: Path, reason: str) -> bool:
    aside = working.parent / SET_ASIDE / f"{datetime.now(UTC):%Y%m%d-%H%M%S-%f}.duckdb"
    snapshot.restore(published, working, aside)
    kept = f" The one it replaces, with any other runs, is now {aside}." if aside.exists() else ""
    log.warning("%s. The working database was restored from %s.%s", reason, published, kept)
    note_published(working, published)
    return True
