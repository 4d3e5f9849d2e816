"""Days routed without their loads, and driven with them.

usage: python benchmarks/loads.py [SEEDS [SAME_COURIER [FIRST_DAY [PROTECTION...]]]]

Each seed is a blind backtest of four weeks on amsterdam, beside one with known loads.
"""

import sys
import tempfile
from datetime import date, timedelta

import datasets

from rvrp import tasks
from rvrp.sql.snapshot import ask
from rvrp.tasks.workspace.workspace import create_workspace

_MEANS = """
select
    coalesce(load_protection, 'known') as loads,
    round(avg(avoidable_minutes), 1) as minutes,
    round(avg(avoidable_minutes) / min(avg(avoidable_minutes) filter (not is_blind)) over (), 3),
    round(100 * avg(overloaded_share), 1) as overloaded,
    round(100 * avg(stated_overload_share), 1) as stated,
    round(avg(same_courier_share), 3),
    sum(unserved),
    round(avg(seconds))
from all_runs.backtests
group by 1
order by minutes
"""

if __name__ == "__main__":
    given = sys.argv[1:]
    seeds, share, day = (*given[:3], *("3", "0.95", "2021-05-31")[len(given) :])
    first, data = date.fromisoformat(day), datasets.folder("amsterdam")
    days = {"start": first, "end": first + timedelta(27)}
    chosen = {"methods": ["search"], "same_courier": [float(share)]}
    with tempfile.TemporaryDirectory() as folder:
        root = create_workspace(folder, {"travel.speed_kmh": 15, "travel.detour": 1.0}).root
        settings = (root / "rvrp.toml").read_text()
        tasks.ingest(
            root, [data / "history.csv", data / "future.csv"], couriers=data / "couriers.csv"
        )
        for seed in range(int(seeds)):
            (root / "rvrp.toml").write_text(f"seed = {seed}\n{settings}")
            tasks.backtest(root, **days, **chosen)
            tasks.backtest(root, **days, **chosen, blind=True, protection=given[3:])
        print(
            "| Loads | Minutes | Ratio | Overloaded, % | Stated, % | Share | Unserved | Seconds |"
        )
        for row in ask(root / "plans.duckdb", _MEANS).rows:
            print("| " + " | ".join(map(str, row)) + " |")
