"""Promised ranges and late stops on synthetic roads that are 20% slower, with a spread of 25%.

usage: python benchmarks/roads.py [SEEDS [FIRM]]

Each firm's days but the last 10 are routed, driven and loaded as results. Those 10 are routed by
the default spread and as learnt, and each is then driven 100 times.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import tasks
from rvrp.research.demo_data import couriers_table, requests_table

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import roads
from support.depot import Depot

FIRMS = {  # km/h, and the firm
    "town": (56.327, model.GeneratorParams(days=30)),
    "town-60": (56.327, model.GeneratorParams(days=70)),
    "slow": (5, model.GeneratorParams(days=30, customers=900, requests_per_day=130)),
    "slow-60": (5, model.GeneratorParams(days=70, customers=900, requests_per_day=130)),
}
WAYS = {"default": {"travel__learn": "false"}, "learnt": {}}


def run(name: str, seed: int, folder: Path) -> list[dict[str, object]]:
    speed, params = FIRMS[name]
    dates = np.busday_offset("2026-01-05", np.arange(params.days)).tolist()
    firm, depot = model.generate_firm(params, seed=seed), Depot.create(folder / "past")
    base = {"travel__speed_kmh": speed, "schedule__departure": '"flexible"'}
    base |= {"plan__effort": 0.3, "schedule__effort": 0.3}
    real, start = roads.Roads(model.GreatCircle(speed), seed=seed), firm.fleet.depots.take([0])
    depot.configure(**base).hire(couriers_table(firm.fleet))
    depot.ingest(pl.concat(map(requests_table, firm.days, dates)))
    tasks.schedule(depot.root, dates[0], dates[-11])
    depot.ingest(roads.results(real.drive(roads.published(depot), start)), "results.csv")
    rows = []
    for way, settings in WAYS.items():
        own = depot.copy(folder / "own").configure(**base, **settings)
        tasks.plan(own.root, dates[-10])
        tasks.schedule(own.root, dates[-10], dates[-1])
        stops = roads.published(own).filter(pl.col("date") >= dates[-10])
        driven = pl.concat(real.drive(stops, start) for _ in range(100))
        bias, spread = own.rows("select bias, spread from travel_estimates")[0]
        timed = driven.filter(pl.col("closes").is_finite())
        rows.append(
            {
                "firm": name,
                "way": way,
                "bias": bias,
                "spread": spread,
                "held": roads.held(driven),
                "late a day": roads.late(driven) * stops.height / 10,
                "stated": (1 - timed["on_time_probability"]).sum() / 1000,
                "width": (stops["promised_until"] - stops["promised_from"]).mean(),
                "drive": stops["drive_minutes"].sum() / 10 / (1 + bias * (way == "learnt")),
                "unserved": own.value(
                    f"select count(*) from unserved where date >= '{dates[-10]}'"
                ),
            }
        )
        print(seed, rows[-1], flush=True)
        shutil.rmtree(own.root)
    return rows


if __name__ == "__main__":
    found = []
    for firm_name in sys.argv[2:] or FIRMS:
        for firm_seed in range(int(sys.argv[1]) if sys.argv[1:] else 5):
            with tempfile.TemporaryDirectory() as scratch:
                found += run(firm_name, firm_seed, Path(scratch))
    with pl.Config(tbl_cols=-1, tbl_width_chars=200, float_precision=3):
        print(pl.DataFrame(found).group_by("firm", "way", maintain_order=True).mean())
