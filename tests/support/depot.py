"""A workspace for tests, with a small synthetic firm to fill it."""

import shutil
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import tasks
from rvrp.research.demo_data import couriers_table, requests_table
from rvrp.sql.snapshot import ask

FIRM = model.generate_firm(
    model.GeneratorParams(days=20, customers=120, requests_per_day=36, couriers=3), seed=1
)
DATES = np.busday_offset("2026-01-05", np.arange(20)).tolist()
MONDAY, FRIDAY = date(2026, 1, 26), date(2026, 1, 30)
_TABLES = [requests_table(day, when) for day, when in zip(FIRM.days, DATES, strict=True)]
HISTORY, FUTURE = pl.concat(_TABLES[:15]), pl.concat(_TABLES[15:])
COURIERS = couriers_table(FIRM.fleet)
SETTINGS = {
    "travel.speed_kmh": "15",
    "travel.detour": "1.0",
    "plan.effort": "0.1",
    "timezone": '"UTC"',
    "nightly.settle_seconds": "0",
    "schedule.effort": "0.1",
}
STOPS = (
    "select date, courier_id, sequence, request_id, service_start from schedule_stops order by all"
)


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@dataclass
class Depot:
    root: Path

    @classmethod
    def create(cls, root):
        tasks.init(root)
        return cls(root).configure()

    def configure(self, **settings):
        """Keys as in `plan__method`, values as TOML."""
        values = SETTINGS | {key.replace("__", "."): value for key, value in settings.items()}
        text = "".join(f"{key} = {value}\n" for key, value in values.items())
        (self.root / "rvrp.toml").write_text(text)
        return self

    def copy(self, root):
        return Depot(Path(shutil.copytree(self.root, root)))

    def write(self, name, content):
        path = self.root / name
        if isinstance(content, pl.DataFrame):
            content = content.write_csv()
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def ingest(self, content, name="requests.csv", **options):
        return tasks.ingest(self.root, [self.write(name, content)], **options)

    def hire(self, content=COURIERS):
        return tasks.ingest(self.root, couriers=self.write("couriers.csv", content))

    def with_plan(self, history=HISTORY, future=FUTURE):
        self.hire()
        self.ingest(history, "history.csv")
        self.ingest(future, "future.csv")
        tasks.plan(self.root, MONDAY)
        return self

    def rows(self, query):
        return ask(self.root / "plans.duckdb", query).rows

    def column(self, query):
        return [value for (value,) in self.rows(query)]

    def value(self, query):
        (value,) = self.column(query)
        return value
