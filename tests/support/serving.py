"""rvrp serve in a process of its own."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

from support.prefect_api import LOGINS, call


def eventually(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return result


@contextmanager
def serving(depot, log, port=0, **variables):
    """Gives the process and its server's API, once the deployments are there."""
    command = [sys.executable, "-m", "rvrp", "-w", depot.root, "serve", "--port", str(port)]
    with log.open("w") as output:
        serve = psutil.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, env=os.environ | variables
        )
    try:
        eventually(lambda: "Ctrl-C" in log.read_text() or serve.poll() is not None)
        assert serve.poll() is None, log.read_text()
        api = log.read_text().split("UI is at ")[1].split()[0] + "/api"
        LOGINS[api] = (depot.root / ".rvrp/prefect/login").read_text().strip()
        eventually(lambda: call("POST", f"{api}/automations/filter"))
        yield serve, api
    finally:
        with suppress(psutil.NoSuchProcess):
            serve.send_signal(signal.SIGINT)
        serve.wait(90)
