"""Time and memory of `rvrp ingest` as files grow.

usage: python benchmarks/ingest.py
"""

import os
import subprocess
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import rvrp_model as model
from rvrp import tasks
from rvrp.research.demo_data import requests_table

DAY = 5000
firm = model.generate_firm(model.GeneratorParams(days=200, customers=40_000, requests_per_day=DAY))
for rows in (250_000, 500_000, 1_000_000):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "requests.csv")
        with file.open("wb") as output:
            for number, day in enumerate(firm.days[: rows // DAY]):
                table = requests_table(day, date(2026, 1, 5) + timedelta(number))
                table.write_csv(output, include_header=number == 0)
        tasks.init(folder)
        started = time.perf_counter()
        command = [sys.executable, "-m", "rvrp", "-w", folder, "ingest", str(file)]
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
        assert status == 0
        seconds = time.perf_counter() - started
        print(f"{rows:,} rows: {seconds:.1f} s, {usage.ru_maxrss / 1024:.0f} MB", flush=True)
