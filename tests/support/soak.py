"""A night on a simulated clock, in a process that the soak may kill."""

import sys
from datetime import datetime

from rvrp import RvrpError
from rvrp.tasks.nights import jobs, route_the_day  # noqa: F401
from rvrp.tasks.publishing import report  # noqa: F401
from rvrp.tasks.workspace import open_workspace, runs
from support import victim  # noqa: F401


def clock_from(now):
    """For the record of runs."""
    shift = now.replace(tzinfo=None) - datetime.now()
    return lambda: datetime.now() + shift


def run(root, due, now, started):
    runs._now = clock_from(now)
    started.send(True)
    try:
        jobs.nightly(open_workspace(root), due.asked, due.moment, None)
    except RvrpError as error:
        sys.exit(error.exit_code)
