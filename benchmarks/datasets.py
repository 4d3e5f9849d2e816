"""The benchmarks' data sets, read into the model's types."""

import csv
import gzip
import itertools
import math
import os
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import reduce
from pathlib import Path

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import tasks
from rvrp.research.demo_data import couriers_table, requests_table
from rvrp.tasks.workspace.workspace import create_workspace
from rvrp_model.daily import LastVisit
from rvrp_model.routes import timetable

SPEED_KMH = {"courier": 56.327, "courier-10x": 56.327, "amsterdam": 15.0}


@dataclass(frozen=True)
class DataSet:
    """`driven` has each day's routes as the firm drove them, history first, where it says so."""

    history: list[model.Requests]
    future: list[model.Requests]
    fleet: model.Fleet
    travel: model.Travel
    driven: list[model.Schedule] = field(default_factory=list)

    @property
    def served_by(self) -> dict[str, str]:
        """Who came most often in the history."""
        counts = defaultdict(Counter)
        for schedule in self.driven[: len(self.history)]:
            for route in schedule.routes:
                for visit in route.visits:
                    counts[visit.customer][route.courier] += 1
        return {name: count.most_common(1)[0][0] for name, count in counts.items()}

    @property
    def recent(self):
        """Who came last in the history, which does not say at what time."""
        visits = reduce(model.Recent.after, self.driven[: len(self.history)], model.Recent()).visits
        return model.Recent({name: LastVisit(last.courier) for name, last in visits.items()})


class Matrix:
    def __init__(self, path: Path):
        self._legs = {(r["from"], r["to"]): float(r["minutes"]) for r in _rows(path)}

    def minutes(self, origins: model.Places, destinations: model.Places):
        pairs = itertools.product(origins.names.tolist(), destinations.names.tolist())
        legs = [0.0 if a == b else self._legs[a, b] for a, b in pairs]
        return np.reshape(legs, (len(origins), len(destinations)))


def folder(name: str) -> Path:
    if "RVRP_DATA" not in os.environ:
        sys.exit(f"Set RVRP_DATA to the folder that holds {name}/, or use the set 'generated'.")
    return Path(os.environ["RVRP_DATA"]) / name


def load(name: str) -> DataSet:
    """`generated` comes from the project's own generator; the others are under RVRP_DATA."""
    if name == "generated":
        firm = model.generate_firm()
        return DataSet(firm.days[:29], firm.days[29:], firm.fleet, firm.travel)
    rows = _rows(folder(name) / "couriers.csv")
    names = [row["courier_id"] for row in rows]
    depots = names if name in SPEED_KMH else ["depot"] * len(names)
    fleet = model.Fleet(
        names,
        model.Places(depots, *(_numbers(rows, f"depot_{c}", math.nan) for c in ("lat", "lon"))),
        shift_start=_clocks(rows, "shift_start"),
        shift_end=_clocks(rows, "shift_end"),
        capacity=_numbers(rows, "capacity", math.inf),
    )
    matrix = folder(name) / "matrix.csv"
    travel = Matrix(matrix) if matrix.exists() else model.GreatCircle(SPEED_KMH[name])
    history, future = (_days(next(folder(name).glob(f"{p}.csv*"))) for p in ("history", "future"))
    driven = [_driven(day, fleet, travel) for day in history + future if "served_by" in day[0]]
    return DataSet([*map(_requests, history)], [*map(_requests, future)], fleet, travel, driven)


def grocery_days() -> dict[str, model.Day]:
    """Single days with road times, hard deadlines and flexible departures."""
    days = {}
    for path in sorted(folder("grocery").iterdir()):
        rows, vans = _rows(path / "requests.csv"), _rows(path / "couriers.csv")
        names = [row["customer_id"] for row in rows]
        requests = model.Requests(
            model.Places(names, 0, 0),
            earliest=_clocks(rows, "earliest"),
            latest=_clocks(rows, "latest", math.inf),
            service=_numbers(rows, "service_minutes"),
            demand=_numbers(rows, "demand"),
            hard_deadlines=True,
        )
        fleet = model.Fleet(
            [row["courier_id"] for row in vans],
            model.Places(["depot"], 0, 0),
            shift_start=_clocks(vans, "shift_start"),
            shift_end=_clocks(vans, "shift_end"),
            capacity=_numbers(vans, "capacity", math.inf),
            flexible_departure=True,
        )
        days[path.name] = model.Day.build(requests, fleet, Matrix(path / "matrix.csv.gz"))
    return days


def fill_workspace(root: str | Path, data: DataSet, first: date) -> tuple[date, date]:
    """Load the set, its days dated one after another. Returns its first and last future date."""
    settings = {"travel.speed_kmh": data.travel.speed_kmh, "travel.detour": data.travel.detour}
    root = create_workspace(root, settings).root
    days = [*data.history, *data.future]
    dates = [first + timedelta(number) for number in range(len(days))]
    tables = [
        requests_table(day, when).with_columns(demand=day.demand)
        for day, when in zip(days, dates, strict=True)
    ]
    pl.concat(tables).write_csv(root / "requests.csv")
    capacity = pl.Series(data.fleet.capacity).replace(math.inf, None)
    couriers_table(data.fleet).with_columns(capacity=capacity).write_csv(root / "couriers.csv")
    tasks.ingest(root, root / "requests.csv", couriers=root / "couriers.csv")
    return dates[len(data.history)], dates[-1]


def _days(path: Path) -> list[list[dict[str, str]]]:
    by_date = defaultdict(list)
    for row in sorted(_rows(path), key=lambda row: (row["date"], row["request_id"])):
        by_date[row["date"]].append(row)
    return list(by_date.values())


def _requests(rows: list[dict[str, str]]) -> model.Requests:
    lat, lon = (_numbers(rows, column, math.nan) for column in ("lat", "lon"))
    return model.Requests(
        model.Places([row["customer_id"] for row in rows], lat, lon),
        earliest=_clocks(rows, "earliest"),
        latest=_clocks(rows, "latest", math.inf),
        service=_numbers(rows, "service_minutes"),
        demand=_numbers(rows, "demand"),
    )


def _driven(rows: list[dict[str, str]], fleet: model.Fleet, travel: model.Travel) -> model.Schedule:
    in_turn = np.argsort(_numbers(rows, "served_order"), kind="stable").tolist()
    orders = [[i for i in in_turn if rows[i]["served_by"] == name] for name in fleet.couriers]
    return timetable(model.Day.build(_requests(rows), fleet, travel), orders)


def _rows(path: Path) -> list[dict[str, str]]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _numbers(rows: list[dict[str, str]], column: str, default: float = 0.0) -> list[float]:
    return [float(row.get(column) or default) for row in rows]


def _clocks(rows: list[dict[str, str]], column: str, default: float = 0.0) -> list[float]:
    cells = (row.get(column) for row in rows)
    return [_minutes(*map(int, cell.split(":"))) if cell else default for cell in cells]


def _minutes(hours: int, minutes: int, seconds: int = 0) -> float:
    return 60 * hours + minutes + seconds / 60
