"""The report at its largest: 31 days of 4,700 stops and 40 couriers, in headless Chromium.

usage: python benchmarks/report.py [SCREENSHOT]

It needs the dev extra, and chromium on the path. The routes are made at very little effort.
"""

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

import datasets
from playwright.sync_api import sync_playwright

import rvrp_model as model
from rvrp import tasks

DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


@contextmanager
def timed(label: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    print(f"{label}: {time.perf_counter() - started:.1f} s", flush=True)


os.environ.update(RVRP_PLAN__EFFORT="0.01", RVRP_SCHEDULE__EFFORT="0.01")
firm = model.generate_firm(
    model.GeneratorParams(days=33, customers=37_000, requests_per_day=4700, couriers=40)
)
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    data = datasets.DataSet(firm.days[:2], firm.days[2:], firm.fleet, firm.travel)
    first, last = datasets.fill_workspace(folder, data, date(2026, 1, 5))
    tasks.plan(folder, first)
    tasks.schedule(folder, first, last)
    with timed("Writing"):
        tasks.report(folder)
    report = Path(folder, "reports", "report.html")
    print(f"Size: {report.stat().st_size / 1e6:.0f} MB")
    page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
    with timed("Opening"):
        page.goto(report.as_uri())
        page.wait_for_selector("#map .point")
        page.evaluate(DRAWN)
    if sys.argv[1:]:
        page.screenshot(path=sys.argv[1], full_page=True)
    for picker in ("day", "courier"):
        with timed(f"Choosing a {picker}"):
            page.select_option(f"#{picker}", index=1)
            page.evaluate(DRAWN)
