"""A real Prefect server on loopback. It imports no Prefect, so it can start while that loads.

Prefect's temporary server starts more slowly, loses the last task records, and is started again
by every worker process.
"""

import os
import secrets
import socket
import ssl
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import filelock
import httpx
import psutil

import rvrp.no_telemetry  # noqa: F401
from rvrp.errors import InputError, TransientError, naming
from rvrp.urls import is_loopback

_PATIENCE_SECONDS = 180
LOGIN_FILE = "login"
_COMMAND, _PID_FILE = "rvrp.guarded_prefect", "rvrp.pid"


@dataclass(frozen=True)
class Server:
    address: str
    process: subprocess.Popen[bytes]
    log: Path
    login: str = field(repr=False)  # name:password

    @property
    def api(self) -> str:
        return f"{self.address}/api"

    def wait(self) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while why_silent(self.api):
            if self.process.poll() is not None or time.monotonic() > deadline:
                ending = self.log.read_text(errors="replace").strip().splitlines()[-5:]
                raise TransientError(
                    "The Prefect server did not start. Mend the cause, or set PREFECT_API_URL to "
                    f"use another. Its log {self.log} ended with:\n" + "\n".join(ending)
                )
            time.sleep(0.25)


def why_silent(api: str) -> str | None:
    """Why no server answers at this address, or None if one does."""
    try:
        url = httpx.URL(f"{api.rstrip('/')}/health")
        trust = _as_prefect_trusts() if url.scheme == "https" else True
        httpx.get(url, timeout=5, verify=trust, trust_env=not is_loopback(url.host))
    except (httpx.HTTPError, httpx.InvalidURL, OSError) as error:
        is_tls = isinstance(error, OSError) or "SSL" in str(error)
        return f"{error}; check PREFECT_API_SSL_CERT_FILE" if is_tls else type(error).__name__
    return None


def _as_prefect_trusts() -> ssl.SSLContext | bool:
    from prefect.settings import get_current_settings

    chosen = get_current_settings().api
    if chosen.tls_insecure_skip_verify or not chosen.ssl_cert_file:
        return not chosen.tls_insecure_skip_verify
    return ssl.create_default_context(cafile=chosen.ssl_cert_file)


@contextmanager
def local_server(home: Path, port: int = 0, *, bare: bool = False) -> Iterator[Server]:
    """Start a server, which answers only after `wait`.

    Port 0 takes a free one. A bare server is for one command: it has no UI, runs no schedules and
    records no tasks.
    """
    with _sole_use_of(home):
        _end_orphan(home)
        with _started(home, _free(port), bare=bare) as server:
            yield server


@contextmanager
def _sole_use_of(home: Path) -> Iterator[None]:
    home.mkdir(parents=True, exist_ok=True)
    try:
        held = filelock.FileLock(home / "server.lock").acquire(blocking=False)
    except filelock.Timeout as error:
        raise InputError(f"Another rvrp serve is using {home}. Stop that one first.") from error
    with held:
        yield


def _end_orphan(home: Path) -> None:
    """End a server that a killed command left, which would keep the port and the database."""
    with suppress(OSError, ValueError, psutil.Error):
        orphan = psutil.Process(int((home / _PID_FILE).read_text(encoding="utf-8")))
        if _COMMAND in orphan.cmdline() and Path(orphan.cwd()).samefile(home):
            orphan.kill()
            psutil.wait_procs([orphan], timeout=10)


def _stored_login(file: Path) -> str:
    """The server's login. It is made once, so browsers and workers keep it over a restart."""
    with naming(file):
        file.touch(0o600)
        file.chmod(0o600)
        if not file.read_bytes().strip():
            file.write_text(f"rvrp:{secrets.token_urlsafe(24)}\n", encoding="utf-8")
        return file.read_text(encoding="utf-8").strip()


@contextmanager
def _started(home: Path, port: int, *, bare: bool) -> Iterator[Server]:
    address, log = f"http://127.0.0.1:{port}", home / "server.log"
    command = [sys.executable, "-m", _COMMAND, "server", "start", "--host", "127.0.0.1"]
    environment = os.environ | {"PREFECT_HOME": str(home), "PREFECT_API_URL": f"{address}/api"}
    login = os.environ.get("PREFECT_SERVER_API_AUTH_STRING") or _stored_login(home / LOGIN_FILE)
    environment["PREFECT_SERVER_API_AUTH_STRING"] = environment["PREFECT_API_AUTH_STRING"] = login
    if not any(name.endswith("_CORS_ALLOWED_ORIGINS") for name in os.environ if "PREFECT" in name):
        # By default any web page that the user opens could call the server.
        environment["PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS"] = (
            f"{address},http://localhost:{port}"
        )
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
        with naming(home / _PID_FILE):
            (home / _PID_FILE).write_text(str(process.pid), encoding="utf-8")
        yield Server(address, process, log, login)
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _free(port: int) -> int:
    """Find a free port.

    A connection closed on the port keeps the system from giving it out for the next minute.
    """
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
