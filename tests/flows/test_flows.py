"""The flows, against a real Prefect server."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from datetime import time as clock

import dask
import psutil
import pytest
from distributed import Client, LocalCluster
from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings

from rvrp import InputError, RvrpError, TransientError, flows, tasks
from rvrp.flows import dask_cluster, runner
from rvrp.prefect_server import local_server
from rvrp.tasks.scheduling import schedule as _schedule
from support.depot import COURIERS, FRIDAY, FUTURE, HISTORY, MONDAY, STOPS, Depot
from support.nights import posts
from support.prefect_api import LOGINS, call
from support.serving import eventually
from support.web import web_server

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with local_server(tmp_path_factory.mktemp("prefect")) as server:
        server.wait()
        LOGINS[server.api] = server.login
        settings = {PREFECT_API_URL: server.api, PREFECT_API_AUTH_STRING: server.login}
        with temporary_settings(settings), pytest.MonkeyPatch.context() as patch:
            patch.setenv("PREFECT_API_AUTH_STRING", server.login)
            yield server.api
            runner.flush()


def records(api, kind, field):
    return [record[field] for record in call("POST", f"{api}/{kind}/filter", {})]


def test_the_flows_give_what_the_plain_steps_give(api, depot, planned):
    files = [depot.write("history.csv", HISTORY)]
    flows.ingest(depot.root, files, depot.write("couriers.csv", COURIERS))
    flows.plan_horizon(depot.root, MONDAY)
    depot.write("inbox/orders.csv", FUTURE)
    flows.nightly(depot.root, MONDAY)
    tasks.schedule(planned.root, MONDAY)
    assert len(depot.rows(STOPS)) == 36
    assert depot.rows(STOPS) == planned.rows(STOPS)

    flows.cancel(depot.root, MONDAY, all=True)
    assert depot.rows(STOPS) == []
    flows.undo(depot.root)
    assert depot.rows(STOPS) == planned.rows(STOPS)

    _, courier, _, request_id, _ = depot.rows(STOPS)[-1]
    for doer, root in ((flows, depot.root), (tasks, planned.root)):
        doer.move(root, MONDAY, request_id, to=courier, first=True, now=clock(7))
        doer.release(root, MONDAY, request_id)
        doer.absent(root, courier, MONDAY)
    assert courier not in depot.column("select courier_id from schedule_routes")
    assert depot.rows(STOPS) == planned.rows(STOPS)

    keys = {"ingest-summary", "plan-horizon-summary", "nightly-summary"}
    assert keys <= set(records(api, "artifacts", "key"))
    steps = {
        "load_files",
        "validate_history",
        "estimate_customers",
        "build_master",
        "schedule_days",
    }
    for _ in range(120):  # task records reach the server in the background
        if steps <= (seen := {name.split("-")[0] for name in records(api, "task_runs", "name")}):
            break
        time.sleep(0.5)
    assert steps <= seen


def test_a_study_is_a_flow_that_carries_on(api, tmp_path):
    assert "0 were already done" in flows.study(tmp_path, "cut-buffer").lines[0]
    assert "Ran 0 cases" in flows.study(tmp_path, "cut-buffer").lines[0]
    assert "study-summary" in records(api, "artifacts", "key")


@pytest.mark.parametrize(("error", "attempts"), [(TransientError, 3), (InputError, 1)])
def test_a_passing_fault_is_retried_and_bad_data_is_not(api, planned, monkeypatch, error, attempts):
    def fail(workspace, fleet, work):
        calls.append(workspace)
        raise error("as the test asked")

    calls = []
    monkeypatch.setattr(runner, "RETRY_DELAYS_SECONDS", [0.1, 0.1])
    monkeypatch.setattr(_schedule, "with_travel", fail)
    with pytest.raises(error, match="as the test asked"):
        flows.schedule(planned.root, MONDAY)
    assert len(calls) == attempts


@pytest.mark.parametrize(("faults", "alarms"), [(2, 0), (3, 1)])
def test_a_batch_calls_the_webhook_only_when_it_gives_up(api, planned, monkeypatch, faults, alarms):
    def fail_at_first(*arguments, sound=_schedule.with_travel):
        calls.append(arguments)
        if len(calls) <= faults:
            raise TransientError("as the test asked")
        return sound(*arguments)

    calls = []
    monkeypatch.setattr(runner, "RETRY_DELAYS_SECONDS", [0.1, 0.1])
    monkeypatch.setattr(_schedule, "with_travel", fail_at_first)
    with web_server() as (url, alerts):
        planned.configure(nightly__webhook=f'"{url}"')
        state = flows.batch([planned.root], date=MONDAY, return_state=True)
    assert len(alerts) == alarms
    assert state.is_failed() == bool(alarms)
    assert planned.value("select count(*) from daily_kpis") == 1 - alarms


def command(api, *arguments):
    environment = os.environ | {"PREFECT_API_URL": api, "RVRP_PLAN__EFFORT": "0.03"}
    arguments = [sys.executable, "-m", "rvrp", *map(str, arguments)]
    return subprocess.run(arguments, env=environment, capture_output=True, text=True, check=False)


def test_with_a_server_a_command_is_a_flow_run_and_an_error_is_still_a_message(api, depot):
    before = len(records(api, "flow_runs", "id"))
    outcome = command(api, "-w", depot.root, "ingest", "absent.csv")
    assert (outcome.returncode, outcome.stderr.count("\n")) == (2, 1), outcome.stderr
    assert len(records(api, "flow_runs", "id")) == before + 1


def test_the_demo(api, tmp_path):
    outcome = command(api, "demo", tmp_path / "demo", "--days", "2")
    assert outcome.returncode == 0, outcome.stderr
    table = outcome.stdout.split("had seen:\n")[1].splitlines()[2:4]
    assert [row.split()[0] for row in table] == ["two-phase", "search"]
    demo = Depot(tmp_path / "demo")
    days = demo.rows(
        "select requests, unserved, cost > 0, is_outdated from daily_kpis order by date"
    )
    assert days == 2 * [(471, 0, None, False)] + 2 * [(471, 0, True, False)]
    for line in outcome.stdout.split("More to try:\n")[1].splitlines():
        assert demo.rows(line.split(" sql ")[1].strip("'"))


LOST_AFTER = "distributed.deploy.lost-worker-timeout"
DIE_IN_FATAL = """
import os, time
from rvrp.tasks.nights import jobs

def nightly(workspace, *arguments, sound=jobs.nightly):
    if workspace.root.name == "fatal":
        time.sleep(2)  # for another workspace to queue behind this one
        os._exit(1)
    return sound(workspace, *arguments)

jobs.nightly = nightly
"""


def test_many_depots_and_a_backtest_on_a_real_cluster(api, planned, tmp_path):
    fatal, _, broken, _ = depots = [planned.copy(tmp_path / name) for name in ("fatal", *"abc")]
    broken.write("rvrp.toml", "nonsense = 1")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "preload": [DIE_IN_FATAL],
    }
    scheduler = {"allowed-failures": 0, "work-stealing": False, "worker-saturation": "inf"}
    with (
        dask.config.set({f"distributed.scheduler.{k}": v for k, v in scheduler.items()}),
        dask.config.set({LOST_AFTER: "1d"}),  # or a worker that dies twice may not come back
        LocalCluster(**options) as cluster,
        Client(cluster) as client,
        web_server() as (url, alerts),
    ):
        fatal.configure(nightly__webhook=f'"{url}"')
        there = ["--dask", cluster.scheduler_address]
        batch = command(
            api, "batch", "nightly", *(d.root for d in depots), "--date", MONDAY, *there
        )
        client.wait_for_workers(2, timeout=240)
        sweep = command(
            api, "-w", planned.root, "backtest", "--start", MONDAY, "--end", FRIDAY, *there
        )
        done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert batch.returncode == 1
    assert f"2 workspaces completed, and 2 failed:\n{fatal.root}: Dask lost" in batch.stderr
    assert f"\n{broken.root}: " in batch.stderr
    assert batch.stderr.count("Dask lost") == 1
    assert [d.value("select count(*) from daily_kpis") for d in depots] == [0, 1, 0, 1]
    assert [json.loads(body)["workspace"] for _, body in alerts] == [str(fatal.root)]
    assert sweep.returncode == 0, sweep.stderr
    assert planned.value("select count(*) from backtests") == 5
    assert min(done.values()) > 0


def test_a_worker_may_be_slow_to_restart_and_a_cluster_with_none_gives_up(
    api, planned, hook, monkeypatch
):
    monkeypatch.setattr(dask_cluster, "_NO_WORKER_SECONDS", 1)
    with (
        dask.config.set({LOST_AFTER: "0s"}),  # any restart takes longer
        dask_cluster.on_dask(flows.batch, 1, None) as batch,
        Client(batch.task_runner.address, set_as_default=False) as client,
    ):
        ((worker, pid),) = client.run(os.getpid).items()
        os.kill(pid, signal.SIGKILL)
        eventually(lambda: worker not in client.nthreads())
        client.wait_for_workers(1, timeout=240)
        batch([planned.root], date=MONDAY)
        assert len(planned.rows(STOPS)) == 36

        client.retire_workers(list(client.nthreads()))
        with pytest.raises(RvrpError, match="Dask lost this task"):
            batch([planned.root], date=FRIDAY)
    assert (posts(hook)[-1]["status"], posts(hook)[-1]["date"]) == ("interrupted", str(FRIDAY))


@pytest.mark.parametrize(
    ("address", "error", "remedy"),
    [
        ("tcp://127.0.0.1:{}", TransientError, "Start it"),
        ("htp://127.0.0.1:{}", InputError, "Give an address"),
        ("127.0.0.1:port", InputError, "Give an address"),
    ],
)
def test_a_dask_address_that_leads_nowhere(monkeypatch, address, error, remedy):
    monkeypatch.setattr(dask_cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = address.format(deaf.getsockname()[1])
        with pytest.raises(error, match=remedy), dask_cluster.on_dask(flows.batch, None, address):
            pass


def test_a_terminated_command_takes_its_server_with_it(tmp_path):
    batch = psutil.Popen([sys.executable, "-m", "rvrp", "batch", "nightly", tmp_path])
    while not (started := [p for p in batch.children() if "server" in p.cmdline()]):
        assert batch.poll() is None
        time.sleep(0.1)
    time.sleep(0.5)
    batch.terminate()
    batch.wait(60)
    survivors = psutil.wait_procs(started, timeout=1)[1]
    for process in survivors:
        process.kill()
    assert survivors == []


@pytest.mark.parametrize("when", ["starting", "working"])
def test_ctrl_c_under_dask_prints_no_traceback(api, planned, when):
    arguments = ["batch", "nightly", planned.root, "--date", str(MONDAY), "--workers", "1"]
    batch = psutil.Popen(
        [sys.executable, "-m", "rvrp", *arguments],
        env=os.environ | {"PREFECT_API_URL": api, "RVRP_SCHEDULE__SECONDS": "200"},
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A test run in the background ignores Ctrl-C, and would pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    eventually(lambda: any("spawn_main" in " ".join(p.cmdline()) for p in batch.children()))
    if when == "working":
        eventually((planned.root / ".rvrp/last-night").exists)
    started = batch.children(recursive=True)
    os.killpg(batch.pid, signal.SIGINT)
    assert (batch.communicate(timeout=120)[1], batch.returncode) == (b"", 130)
    assert psutil.wait_procs(started, timeout=10)[1] == []


def test_many_depots_with_a_server_and_a_cluster_of_their_own(planned, tmp_path):
    depots = [planned.copy(tmp_path / name) for name in "ab"]
    roots = [depot.root for depot in depots]
    batch = command("", "batch", "nightly", *roots, "--date", MONDAY, "--workers", 2)
    assert (batch.returncode, batch.stderr) == (
        0,
        "Starting a Prefect server on this machine ...\n",
    )
    tasks.schedule(planned.root, MONDAY)
    assert len(planned.rows(STOPS)) == 36
    assert [depot.rows(STOPS) for depot in depots] == [planned.rows(STOPS)] * 2
