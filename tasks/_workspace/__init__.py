"""From a folder to an open workspace: its settings, its lock, and the record of its runs."""

from rvrp.tasks._workspace.atomic import naming, write_whole, written_aside
from rvrp.tasks._workspace.encoding import decode
from rvrp.tasks._workspace.feedback import (
    Summary,
    counted,
    figures_row,
    log,
    report_progress,
    showing_progress,
    some_of,
)
from rvrp.tasks._workspace.runs import FanOut, Runner, directly, one_by_one, recorded, turn
from rvrp.tasks._workspace.settings import (
    IngestSettings,
    Method,
    Settings,
    TravelSettings,
    ValidationSettings,
)
from rvrp.tasks._workspace.settings_file import read_settings
from rvrp.tasks._workspace.workspace import Folder, Workspace, create_workspace, open_workspace

__all__ = [
    "FanOut",
    "Folder",
    "IngestSettings",
    "Method",
    "Runner",
    "Settings",
    "Summary",
    "TravelSettings",
    "ValidationSettings",
    "Workspace",
    "counted",
    "create_workspace",
    "decode",
    "directly",
    "figures_row",
    "ledger",  # a whole module, so that Polars loads only with it
    "log",
    "naming",
    "one_by_one",
    "open_workspace",
    "read_settings",
    "recorded",
    "report_progress",
    "showing_progress",
    "some_of",
    "turn",
    "write_whole",
    "written_aside",
]
