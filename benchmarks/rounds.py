"""Real couriers' rounds: what the first plan keeps of them, and what it saves on unseen days.

usage: python benchmarks/rounds.py SET [SEEDS]
"""

import sys
import tempfile
import time
from datetime import date

import datasets
import polars as pl

from rvrp import tasks
from rvrp.sql.snapshot import ask
from rvrp.tasks.workspace.workspace import create_workspace

FOLDER = datasets.folder(sys.argv[1])
SETTINGS = {"travel.speed_kmh": 15.0, "travel.detour": 1.0}
HISTORY, FUTURE = (
    pl.read_csv(FOLDER / f"{name}.csv", infer_schema=False) for name in ("history", "future")
)
FIRST, LAST = (date.fromisoformat(day) for day in (FUTURE["date"].min(), FUTURE["date"].max()))


def query(root, text: str) -> pl.DataFrame:
    answer = ask(root / "plans.duckdb", text)
    return pl.DataFrame(answer.rows, answer.columns, orient="row")


def workspace(folder: str, future: pl.DataFrame, seed: int):
    root = create_workspace(folder, SETTINGS | {"seed": seed}).root
    future.write_csv(root / "future.csv")
    files = [FOLDER / "history.csv", root / "future.csv"]
    tasks.ingest(root, files, couriers=FOLDER / "couriers.csv")
    return root


def one_seed(folder: str, seed: int) -> dict[str, float]:
    root = workspace(folder, FUTURE.drop("^served_.*$"), seed)
    started = time.perf_counter()
    print(*tasks.plan(root, FIRST, LAST).lines, sep="\n")
    seconds = time.perf_counter() - started
    tasks.schedule(root, FIRST, LAST)
    stops = query(root, "select customer_id, courier_id from schedule_stops order by date")
    last = HISTORY.sort("date").group_by("customer_id").agg(pl.col("served_by").last())
    first = stops.unique("customer_id", keep="first").join(last, "customer_id")
    real = FUTURE.group_by(courier_id="served_by").len("real")
    both = real.join(stops.group_by("courier_id").len("ours"), "courier_id", "full", coalesce=True)
    print(both.sort("courier_id").with_columns(pl.col("real", "ours") / FUTURE["date"].n_unique()))
    figures = query(
        root,
        "select sum(same_courier_share * revisits) / sum(revisits) as share, avg(drive_minutes) as "
        "drive_minutes, sum(unserved)::int as unserved from daily_kpis",
    )
    kept = (first["courier_id"] == first["served_by"]).mean()
    return figures.row(0, named=True) | {"first_visits_kept": kept, "plan_seconds": seconds}


with tempfile.TemporaryDirectory() as folder:
    seeds = range(int(sys.argv[2]) if sys.argv[2:] else 3)
    found = pl.DataFrame([one_seed(f"{folder}/{seed}", seed) for seed in seeds])
    print(found, found.mean(), sep="\n")
    root = workspace(f"{folder}/firm", FUTURE, 0)
    tasks.backtest(root, FIRST, LAST, methods=["search"], same_courier=[0.95])
    print(query(root, "select planner, drive_minutes, same_courier_share from backtests"))
