"""The whole path on the benchmark data, judged by the scorer that comes with it."""

import json
import subprocess
import sys

import polars as pl
import pytest

pytestmark = pytest.mark.slow

SETS = {
    "courier": (56.327, "2026-02-13", "2026-03-25"),
    "amsterdam": (15, "2021-05-31", "2021-06-27"),
}


STOPS = """
select date, courier_id, sequence, request_id, epoch(start - date::timestamp) / 60 as leaves
from schedule_stops join schedule_routes using (date, courier_id)
"""


def scored(rvrp, depot, data, name, method):
    speed, first, last = SETS[name]
    folder = data / name
    depot.configure(travel__speed_kmh=speed, plan__method=f'"{method}"')
    for command in (
        [
            "ingest",
            folder / "history.csv",
            folder / "future.csv",
            "--couriers",
            folder / "couriers.csv",
        ],
        ["plan", "--start", first, "--end", last],
        ["schedule", first, "--to", last],
        ["sql", STOPS, "--format", "csv"],
    ):
        outcome = rvrp("-w", depot.root, *command)
        assert outcome.code == 0, outcome.err
    files = [folder / "future.csv", folder / "couriers.csv", depot.write("stops.csv", outcome.out)]
    scorer = [sys.executable, data.parent / "tools" / "score.py", *files, "--speed-kmh", str(speed)]
    score = json.loads(subprocess.run(scorer, capture_output=True, check=True).stdout)
    for figure, column in {
        "unserved": "sum(unserved)",
        **{f"{n}_minutes_per_day": f"avg({n}_minutes)" for n in ("drive", "wait", "late", "duty")},
        "same_courier_share": "sum(same_courier_share * revisits) / sum(revisits)",
        "arrival_shift_minutes": "sum(arrival_shift_minutes * revisits) / sum(revisits)",
    }.items():
        ours = depot.value(f"select {column} from daily_kpis")
        assert ours == pytest.approx(score[figure], rel=0.005, abs=0.005), figure
    return score


def test_two_phase_on_courier(rvrp, depot, data):
    steady = scored(rvrp, depot, data, "courier", "two-phase")
    free = scored(rvrp, depot, data, "courier", "independent")
    assert steady["unserved"] < 0.001 * depot.value("select sum(requests) from daily_kpis")
    assert steady["same_courier_share"] >= max(0.65, free["same_courier_share"] + 0.1)


def test_two_phase_on_amsterdam(rvrp, depot, data):
    assert scored(rvrp, depot, data, "amsterdam", "two-phase")["unserved"] == 0


def test_search_on_amsterdam(rvrp, depot, data, monkeypatch):
    monkeypatch.setenv("RVRP_PLAN__SAME_COURIER", "0.9")
    monkeypatch.setenv("RVRP_PLAN__EFFORT", "0.5")
    score = scored(rvrp, depot, data, "amsterdam", "search")
    assert score["unserved"] == 0
    assert -0.01 <= score["same_courier_share"] - 0.9 <= 0.025


def test_a_low_share_is_not_overshot_on_long_rounds(rvrp, depot, data, monkeypatch):
    """There, holding times even lightly would keep more couriers than that."""
    monkeypatch.setenv("RVRP_PLAN__SAME_COURIER", "0.8")
    monkeypatch.setenv("RVRP_PLAN__EFFORT", "0.3")
    monkeypatch.setenv("RVRP_SCHEDULE__EFFORT", "0.4")
    score = scored(rvrp, depot, data, "courier", "search")
    assert -0.01 <= score["same_courier_share"] - 0.8 <= 0.025


@pytest.mark.parametrize("has_rounds", [False, True])
def test_search_on_the_wholesaler_beats_the_firm_at_little_over_free_routes(
    rvrp, depot, data, has_rounds
):
    """With the firm's past rounds, they are kept, and first visits count against the real ones."""
    folder, first, last = data / "wholesaler", "2025-03-25", "2025-05-02"
    matrix = json.dumps(str(folder / "matrix.csv"))
    depot.configure(
        travel__source='"matrix"', travel__matrix_file=matrix, plan__effort=1, schedule__effort=1
    )
    history = pl.read_csv(folder / "history.csv", infer_schema=False)
    past = depot.write("history.csv", history if has_rounds else history.drop("^served_.*$"))
    for command in (
        ["ingest", past, folder / "future.csv", "--couriers", folder / "couriers.csv"],
        ["backtest", "--start", first, "--end", last, "--method", "search"],
    ):
        assert rvrp("-w", depot.root, *command).code == 0
    (ours, share), (free, _), (firm, _), (resequenced, _) = depot.rows(
        "select avoidable_minutes, same_courier_share from backtests "
        "order by same_courier_target desc, planner"
    )
    assert -0.01 <= share - 0.95 <= 0.025
    assert ours <= (0.95 * resequenced if has_rounds else min(1.04 * free, 0.89 * firm))


@pytest.mark.parametrize("spoilt", [0, 7])
def test_amsterdam_as_published_needs_only_a_column_mapping(rvrp, depot, data, spoilt):
    """The file has no negative weight and no repeated row, so the second case adds both."""
    header, *rows = (data / "amsterdam" / "as_published.csv").read_text().splitlines()
    rows += rows[:spoilt] + [row.rsplit(",", 1)[0] + ",-5" for row in rows[:spoilt]]
    file = depot.write("lifts.csv", "\n".join([header, *rows]))
    depot.configure(
        ingest__columns='{ customer_id = "id", date = "dateObserved" }',
        **({"ingest__repeated_rows": '"last"'} if spoilt else {}),
    )
    loading = rvrp("-w", depot.root, "ingest", file, "--couriers", data / "amsterdam/couriers.csv")
    negative = {row for row in rows if row.rsplit(",", 1)[1].startswith("-")}
    assert depot.value("select count(*) from requests where pickup = 5") == len(negative) >= spoilt
    repeated = len(rows) - len(set(rows))
    assert depot.value("select max(rows_repeated) from loads") == repeated >= spoilt
    assert ("an exact copy" in loading.err) == (repeated > 0)
    counts = "select (select count(*) from requests) + (select count(*) from rejected_rows)"
    assert depot.value(counts) + repeated == len(rows)
    if not spoilt:
        assert rvrp("-w", depot.root, "plan", "--start", "2021-04-19").code == 0
        assert depot.value("select count(*) from usual_couriers") > 500
