"""From users' files to accepted and rejected rows in the warehouse."""

from rvrp.tasks._ingest.inbox import (
    Waiting,
    load_waiting,
    open_for_writing,
    settled_files,
    waiting_files,
)
from rvrp.tasks._ingest.judge import judge
from rvrp.tasks._ingest.layouts import MATRIX, SCENARIOS
from rvrp.tasks._ingest.load import load_files

__all__ = [
    "MATRIX",
    "SCENARIOS",
    "Waiting",
    "judge",
    "load_files",
    "load_waiting",
    "open_for_writing",
    "settled_files",
    "waiting_files",
]
