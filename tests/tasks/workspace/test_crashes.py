"""Nothing is lost to kill -9 or a full disk. Set KILLS=60 for a long run."""

import multiprocessing
import os
import random
import time

import polars as pl
import pytest

from rvrp import tasks
from support import victim
from support.depot import FRIDAY, FUTURE, MONDAY

pytestmark = pytest.mark.slow

KILLS = int(os.environ.get("KILLS", "12"))
COMMANDS = {
    "ingest": ["ingest", "{root}/changed.csv", "--replace"],
    "plan": ["plan", "--start", FRIDAY],
    "schedule": ["schedule", MONDAY, "--to", FRIDAY],
    "publish": ["init"],
    "cancel": ["cancel", MONDAY, "--all"],
    "forget": ["forget", "C00001", "--yes"],
}
VIEWS = {
    "requests": "date, request_id, service_minutes",
    "plans": "start_date",
    "master_stops": "courier_id, sequence, customer_id",
    "customer_estimates": "customer_id, probability",
    "schedule_stops": "date, courier_id, sequence, request_id",
    "daily_kpis": "date, requests",
}
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["support.victim"])


def state(depot):
    return [
        depot.rows(f"select {columns} from {view} order by all") for view, columns in VIEWS.items()
    ]


def start(depot, step, largest_file=None):
    arguments = ["-w", depot.root, *(str(word).format(root=depot.root) for word in COMMANDS[step])]
    ours, theirs = PROCESSES.Pipe()
    process = PROCESSES.Process(target=victim.run, args=(arguments, theirs, largest_file))
    process.start()
    theirs.close()
    ours.recv()
    return process


def finish(depot, step, largest_file=None):
    process = start(depot, step, largest_file)
    process.join()
    return process.exitcode


@pytest.fixture
def ready(planned, monkeypatch, request):
    monkeypatch.setenv("PYTHONPATH", str(request.config.rootpath / "tests"))
    planned.write("changed.csv", FUTURE.tail(-5).with_columns(pl.col("service_minutes") + 1))
    tasks.schedule(planned.root, MONDAY)
    return planned


def undisturbed(ready, step, tmp_path):
    depot = ready.copy(tmp_path / "whole")
    process, started = start(depot, step), time.monotonic()
    process.join()
    assert process.exitcode == 0
    return time.monotonic() - started, state(depot)


@pytest.mark.parametrize("step", COMMANDS)
def test_after_a_kill_the_state_is_before_or_after_and_a_rerun_completes(ready, tmp_path, step):
    seconds, after = undisturbed(ready, step, tmp_path)
    before, chance, killed, wanted = state(ready), random.Random(step), 0, KILLS // len(COMMANDS)
    for attempt in range(10 * wanted):
        depot = ready.copy(tmp_path / str(attempt))
        process = start(depot, step)
        time.sleep(chance.uniform(0, seconds))
        process.kill()
        process.join()
        assert state(depot) in (before, after)
        assert finish(depot, step) == 0
        assert state(depot) == after
        if step == "forget":
            assert not any(b"C00001" in path.read_bytes() for path in depot.root.rglob("*.duckdb*"))
        assert depot.rows("from runs where status = 'running'") == []
        killed += process.exitcode == -9  # a run that ended first does not count
        if killed == wanted:
            break
    assert killed == wanted


@pytest.mark.parametrize(
    ("command", "file"),
    [
        (["init", "new"], "new/rvrp.toml"),
        (["report"], "reports/report.html"),
        (["export"], "reports/sheets/2026-01-26-"),
        *((["export", "--format", f], f"26.{f}") for f in ("csv", "xlsx", "parquet", "geojson")),
        (["sql", "from requests"], "standard output"),
        (["status"], "standard output"),
        (["schedule", MONDAY], "working.duckdb"),
    ],
)
def test_a_full_disk_names_the_file(ready, command, file):
    ours, theirs = PROCESSES.Pipe()
    process = PROCESSES.Process(target=victim.without_room, args=(ready.root, command, theirs))
    process.start()
    theirs.close()
    code, said = ours.recv()
    process.join()
    assert (code, file in said, said.count("\n")) == (4, True, 1), said


@pytest.mark.parametrize(
    ("step", "room"), [("ingest", 2_000), ("schedule", 200_000), ("publish", 400_000)]
)
def test_when_no_more_can_be_written_the_old_state_stays(ready, tmp_path, step, room):
    before, (_, after) = state(ready), undisturbed(ready, step, tmp_path)
    assert finish(ready, step, largest_file=room) == 4
    assert state(ready) == before
    assert finish(ready, step) == 0
    assert state(ready) == after
