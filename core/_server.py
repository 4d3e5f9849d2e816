"""A real Prefect server on loopback. It imports no Prefect, so it can start while that loads.

Prefect's temporary server starts more slowly, loses the last task records, and is started again
by every worker process.
"""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

import rvrp._quiet  # noqa: F401
from rvrp._errors import InputError, TransientError

_PATIENCE_SECONDS = 180


@dataclass(frozen=True)
class Server:
    address: str
    process: subprocess.Popen[bytes]
    log: Path

    @property
    def api(self) -> str:
        return f"{self.address}/api"

    def wait(self) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not answers(self.api):
            if self.process.poll() is not None or time.monotonic() > deadline:
                ending = self.log.read_text(errors="replace").strip().splitlines()[-5:]
                raise TransientError(
                    "The Prefect server did not start. Mend the cause, or set PREFECT_API_URL to "
                    f"use another. Its log {self.log} ended with:\n" + "\n".join(ending)
                )
            time.sleep(0.25)


def answers(api: str) -> bool:
    try:
        is_local = httpx.URL(api).host in ("127.0.0.1", "localhost")
        httpx.get(f"{api.rstrip('/')}/health", timeout=5, trust_env=not is_local)
    except (httpx.HTTPError, httpx.InvalidURL):
        return False
    return True


@contextmanager
def local_server(home: Path, port: int = 0, *, bare: bool = False) -> Iterator[Server]:
    """Started but not yet answering: call `wait`. Port 0 takes a free one.

    A bare server is for one command: it has no UI, runs no schedules and records no tasks.
    """
    home.mkdir(parents=True, exist_ok=True)
    port = _free(port)
    address, log = f"http://127.0.0.1:{port}", home / "server.log"
    command = [sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1"]
    environment = os.environ | {"PREFECT_HOME": str(home), "PREFECT_API_URL": f"{address}/api"}
    if bare:
        command += ["--no-ui", "--no-services"]
        environment["PREFECT_SERVER_REGISTER_BLOCKS_ON_START"] = "false"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, "--port", str(port)],
            env=environment,
            cwd=home,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,  # Ctrl-C must reach the flows first, while they can report
        )
    try:
        yield Server(address, process, log)
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _free(port: int) -> int:
    """A connection closed on the port keeps the system from giving it out for the next minute."""
    try:
        with (
            socket.create_server(("127.0.0.1", port)) as probe,
            socket.create_connection(probe.getsockname()),
        ):
            probe.accept()[0].close()
            return int(probe.getsockname()[1])
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used ({error.strerror}). Choose another with --port, or set "
            "PREFECT_API_URL to use a server that is running there."
        ) from error
