"""The commands that the crash tests run, in a process that they may kill."""

import io
import os
import resource
import sys

import great_expectations  # noqa: F401  (loaded ahead, so that kills land in the work)

import rvrp.tasks.dispatching.forget
import rvrp.tasks.ingestion.store_batch
import rvrp.tasks.planning.master_plan
import rvrp.tasks.scheduling.schedule
import rvrp.tasks.validation.checks  # noqa: F401
from rvrp.cli import main


def run(arguments, started, largest_file=None):
    if largest_file:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file, largest_file))
    sys.argv = ["rvrp", *map(str, arguments)]
    started.send(True)
    main()


def without_room(folder, arguments, answer):
    """Sends the exit code and what was said on standard error."""
    os.chdir(folder)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
    sys.argv, sys.stderr = ["rvrp", *map(str, arguments)], io.StringIO()
    sys.stdout = (folder / "output.txt").open("w")
    try:
        main()
    except SystemExit as stopped:
        answer.send((stopped.code, sys.stderr.getvalue()))
