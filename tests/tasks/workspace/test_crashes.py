"""Nothing is lost to kill -9 or a full disk. KILLS=20 kills each command that often."""

import multiprocessing
import os
import random
import time

import polars as pl
import pytest

from rvrp import tasks
from support import victim
from support.depot import FRIDAY, FUTURE, MONDAY
from support.maps import invented_map
from support.osrm import HOME

pytestmark = pytest.mark.slow

STOPS = FUTURE["request_id"][:2].to_list()
KILLS = int(os.environ.get("KILLS", "2"))
COMMANDS = {
    "ingest": ["ingest", "{root}/changed.csv", "--replace"],
    "plan": ["plan", "--start", FRIDAY],
    "schedule": ["schedule", MONDAY, "--to", FRIDAY],
    "keep": ["schedule", MONDAY, "--keep"],
    "publish": ["init"],
    "cancel": ["cancel", MONDAY, STOPS[0]],
    "cancel-all": ["cancel", MONDAY, "--all"],
    "undo": ["undo"],
    "move": ["move", MONDAY, STOPS[0], "--to", "K01"],
    "release": ["move", MONDAY, STOPS[1], "--release"],
    "absent": ["absent", "K01", MONDAY],
    "locate": ["locate", "Mill Lane 1", "40.8", "-124.15"],
    "backtest": ["backtest", "--start", MONDAY, "--end", MONDAY, "--method", "independent"],
    "nightly": ["nightly", "--date", FRIDAY],
    "map": ["map", "{root}/town.osm"],
    "forget": ["forget", "C00001", "--yes"],
}
VIEWS = {
    "loads": "load_id, kind, undone_by is null",
    "requests": "date, request_id, service_minutes",
    "couriers": "courier_id",
    "moves": "request_id, courier_id",
    "absences": "courier_id",
    "addresses": "address, lat",
    "all_runs.plans": "start_date",
    "all_runs.backtests": "planner",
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


def start(depot, step, largest_file=None, dies=None):
    arguments = ["-w", depot.root, *(str(word).format(root=depot.root) for word in COMMANDS[step])]
    ours, theirs = PROCESSES.Pipe()
    process = PROCESSES.Process(
        target=victim.run, args=(arguments, theirs, depot.root / "output.txt", largest_file, dies)
    )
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
    tasks.move(planned.root, MONDAY, STOPS[1], to="K02")
    tasks.cancel(planned.root, FRIDAY, FUTURE["request_id"][-1])
    step = request.node.callspec.params.get("step")
    if step == "nightly":
        planned.configure(replan__short_history_days=0, replan__days_ahead=0)  # one publishing
        planned.write("inbox/late.csv", FUTURE.tail(3).with_columns(service_minutes=9))
    if step == "map":
        if not (HOME / "bin").is_dir():
            pytest.skip("OSRM is not installed")
        planned.configure(travel__osrm_folder=f'"{HOME}"').write("town.osm", invented_map())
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
    before, chance, killed, wanted = state(ready), random.Random(step), 0, KILLS
    for attempt in range(20 * wanted):
        depot = ready.copy(tmp_path / str(attempt))
        process = start(depot, step)
        time.sleep(chance.uniform(0, seconds))
        process.kill()
        process.join()
        assert state(depot) in (before, after)
        if not (depot.root / "output.txt").read_text():  # nobody repeats what says it is done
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
    ("step", "room"),
    [("ingest", 2_000), ("schedule", 200_000), ("publish", 400_000), ("undo", 1_000_000)],
)
def test_when_no_more_can_be_written_the_old_state_stays(ready, tmp_path, step, room):
    before, (_, after) = state(ready), undisturbed(ready, step, tmp_path)
    assert finish(ready, step, largest_file=room) == 4
    assert state(ready) == before
    assert finish(ready, step) == 0
    assert state(ready) == after


@pytest.mark.parametrize("step", [step for step in COMMANDS if step != "publish"])
def test_a_kill_just_before_or_after_publishing_does_not_double_the_work(ready, tmp_path, step):
    _, after = undisturbed(ready, step, tmp_path)
    for moment in ("before", "after"):
        depot = ready.copy(tmp_path / moment)
        process = start(depot, step, dies=moment)
        process.join()
        assert process.exitcode == -9
        assert finish(depot, step) == 0
        assert state(depot) == after
