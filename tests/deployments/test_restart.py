"""rvrp serve, stopped in the middle of a night or down when one was due."""

import os
import ssl
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import psutil
import pytest

from rvrp.prefect_server import why_silent
from support.depot import FUTURE, MONDAY
from support.nights import posts, sheets
from support.osrm import free_port
from support.prefect_api import call
from support.serving import eventually, serving
from support.web import web_server

pytestmark = pytest.mark.slow

NIGHTS = "select status from runs where kind = 'nightly' order by run_id"
NEVER = '"0 22 29 2 *"'
SLOWLY = {"RVRP_SCHEDULE__SECONDS": "200"}


def orders_for(depot, day):
    depot.write(f"inbox/{day}.csv", FUTURE.filter(date=MONDAY).with_columns(date=day))


def start_a_night(depot, day):
    orders_for(depot, day)
    trigger = ["-w", depot.root, "trigger", "nightly", "--date", str(day), "--no-wait"]
    subprocess.run([sys.executable, "-m", "rvrp", *trigger], check=True)
    eventually((depot.root / "inbox/archive" / str(day) / f"{day}.csv").exists)


def has_routes(depot, day):
    return depot.rows(f"from daily_kpis where date = '{day}'")


def test_a_night_that_is_killed_or_terminated_is_made_up(planned, hook, tmp_path):
    planned.configure(nightly__cron=NEVER, replan__days_ahead=0, plan__horizon_days=3660)
    first, second = (datetime.now(UTC).date() + timedelta(n) for n in (2, 3))
    port = free_port()
    with serving(planned, tmp_path / "1.log", port, **SLOWLY) as (serve, api):
        for deployment in call("POST", f"{api}/deployments/filter"):  # as an earlier release set it
            call("PATCH", f"{api}/deployments/{deployment['id']}", {"concurrency_limit": 1})
        start_a_night(planned, first)
        started = serve.children(recursive=True)
        (server,) = [process for process in started if "server" in process.cmdline()]
        for process in {serve, *started} - {server}:
            process.kill()
    try:
        with serving(planned, tmp_path / "2.log", port) as (serve, api):
            assert psutil.wait_procs([server], timeout=1)[1] == [] or server.status() == "zombie"
            eventually(lambda: has_routes(planned, first))
            eventually(lambda: "Running" not in states(api))
    finally:
        if server.is_running():
            server.kill()
    with serving(planned, tmp_path / "3.log", port, **SLOWLY) as (serve, api):
        start_a_night(planned, second)
        serve.terminate()
        serve.wait(90)
    assert [(p["status"], p["date"]) for p in posts(hook) if p["job"] == "nightly"] == [
        ("interrupted", str(day)) for day in (first, second)
    ]
    with serving(planned, tmp_path / "4.log", port):
        eventually(lambda: has_routes(planned, second))
    assert planned.column(NIGHTS) == ["interrupted", "completed"] * 2
    assert len(sheets(planned)) == 6


def states(api):
    return [run["state_name"] for run in call("POST", f"{api}/flow_runs/filter", {})]


def test_a_night_that_was_missed_is_made_up(planned, tmp_path):
    """In a zone where it is now the evening, an hour after the night was due."""
    now = datetime.now(UTC)
    offset = (20 - now.hour + 11) % 24 - 11
    planned.configure(nightly__cron='"0 19 * * *"', timezone=f'"Etc/GMT{-offset:+}"')
    orders_for(planned, tomorrow := (now + timedelta(days=1, hours=offset)).date())
    planned.ingest(FUTURE.head(1).with_columns(date=tomorrow))  # so that any weekday will do
    with serving(planned, log := tmp_path / "serve.log"):
        eventually(lambda: has_routes(planned, tomorrow))
    assert log.read_text().count("Making up the night") == 1


def test_the_health_check_trusts_what_prefect_trusts(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    new = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", *subject]
    subprocess.run([*new, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with web_server(tls=tls) as (url, _):
        assert "PREFECT_API_SSL_CERT_FILE" in why_silent(url)
        code = f"from rvrp.prefect_server import why_silent; raise SystemExit(why_silent({url!r}))"
        for name, value in (("SSL_CERT_FILE", certificate), ("TLS_INSECURE_SKIP_VERIFY", 1)):
            variables = os.environ | {f"PREFECT_API_{name}": str(value)}
            subprocess.run([sys.executable, "-c", code], env=variables, check=True)


def test_a_server_on_a_full_disk_names_the_file(tmp_path):
    code = f"""
import pathlib, resource
from rvrp.prefect_server import local_server
resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
with local_server(pathlib.Path({str(tmp_path)!r})):
    pass
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stderr.splitlines()[-1].endswith(f"File too large: '{tmp_path / 'login'}'")
