"""Start-up, compilation, and the two-phase method's time and memory.

usage: python benchmarks/speed.py [courier|amsterdam|generated]
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import date

import datasets

import rvrp_model as model
from rvrp_model.support import map_days

_COMPILE = """
import time, rvrp_model as m
firm = m.generate_firm(m.GeneratorParams(days=2, customers=20, requests_per_day=5))
started = time.perf_counter()
m.plan_two_phase(firm.days, m.estimate(firm.days, firm.fleet), firm.fleet, firm.travel)
m.plan_search(firm.days, firm.fleet, firm.travel, m.SearchParams(effort=0.01))
print(time.perf_counter() - started)
"""


def compile_seconds() -> list[float]:
    """With an empty cache, then with the cache that this leaves."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        command = [sys.executable, "-c", _COMPILE]
        return [float(subprocess.check_output(command, env=environment)) for _ in range(2)]


def two_phase_seconds(data: datasets.DataSet) -> float:
    started = time.perf_counter()
    estimates = model.estimate(data.history, data.fleet)
    master = model.plan_two_phase(data.history, estimates, data.fleet, data.travel)
    days = [model.Day.build(day, data.fleet, data.travel) for day in data.future]
    map_days(lambda day: model.apply_recourse(day, master), days)
    return time.perf_counter() - started


def command_seconds(*arguments: object) -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "rvrp", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def commands(data: datasets.DataSet) -> None:
    os.environ["RVRP_PLAN__METHOD"] = "two-phase"
    with tempfile.TemporaryDirectory() as folder:
        first, last = datasets.fill_workspace(folder, data, date(2026, 1, 5))
        for command in (["plan", "--start", first], ["schedule", first, "--to", last]):
            print(f"rvrp {command[0]}: {command_seconds('-w', folder, *command):.1f} s")
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"Peak memory of a command: {peak:.0f} MB")
        for command in (["--help"], ["sql", "from daily_kpis"]):
            seconds = statistics.median(command_seconds("-w", folder, *command) for _ in range(7))
            print(f"rvrp {command[0]}: {seconds:.2f} s, median of 7")


if __name__ == "__main__":
    chosen = datasets.load(sys.argv[1] if len(sys.argv) > 1 else "generated")
    two_phase_seconds(chosen)  # compiles, or loads the cache
    commands(chosen)
    median = statistics.median(two_phase_seconds(chosen) for _ in range(3))
    print(f"Two-phase master and {len(chosen.future)} days: {median:.1f} s, median of 3")
    print("Compiling all kernels: {:.1f} s; from the cache: {:.1f} s".format(*compile_seconds()))
