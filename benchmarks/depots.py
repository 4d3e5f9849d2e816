"""One night in many workspaces, on local Dask clusters of one and of two workers.

usage: python benchmarks/depots.py [WORKSPACES]

The time is the whole command's, with the start of its Prefect server and its cluster.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

import datasets

from rvrp import tasks

count = int(sys.argv[1]) if sys.argv[1:] else 20
os.environ.update(RVRP_PLAN__EFFORT="0.1")
with tempfile.TemporaryDirectory() as folder:
    model = Path(folder, "model")
    day, _ = datasets.fill_workspace(model, datasets.load("generated"), date(2026, 1, 5))
    tasks.plan(model, day)
    os.environ.update(RVRP_THREADS="1", RVRP_REPLAN__MAX_DRIFT="10")
    seconds = {}
    for workers in (1, 2):
        copies = [shutil.copytree(model, Path(folder, f"{workers}-{n}")) for n in range(count)]
        command = [sys.executable, "-m", "rvrp", "batch", "nightly", *copies, "--date", str(day)]
        started = time.perf_counter()
        subprocess.run([*command, "--workers", str(workers)], check=True, stdout=subprocess.DEVNULL)
        seconds[workers] = time.perf_counter() - started
        print(f"{count} workspaces, {workers} workers: {seconds[workers]:.0f} s", flush=True)
    print(f"Two workers are {seconds[1] / seconds[2]:.2f} times as fast as one")
