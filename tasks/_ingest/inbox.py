"""Loading the files that wait in inbox/."""

from datetime import date

from rvrp import InputError
from rvrp.tasks._feedback import Summary
from rvrp.tasks._ingest.load import load_files
from rvrp.tasks._workspace import Workspace


def load_inbox(workspace: Workspace, run_id: int, day: date) -> Summary:
    """A refused file is a warning: the other files' requests still need routes."""
    summary = Summary()
    for path in sorted(path for path in workspace.inbox.iterdir() if path.is_file()):
        try:
            summary.add(load_files(workspace, run_id, [path], None, day, False))
        except InputError as error:
            summary.warnings.append(str(error))
    return summary
