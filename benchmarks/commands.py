"""Everyday commands as whole processes, in this checkout and in another, by turns.

usage: python benchmarks/commands.py OTHER_CHECKOUT

It needs RVRP_DATA, for courier/. Each figure is the median of three.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl

COURIER = Path(os.environ["RVRP_DATA"]).resolve() / "courier"
FOLDERS = ("board", "cli", "deployments", "flows", "geo", "research", "sql", "tasks")
TWO_ROWS = "date,request_id,lat,lon\n{0},a,52.1,4\n{0},b,52.2,4\n"


class Checkout:
    def __init__(self, source: Path, folder: Path) -> None:
        self.folder, self.path = folder, folder / "path"
        (self.path / "rvrp").mkdir(parents=True)
        for part in (*source.glob("core/*.py"), *(source / name for name in FOLDERS)):
            (self.path / "rvrp" / part.name).symlink_to(part)
        (self.path / "rvrp_model").symlink_to(source / "rvrp_model")

    def run(self, workspace: str, *arguments: object) -> float:
        command = [sys.executable, "-m", "rvrp", "-w", workspace, *map(str, arguments)]
        variables, started = os.environ | {"PYTHONPATH": str(self.path)}, time.perf_counter()
        subprocess.run(command, cwd=self.folder, env=variables, check=True, capture_output=True)
        return time.perf_counter() - started

    def on_a_copy(self, workspace: str, *arguments: object) -> float:
        shutil.rmtree(self.folder / "copy", ignore_errors=True)
        shutil.copytree(self.folder / workspace, self.folder / "copy")
        return self.run("copy", *arguments)


def main(folder: Path) -> None:
    sources = {"ours": Path(__file__).parent.parent, "other": Path(sys.argv[1])}
    both = [Checkout(source.resolve(), folder / name) for name, source in sources.items()]

    def prepare(*arguments: object) -> None:
        for checkout in both:
            checkout.run(*arguments)

    def compare(title: str, *arguments: object) -> None:
        turns = [[checkout.on_a_copy(*arguments) for checkout in both] for _ in range(3)]
        ours, other = map(statistics.median, zip(*turns, strict=True))
        print(f"{title}: {ours:.2f} s against {other:.2f} s, {ours / other:.2f}x", flush=True)

    (folder / "van.csv").write_text("courier_id,lat,lon,shift\nida,52,4,08:00-17:00\n")
    for day in (5, 6, 7):
        (folder / f"{day}.csv").write_text(TWO_ROWS.format(f"2026-01-0{day}"))
    prepare("tiny", "init")
    prepare("tiny", "ingest", "../5.csv", "../6.csv", "--couriers", "../van.csv")
    prepare("tiny", "plan", "--start", "2026-01-06")
    compare("ingest, two rows", "tiny", "ingest", "../7.csv")
    compare("schedule, two stops", "tiny", "schedule", "2026-01-06")

    future = pl.read_csv(COURIER / "future.csv", infer_schema=False)
    day, fleet = future["date"].min(), COURIER / "couriers.csv"
    (orders := future.filter(date=day)).write_csv(folder / "day.csv")
    os.environ.update(RVRP_PLAN__EFFORT="0.1", RVRP_REPLAN__SHORT_HISTORY_DAYS="0")
    os.environ.update(RVRP_REPLAN__MAX_DRIFT="9")  # so that no night replans
    os.environ.update(RVRP_TRAVEL__SPEED_KMH="56", RVRP_TRAVEL__DETOUR="1")
    prepare("courier", "init")
    prepare("courier", "ingest", COURIER / "history.csv", "../day.csv", "--couriers", fleet)
    prepare("courier", "plan", "--start", day)
    compare("nightly, courier", "courier", "nightly", "--date", day)
    prepare("courier", "schedule", day)
    to = pl.read_csv(fleet, infer_schema=False)["courier_id"][0]
    compare("move, courier", "courier", "move", day, orders["request_id"][0], "--to", to)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
