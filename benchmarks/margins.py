"""What the default margins for uncertain driving cost, and how many late stops they spare.

usage: python benchmarks/margins.py [SET...]

Days are routed with no plan, once on certain roads and once with the default spread. Both are then
driven on sampled days with that spread.
"""

import sys
import time
from dataclasses import replace

import datasets
import numpy as np

import rvrp_model as model
from rvrp.tasks.workspace import TravelSettings
from rvrp_model.estimation import ServiceTimes, forecast
from rvrp_model.problem import Traffic

_SEEDS, _DAYS = 3, 6


def days_of(name):
    if name == "grocery":
        return list(datasets.grocery_days().values())
    data = datasets.load(name)
    return [model.Day.build(day, data.fleet, data.travel) for day in data.future[:_DAYS]]


def figures(day, real, seed):
    started = time.perf_counter()
    found = model.search_day(day, None, None, seed=seed)
    seconds = time.perf_counter() - started
    late = np.nansum(1 - forecast(real, found, ServiceTimes({"": [0]})).on_time)
    return model.measure([found]).avoidable_minutes, late, len(found.unserved), seconds


if __name__ == "__main__":
    chosen = TravelSettings()
    traffic = Traffic(spread=chosen.spread, common=chosen.common_share)
    print("| Set | Roads | Minutes | Late stops to expect | Unserved | Seconds |")
    for name in sys.argv[1:] or ("courier", "grocery"):
        certain = days_of(name)
        real = [replace(day, fleet=day.fleet.with_traffic(traffic)) for day in certain]
        figures(real[0], real[0], 0)  # loads the compiled kernels
        rows = [
            [figures(day, driven, seed) for day in (sure, driven)]
            for sure, driven in zip(certain, real, strict=True)
            for seed in range(_SEEDS)
        ]
        for roads, means in zip(("certain", "default"), np.mean(rows, axis=0), strict=True):
            print(
                f"| {name} | {roads} | " + " | ".join(f"{x:,.2f}" for x in means) + " |", flush=True
            )
