"""Thirty nights of a new depot, with all that goes wrong. SOAK_SEEDS=5 runs more of them.

The depot's own books say which orders are live. Its nights are real processes, and a restart asks
what rvrp serve asks.
"""

import itertools
import multiprocessing
import os
import random
import re
import time
from collections import Counter
from datetime import date, timedelta

import polars as pl
import pytest

from rvrp.tasks.nights.missed_nights import Due, nights_to_make_up
from rvrp.tasks.workspace import open_workspace, runs
from support import soak
from support.depot import COURIERS, DATES, FUTURE, HISTORY
from support.nights import at, drop, posts, sheets
from support.web import web_server

pytestmark = pytest.mark.slow

DAYS = [date(2026, 4, 20) + timedelta(n) for n in range(30)]
HOLIDAYS = {date(2026, 4, 27), date(2026, 5, 14)}  # King's Day and Ascension
WORKING = [day for day in DAYS if day.weekday() < 5 and day not in HOLIDAYS]
EVENTS = [
    *["kill"] * 4,
    *["re-export", "refused", "sick", "dated"] * 2,
    *["late", "late and rerun", "outage", "no orders"],
]
FLEET = COURIERS.with_columns(weekdays=pl.lit("Mon-Fri"), days_off=pl.lit(None, pl.String))
PROCESSES = multiprocessing.get_context("forkserver")


class Firm:
    def __init__(self, depot, seed):
        self.depot, self.chance, self.seconds, self.killed = depot, random.Random(seed), 1.0, 0
        # The first days show at what hour files come, and the last takes in what was left.
        later = EVENTS + ["calm"] * (len(WORKING) - len(EVENTS) - 3)
        self.chance.shuffle(later)
        self.events = dict(zip(WORKING, ["calm", "calm", *later, "calm"], strict=True))
        self.live, self.sick, self.missed = {}, {}, []

    def export(self, day):
        """What the order system and the office send in the evening before."""
        event, evening = self.events.get(day), day - timedelta(1)
        orders = pl.concat([HISTORY, FUTURE]).filter(date=self.chance.choice(DATES))
        orders = orders.with_columns(request_id=f"SO{day:%m%d}-" + pl.row_index().cast(str))
        orders = orders.with_columns(date=day) if event == "dated" else orders.drop("date")
        orders = orders.clear() if event in (None, "no orders") else orders
        self.live[day], name = set(orders["request_id"]), f"orders-{day}.csv"
        if event == "re-export":
            drop(self.depot, f"first-{name}", orders.head(-2), at(evening, 17))
            self.live[day] = set((orders := orders.tail(-3))["request_id"])
        if event == "refused":
            rest, orders = orders.tail(5).drop("lat", "request_id"), orders.head(-5)
            drop(self.depot, f"rest-{name}", rest, at(evening, 19))
        if event == "sick":
            self.sick[day] = self.chance.choice(FLEET["courier_id"])
            off = pl.when(pl.col("courier_id") == self.sick[day]).then(pl.lit(str(day)))
            drop(self.depot, "drivers.csv", FLEET.with_columns(days_off=off), at(evening, 20))
        if event in ("late", "late and rerun"):
            return lambda: drop(self.depot, name, orders, at(evening, 23, 30))
        drop(self.depot, name, orders, at(evening, 18))
        return lambda: None

    def night(self, due, now, *, kill=False):
        ours, theirs = PROCESSES.Pipe()
        process = PROCESSES.Process(target=soak.run, args=(self.depot.root, due, now, theirs))
        process.start()
        theirs.close()
        ours.recv()
        started = time.monotonic()
        process.join(self.chance.uniform(0, 0.8 * self.seconds) if kill else None)
        process.kill()
        process.join()
        self.killed += process.exitcode == -9
        if process.exitcode == 0 and self.live[due.moment.date() + timedelta(due.moment.hour > 12)]:
            self.seconds = min(time.monotonic() - started, 3.0)
        assert process.exitcode in (0, 3, -9)

    def restart(self, now, monkeypatch, cut_off=()):
        monkeypatch.setattr(runs, "_now", soak.clock_from(now))
        for due in nights_to_make_up(open_workspace(self.depot.root), self.missed, cut_off, now):
            self.night(due, now)
        self.missed = []

    def has_right_routes(self, day):
        stops = self.depot.rows(
            f"select courier_id, request_id from schedule_stops where date = '{day}'"
        )
        on_sheets = [
            (name[11:-5], request)
            for name, page in sheets(self.depot).items()
            if name.startswith(str(day))
            for request in re.findall(r"SO\d+-\d+", page)
        ]
        return (
            sorted(request for _, request in stops) == sorted(self.live[day])
            and sorted(on_sheets) == sorted(stops)
            and self.sick.get(day) not in dict(stops)
        )


@pytest.mark.parametrize("seed", range(int(os.environ.get("SOAK_SEEDS", "1"))))
def test_each_working_morning_has_the_right_routes_or_an_alarm(depot, seed, monkeypatch, request):
    monkeypatch.setenv("PYTHONPATH", str(request.config.rootpath / "tests"))
    PROCESSES.set_forkserver_preload(["support.soak"])
    firm, is_right = Firm(depot, seed), {}
    with web_server() as (url, received):
        chosen = {"nightly__closed": '["NL"]', "nightly__replace": "true", "plan__effort": "0.03"}
        depot.configure(nightly__webhook=f'"{url}"', **chosen)
        drop(depot, "fleet.csv", FLEET, at(DAYS[0] - timedelta(1), 12))
        for day in DAYS:
            event, due = firm.events.get(day), Due(at(day - timedelta(1), 22))
            send_late_file = firm.export(day)
            if event == "outage":
                firm.missed.append(due.moment)
            else:
                if firm.missed:
                    firm.restart(due.moment - timedelta(hours=1), monkeypatch)
                firm.night(due, due.moment, kill=event == "kill")
            send_late_file()
            if event == "kill":
                firm.restart(at(day, 5), monkeypatch, [due])
            if event == "late and rerun":
                firm.night(Due(at(day, 6)), at(day, 6))
            is_right[day] = firm.has_right_routes(day)

    of_nights = [p for p in posts(received) if (p["job"], p["status"]) != ("replan", "completed")]
    alarms = {date.fromisoformat(post["date"]) for post in of_nights}
    wrong = {day: firm.events.get(day) for day in DAYS if not is_right[day]}
    print(f"{len(WORKING) - len(wrong)} of {len(WORKING)} right; {firm.killed} kills; {wrong}")
    assert set(wrong) <= alarms
    assert Counter(wrong.values()) == {"refused": 2, "late": 1, "outage": 1}
    assert firm.killed >= 1
    for day in DAYS:  # no order has landed on another day
        stored = depot.column(f"select request_id from requests where date = '{day}'")
        assert set(stored) <= firm.live[day]
    calm = {"calm", "dated", "re-export", "sick", "no orders"}
    after_trouble = {
        b for a, b in itertools.pairwise(WORKING) if firm.events[a] in ("late", "outage")
    }
    assert {day for day in alarms if firm.events.get(day, "calm") in calm} <= after_trouble
