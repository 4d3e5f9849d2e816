"""A night's first step: the files of the inbox, each for its own day."""

from datetime import date, datetime

from rvrp.tasks.ingestion.file_kind import LISTS
from rvrp.tasks.ingestion.inbox import load_waiting, settled_files
from rvrp.tasks.nights.due_dates import calendar_of
from rvrp.tasks.nights.file_dates import Arrivals
from rvrp.tasks.nights.night_record import note_problems
from rvrp.tasks.workspace import Summary, Workspace, alarm


def load_inbox(
    workspace: Workspace, run_id: int, night_id: int, moment: datetime, asked: date | None
) -> Summary:
    """Load the inbox. A refused file is only a warning, as the other files still need routes."""
    summary = Summary()

    def note(news: Summary) -> None:
        summary.add(news)
        note_problems(workspace, night_id, news.problems)  # now, or a crash would lose them

    files, unfinished = settled_files(workspace)
    note(unfinished)
    # The lists come first, since orders draw on them, and the fleet decides which days are closed.
    for file in (file for kind in LISTS for file in files if file.kind == kind):
        folder_day = asked or Arrivals(workspace, calendar_of(workspace), moment).day
        load_waiting(workspace, run_id, file, folder_day, None, note)
    calendar = calendar_of(workspace)
    arrivals = Arrivals(workspace, calendar, moment)
    orders, tonight = [file for file in files if file.kind not in LISTS], asked or arrivals.day
    for file, (day, doubt) in zip(orders, arrivals.datings(orders, asked), strict=True):
        load_waiting(workspace, run_id, file, day, doubt, note)
        was_missed = day < tonight and day not in calendar.with_requests
        if was_missed and day in calendar_of(workspace).with_requests:
            late = f"Going by when it came, {file.path} was for {day}. That day has no routes."
            note(alarm(late))
    return summary
