"""`rvrp serve` with its own real server, then a work pool and worker on that server."""

import os
import subprocess
import sys
from pathlib import Path

import httpx
import psutil
import pytest

import rvrp.deployments
from support.depot import FRIDAY, MONDAY
from support.prefect_api import LOGINS, call, login_for
from support.serving import eventually, serving
from support.web import web_server

pytestmark = pytest.mark.slow


def test_both_deployments_run_and_ctrl_c_stops_everything(planned, tmp_path):
    planned.configure(replan__days_ahead=40, timezone='"Asia/Tokyo"', nightly__cron='"0 22 29 2 *"')
    command, log = [sys.executable, "-m", "rvrp", "-w", planned.root], tmp_path / "serve.log"
    with (
        web_server(lambda _: (502, b"")) as (proxy, proxied),
        serving(planned, log, http_proxy=proxy, HTTP_PROXY=proxy, no_proxy="x", NO_PROXY="x") as (
            serve,
            api,
        ),
    ):
        assert api.startswith("http://127.0.0.1:")
        assert may_call(api, "https://a.test") == {False}
        assert may_call(api, api.removesuffix("/api")) == {True}
        listing = f"{api}/deployments/filter"
        assert httpx.post(listing).status_code == 401
        rebound = httpx.post(listing, auth=login_for(api), headers={"Host": "a.test"})
        assert rebound.status_code == 403
        assert (planned.root / ".rvrp/prefect/login").stat().st_mode & 0o777 == 0o600
        assert LOGINS[api] not in log.read_text()
        deployments = call("POST", f"{api}/deployments/filter")
        assert [s["schedule"]["timezone"] for d in deployments for s in d["schedules"]] == [
            "Asia/Tokyo"
        ]

        told = subprocess.check_output([*command, "trigger", "nightly", "--date", str(MONDAY)])
        assert f"\nRouted {MONDAY}: 36 stops" in told.decode()
        assert planned.value("select requests from daily_kpis") == 36
        # The horizon counts as ending, so the night's event starts a replan.
        eventually(lambda: planned.value("select start_date from plans") > MONDAY)
        subprocess.run([*command, "trigger", "replan", "--date", str(FRIDAY)], check=True)
        assert planned.value("select start_date from plans") == FRIDAY

        through_a_worker(planned, api)
        started = psutil.Process(serve.pid).children(recursive=True)
    assert proxied == []
    assert (serve.returncode, bool(started)) == (0, True), log.read_text()
    assert psutil.wait_procs(started, timeout=10)[1] == []


def may_call(api, origin):
    """As a browser would for a page from there: by asking first, and with a post that need not."""
    url, page = f"{api}/variables/", {"Origin": origin}
    asked = httpx.options(url, headers=page | {"Access-Control-Request-Method": "POST"})

    def post():
        answer = httpx.post(
            url, content='{"name": "x", "value": 1}', headers=page, auth=login_for(api), timeout=60
        )
        return answer.status_code != 503 and answer  # a busy server asks for another try

    return {"access-control-allow-origin" in asked.headers, eventually(post).is_success}


def through_a_worker(depot, api):
    variables = {"RVRP_NAME": "pooled", "RVRP_WORKSPACE": str(depot.root), "RVRP_TIMEZONE": "UTC"}
    environment = os.environ | variables | {"PREFECT_API_URL": api, "RVRP_REPLAN__DAYS_AHEAD": "0"}
    environment |= {"PREFECT_API_AUTH_STRING": LOGINS[api], "DO_NOT_TRACK": "1"}
    call("POST", f"{api}/work_pools/", {"name": "rvrp", "type": "process"})
    file = Path(rvrp.deployments.__file__).with_name("prefect.yaml")

    def prefect(*arguments):
        command = [sys.executable, "-m", "prefect", "--no-prompt", *arguments]
        subprocess.run(command, env=environment, cwd=depot.root, check=True)

    prefect("deploy", "--all", "--prefect-file", file)
    pooled = call("GET", f"{api}/deployments/name/nightly/pooled")["id"]
    run = {"parameters": {"date": str(FRIDAY)}}
    call("POST", f"{api}/deployments/{pooled}/create_flow_run", run)
    prefect("worker", "start", "--pool", "rvrp", "--type", "process", "--run-once")
    assert FRIDAY in depot.column("select date from daily_kpis")
    triggers = [a["trigger"]["match"] for a in call("POST", f"{api}/automations/filter")]
    assert triggers == [{"prefect.resource.id": f"rvrp.workspace.{depot.root}"}] * 2
