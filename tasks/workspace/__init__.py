"""From a folder to an open workspace: its settings, its lock, and the record of its runs."""

from rvrp.tasks.workspace.atomic import write_whole, written_aside
from rvrp.tasks.workspace.calendar import Calendar, days_from, read_calendar, works_on
from rvrp.tasks.workspace.encoding import as_stored, decode
from rvrp.tasks.workspace.runners import FanOut, Runner, directly, one_by_one
from rvrp.tasks.workspace.runs import begin_run, end_run, locked_run, recorded, revision_of
from rvrp.tasks.workspace.rush_hours import rush_periods
from rvrp.tasks.workspace.settings import (
    GeocoderSettings,
    IngestSettings,
    Method,
    Settings,
    TravelSettings,
    ValidationSettings,
)
from rvrp.tasks.workspace.settings_file import (
    read_settings,
    salvaged_settings,
    setting_line,
    with_setting,
)
from rvrp.tasks.workspace.summary import (
    Summary,
    alarm,
    counted,
    figures_row,
    log,
    report_progress,
    showing_progress,
    some_of,
)
from rvrp.tasks.workspace.workspace import (
    BusyError,
    Folder,
    StaleError,
    Workspace,
    create_workspace,
    open_workspace,
)

__all__ = [
    "BusyError",
    "Calendar",
    "FanOut",
    "Folder",
    "GeocoderSettings",
    "IngestSettings",
    "Method",
    "Runner",
    "Settings",
    "StaleError",
    "Summary",
    "TravelSettings",
    "ValidationSettings",
    "Workspace",
    "alarm",
    "as_stored",
    "begin_run",
    "counted",
    "create_workspace",
    "days_from",
    "decode",
    "directly",
    "end_run",
    "figures_row",
    "ledger",  # a whole module, so that Polars loads only with it
    "locked_run",
    "log",
    "one_by_one",
    "open_workspace",
    "read_calendar",
    "read_settings",
    "recorded",
    "report_progress",
    "revision_of",
    "rush_periods",
    "salvaged_settings",
    "setting_line",
    "showing_progress",
    "some_of",
    "with_setting",
    "works_on",
    "write_whole",
    "written_aside",
]
