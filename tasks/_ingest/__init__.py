"""From users' files to accepted and rejected rows in the warehouse."""

from rvrp.tasks._ingest.cells import place_as_customer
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
from rvrp.tasks._ingest.sense import Surroundings, misplaced

__all__ = [
    "MATRIX",
    "SCENARIOS",
    "Surroundings",
    "Waiting",
    "judge",
    "load_files",
    "load_waiting",
    "misplaced",
    "open_for_writing",
    "place_as_customer",
    "settled_files",
    "waiting_files",
]
