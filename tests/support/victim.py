"""The commands that the crash tests run, in a process that they may kill."""

import io
import os
import resource
import signal
import sys

import rvrp.tasks.dispatching.forget
import rvrp.tasks.ingestion.load_files
import rvrp.tasks.planning.master_plan
import rvrp.tasks.scheduling.schedule
import rvrp.tasks.validation.checks  # noqa: F401
from rvrp.cli import main
from rvrp.sql import snapshot


def run(arguments, started, output, largest_file=None, dies=None):
    """`dies` is before or after, to be killed at that side of publishing."""
    publish, sys.stdout = snapshot.publish, output.open("w")

    def publish_and_die(*paths):
        if dies == "after":
            publish(*paths)
        os.kill(os.getpid(), signal.SIGKILL)

    if dies:
        snapshot.publish = publish_and_die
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
