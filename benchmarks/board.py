"""Moves on the board, in headless Chromium; and what an absence changes.

usage: python benchmarks/board.py SET DAYS [EFFORT]

It plans on the set's history, routes DAYS days, and edits the last. It needs the dev extra, and
chromium on the path.
"""

import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path

import datasets
from playwright.sync_api import sync_playwright

from rvrp import tasks
from rvrp.sql.snapshot import ask

MOVES = 20
PRICED = "document.querySelector('#price :is(table, .refused)')"
MOVED = (
    "(n) => document.querySelectorAll('.held').length > n && !document.querySelector('.working')"
)
DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
seconds = defaultdict(list)


@contextmanager
def timed(label):
    started = time.perf_counter()
    yield
    seconds[label].append(time.perf_counter() - started)


def rvrp(*arguments):
    return [sys.executable, "-m", "rvrp", "-w", folder, *map(str, arguments)]


def rows(query):
    return ask(Path(folder, "plans.duckdb"), query.replace("DAY", f"date = '{day}'")).rows


def on_the_board(page, moves):
    """From the choice of a courier to its price, and from the click to the redrawn page."""
    page.set_default_timeout(600_000)
    done = []
    for request_id, to in moves:
        page.fill("#search", request_id)
        with timed("Why this courier"):
            page.press("#search", "Enter")
            page.wait_for_selector("#why li")
        page.fill("#search", "")
        with timed("A preview"):
            page.select_option("#to", label=to)
            page.wait_for_function(PRICED)
        if page.query_selector("#price table"):
            with timed("A confirmed move"):
                page.evaluate("document.getElementById('confirm').click()")
                page.wait_for_function(MOVED, arg=len(done))
                page.evaluate(DRAWN)
            done.append((request_id, to))
        if len(done) == MOVES:
            break
    return done


def figures(label, run_id):
    others = f"run_id = {run_id} and courier_before <> '{couriers[0]}'"
    ((moved,),) = rows(
        f"select count(*) from schedule_changes where {others} and change <> 'reordered'"
    )
    ((minutes, left),) = rows("select avoidable_minutes, unserved from daily_kpis where DAY")
    print(f"{label}: {minutes:,.0f} minutes, {left} unserved, {moved} of the others' stops moved")


data, count = datasets.load(sys.argv[1]), int(sys.argv[2])
os.environ.update(
    dict.fromkeys(["RVRP_PLAN__EFFORT", "RVRP_SCHEDULE__EFFORT"], [*sys.argv[3:], "1"][0])
)
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    first, _ = datasets.fill_workspace(folder, data, date(2026, 1, 5))
    day, couriers = first + timedelta(count - 1), data.fleet.couriers
    tasks.plan(folder, first)
    tasks.schedule(folder, first, day)
    stops = rows("select request_id, courier_id from schedule_stops where DAY order by all")
    print(f"{len(stops):,} stops, {len(couriers)} couriers")
    figures("As routed", 0)
    with timed("absent, in a running program"):
        run_id = tasks.absent(folder, couriers[0], day).run_id
    figures(f"{couriers[0]} absent", run_id)
    tasks.undo(folder)

    draw = random.Random(0)
    draw.shuffle(stops)
    moves = [(name, draw.choice([c for c in couriers if c != own])) for name, own in stops]
    with subprocess.Popen(rvrp("board", day), stdout=subprocess.PIPE, text=True) as server:
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1400, "height": 1000}, bypass_csp=True)
            address = server.stdout.readline().split()[-1]
            with timed("Opening the page"):
                page.goto(address)
                page.wait_for_selector(".stop")
            done = on_the_board(page, moves)
        finally:
            server.terminate()
    for request_id, to in done[:5]:
        for label, flags in (("rvrp move --dry-run", ["--dry-run"]), ("rvrp move", [])):
            with timed(label):
                subprocess.run(
                    rvrp("move", day, request_id, "--to", to, *flags),
                    check=True,
                    capture_output=True,
                )

    for request_id, _ in done:
        tasks.release(folder, day, request_id)
    tasks.absent(folder, couriers[0], day)
    tasks.schedule(folder, day)
    ((minutes, left),) = rows("select avoidable_minutes, unserved from daily_kpis where DAY")
    print(f"Routed afresh without {couriers[0]}: {minutes:,.0f} minutes, {left} unserved")
for label, times in seconds.items():
    middle = statistics.median(times)
    print(f"{label}: median {middle:.2f} s, longest {max(times):.2f} s, of {len(times)}")
