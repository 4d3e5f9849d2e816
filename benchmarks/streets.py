"""Addresses and routes on a real map, each timed beside its peer.

usage: python benchmarks/streets.py [FOLDER]

FOLDER holds map.osm.pbf, and addresses.csv with customer_id, address, true_lat and true_lon.
"""

import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp.geo.addresses.match import Point
from rvrp.geo.maps.osrm_programs import find_programs
from rvrp.geo.maps.stored import stored_map
from rvrp.geo.travel.map_roads import on_the_map
from rvrp.sql.snapshot import ask
from rvrp.tasks.workspace import open_workspace

DATA = Path(sys.argv[1] if sys.argv[1:] else Path(os.environ["RVRP_DATA"], "liechtenstein"))
MAP, DAY, TURNS = DATA.resolve() / "map.osm.pbf", date(2026, 3, 17), 5
SPELLINGS = (
    "{street} {number}, {postcode} {towns}",
    "{number} {street}, {towns}",
    "{street} {number} {postcode}",
    "Bakery Example, {street} {number}, 2nd floor, {postcode} {towns}",
    "{slip} {number}, {postcode} {towns}",
)


def timed(folder: Path, *command: object, **variables: str) -> float:
    started = time.perf_counter()
    arguments = list(map(str, command))
    subprocess.run(
        arguments, cwd=folder, env=os.environ | variables, check=True, capture_output=True
    )
    return time.perf_counter() - started


def rvrp(folder: Path, *arguments: object, **variables: str) -> float:
    return timed(folder, sys.executable, "-m", "rvrp", *arguments, **variables)


def rows(folder: Path, query: str) -> list[tuple]:
    return ask(folder / "plans.duckdb", query).rows


def compare(what: str, pairs: list[tuple[float, float]]) -> None:
    ratios = [ours / peer for ours, peer in pairs]
    ours, peer = (statistics.median(times) for times in zip(*pairs, strict=True))
    spread = f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    print(f"{what}: {ours:.1f} s against {peer:.1f} s, ratio {spread}", flush=True)


def preparing(home: Path, scratch: Path) -> None:
    programs, pairs = find_programs(open_workspace(home)), []
    shutil.copy(MAP, scratch)
    for _ in range(TURNS):
        peer = timed(scratch, programs.extract, "-p", programs.profile("car"), MAP.name)
        peer += timed(scratch, programs.contract, "map.osrm")
        pairs.append((rvrp(home, "map", MAP), peer))
    compare("rvrp map, against OSRM's extract and contract", pairs)


def score(what: str, folder: Path, truth: pl.DataFrame) -> None:
    query = "select customer_id, lat, lon, is_flagged from addresses where lat is not null"
    found = {name: (Point(lat, lon), flag) for name, lat, lon, flag in rows(folder, query)}
    real = truth.select("customer_id", "true_lat", "true_lon").drop_nulls().rows()
    off = [(found[k][0].metres_to(Point(*true)), found[k][1]) for k, *true in real if k in found]
    invented = truth.filter(pl.col("true_lat").is_null())["customer_id"]
    print(
        f"{what}: {sum(metres <= 100 for metres, _ in off)} of {len(real)} within 100 m, "
        f"{len(real) - len(off)} rejected, {sum(flag for _, flag in off)} flagged, "
        f"{sum(metres > 250 and not flag for metres, flag in off)} over 250 m with no flag; "
        f"{sum(name in found for name in invented)} of {len(invented)} invented ones accepted",
        flush=True,
    )


def retyped(home: Path, count: int) -> pl.DataFrame:
    """The map's own houses, each once. Every tenth street is an invented one."""
    houses = pl.read_parquet(stored_map(open_workspace(home)).table("points"))
    houses = houses.drop_nulls(["number", "towns", "postcode"])
    draw, found = random.Random(0), []
    for n, own in enumerate(houses.sample(min(count, houses.height), seed=0).to_dicts()):
        street, true = own["street"], (own["lat"], own["lon"])
        if n % 10 == 9:
            street, true = f"{''.join(draw.choices('bcdfgaeiou', k=8)).title()}weg", (None, None)
        at = draw.randrange(len(street) - 1)
        slip = street[:at] + street[at + 1] + street[at] + street[at + 2 :]
        text = draw.choice(SPELLINGS).format(**own | {"street": street, "slip": slip})
        found.append((f"K{n}", text, own["lat"], own["lon"], *true))
    columns = ["customer_id", "address", "lat", "lon", "true_lat", "true_lon"]
    return pl.DataFrame(found, columns, orient="row")


def ingesting(home: Path, scratch: Path) -> None:
    many, pairs = retyped(home, 10_000), []
    many.select("customer_id", "address").write_csv(scratch / "addresses.csv")
    many.select("customer_id", "lat", "lon").write_csv(scratch / "coordinates.csv")
    for turn in range(TURNS):
        ours, peer = (shutil.copytree(home, scratch / f"{name}{turn}") for name in "ab")
        times = (
            rvrp(folder, "ingest", scratch / f"{name}.csv", "--date", DAY)
            for folder, name in ((ours, "addresses"), (peer, "coordinates"))
        )
        pairs.append(tuple(times))
    compare(f"{many.height:,} addresses, against their coordinates", pairs)
    score("Retyped by this script", ours, many)


def on_the_roads(home: Path) -> tuple[float, int]:
    """The minutes that the stored routes take on the map, and how many end after their shift."""
    query = """
        select depot_lat, depot_lon, list(lat order by sequence), list(lon order by sequence),
            any_value(duty_minutes - schedule_routes.drive_minutes)
        from schedule_stops join schedule_routes using (date, courier_id)
        group by courier_id, depot_lat, depot_lon"""
    driving, late = 0.0, 0
    for lat, lon, lats, lons, standing in rows(home, query):
        places = model.Places([""] * (len(lats) + 2), [lat, *lats, lat], [lon, *lons, lon])
        with on_the_map(open_workspace(home), places.take(np.array([0]))) as roads:
            minutes = roads.minutes(places, places)
        own = sum(minutes[leg] for leg in pairwise(range(len(places))))
        driving, late = driving + own, late + (own + standing > 8 * 60)
    return driving, late


def routing(home: Path, truth: pl.DataFrame) -> None:
    depot = truth.drop_nulls()["address"][0]
    fleet = {"courier_id": list("ABCDE"), "depot_address": depot, "shift": "08:00-16:00"}
    pl.DataFrame(fleet).write_csv(home / "couriers.csv")
    truth.select("customer_id", "address", date=DAY).write_csv(home / "orders.csv")
    rvrp(home, "ingest", "orders.csv", "--couriers", "couriers.csv")
    score("addresses.csv", home, truth)
    for source in ("straight", "map"):
        for seed in "012":
            rvrp(home, "schedule", DAY, RVRP_TRAVEL__SOURCE=source, RVRP_SEED=seed)
            ((planned, unserved),) = rows(home, "select drive_minutes, unserved from daily_kpis")
            driven, late = on_the_roads(home)
            print(
                f"Planned on {source}, seed {seed}: {planned:.0f} minutes of driving, {driven:.0f} "
                f"on the map; {late} routes over their shift, {unserved} unserved",
                flush=True,
            )


with tempfile.TemporaryDirectory() as folder:
    home = Path(folder, "depot")
    rvrp(Path(folder), "init", home)
    preparing(home, Path(folder))
    ingesting(home, Path(folder))
    routing(home, pl.read_csv(DATA / "addresses.csv"))
