"""Keeping the firm's rounds, and drafting, adopting and assigning."""

from datetime import timedelta

import polars as pl
import pytest

from rvrp import InputError, tasks
from support.orders import said
from support.rounds import HAS, NORTH, PAST, START, driven, orders, usual, van, with_history
from support.street import DAY, hire, load, order

pytestmark = pytest.mark.slow
BEST = HAS | {"s0": "jo"}
# Each courier drives to both ends of the street.
MIXED = {name: ("ida", "jo")[int(name[1]) % 2] for name in NORTH}


def in_force(depot):
    return depot.value("select plan_id from plans where is_in_force")


def test_a_plan_changes_no_more_than_it_may_and_names_who_changes(depot, tmp_path):
    free = with_history(depot, plan__max_change=0.05).copy(tmp_path / "free")
    assert "No customer changes courier" in said(tasks.plan(depot.root, START))
    assert usual(depot) == driven(depot) == HAS
    assert depot.rows("from plan_changes where change = 'courier'") == []
    assert depot.value("select same_courier_share from daily_kpis") == 1

    depot = free.configure(travel__speed_kmh="60", plan__max_change=1)
    assert "s0 (ida to jo)" in said(tasks.plan(depot.root, START))
    assert usual(depot) == BEST
    changes = "select customer_id, courier_before, courier_after from plan_changes"
    assert depot.rows(f"{changes} where change = 'courier'") == [("s0", "ida", "jo")]


def test_bad_rounds_are_kept_at_their_size_and_the_redraw_is_priced(depot):
    told = said(tasks.plan(with_history(depot, MIXED).root, START))
    assert sum(courier != MIXED[name] for name, courier in usual(depot).items()) <= 1
    (redraw,) = [line for line in told.splitlines() if "A free redraw" in line]
    assert "would save" in redraw
    assert driven(depot) == usual(depot)
    tasks.plan(depot.root, START, fresh=True)
    assert len({(name[0], courier) for name, courier in usual(depot).items()}) == 2


def test_a_draft_waits_to_be_adopted_and_that_can_be_undone(depot, rvrp):
    tasks.plan(with_history(depot, MIXED).root, START)
    first, kept = in_force(depot), usual(depot)
    assert rvrp("-w", depot.root, "plan", "--start", START, "--draft", "--fresh").code == 0
    draft = depot.value("select plan_id from plans where is_draft")
    assert (in_force(depot), usual(depot), driven(depot)) == (first, kept, kept)
    (old, new) = depot.rows("select trial_start, trial_minutes from plans order by plan_id")
    assert new[0] == old[0]
    assert new[1] < 0.7 * old[1]
    moved = dict(
        depot.rows(
            "select customer_id, courier_after from plan_changes where change = 'courier' and "
            f"plan_id = {draft}"
        )
    )

    adopted = rvrp("-w", depot.root, "adopt", draft)
    assert f"another courier for {len(moved)} customers" in adopted.out
    assert (in_force(depot), usual(depot)) == (draft, kept | moved)
    assert driven(depot, START + timedelta(1)) == kept | moved
    tasks.undo(depot.root)
    assert (in_force(depot), usual(depot)) == (first, kept)
    tasks.adopt(depot.root, draft)
    tasks.adopt(depot.root, first)
    assert driven(depot) == kept
    assert rvrp("-w", depot.root, "adopt", 999).code in (2, 3)


def test_an_assignment_is_priced_and_holds_until_it_is_released(depot, rvrp):
    tasks.plan(with_history(depot, BEST, plan__max_change=1).root, START)
    # n0 is two minutes north of the depot: on ida's way, and four minutes out of jo's.
    priced = rvrp("-w", depot.root, "assign", "n0", "--to", "jo", "--dry-run")
    assert "+4.0 avoidable minutes" in priced.out
    assert usual(depot) == BEST
    tasks.assign(depot.root, "n0", to="jo")
    assert usual(depot) == driven(depot) == BEST | {"n0": "jo"}
    tasks.plan(depot.root, START, fresh=True)
    assert usual(depot)["n0"] == driven(depot)["n0"] == "jo"
    assert depot.column("select customer_id from usual_couriers where is_assigned") == ["n0"]

    tasks.assign(depot.root, "n0", release=True)
    assert usual(depot)["n0"] == "jo"
    tasks.plan(depot.root, START, fresh=True)
    assert usual(depot)["n0"] == usual(depot)["n1"]
    for customer, to, words in (("n0", "al", "ida, jo"), ("q", "jo", "no customer q")):
        with pytest.raises(InputError, match=words):
            tasks.assign(depot.root, customer, to=to)
    tasks.assign(depot.root, "n3", to="jo")
    tasks.forget(depot.root, "n3", yes=True)
    assert "n3" not in str((depot.rows("from loads"), usual(depot)))


@pytest.mark.parametrize("stated", [False, True])
def test_a_leavers_round_goes_to_the_newcomer_and_not_to_the_spare(depot, stated):
    with_history(depot, BEST)
    hire(depot, van("ida"), van("jo"), van("al", shift_end="20:00"))
    tasks.plan(depot.root, START)
    others = [van("ida"), van("al", shift_end="20:00")]
    if stated:
        hire(depot, *others, van("bo"), van("zoe", capacity=9, replaces="jo"))
    else:
        hire(depot, *others, van("zoe"))
    inherited = {name: {"jo": "zoe"}.get(courier, courier) for name, courier in BEST.items()}
    assert driven(depot) == inherited
    assert "zoe takes over the round of jo" in said(tasks.plan(depot.root, START + timedelta(1)))
    assert usual(depot) == inherited


def test_a_dated_row_holds_for_its_day_alone_and_leaves_the_fleet(depot):
    tasks.plan(with_history(depot, BEST, schedule__departure='"shift-start"').root, START)
    rota = {"date": [START], "courier_id": ["jo"], "shift_start": ["10:00"], "vehicle": ["Van 7"]}
    depot.hire(pl.DataFrame(rota))
    assert driven(depot) == driven(depot, START + timedelta(1)) == BEST
    starts = "select hour(start) from schedule_routes where courier_id = 'jo' order by date"
    assert depot.column(starts) == [10, 8]
    tasks.export(depot.root, START, START + timedelta(1))
    sheets = sorted((depot.root / "reports").rglob("*jo*.html"))
    assert ["Van 7" in path.read_text() for path in sheets] == [True, False]
    tasks.undo(depot.root)
    driven(depot)
    assert depot.column(starts) == [8, 8]
    with pytest.raises(InputError, match=r"line 2: shift_end is empty, and no usual row gives it"):
        depot.hire(pl.DataFrame(rota | {"courier_id": ["al"]}))
    with pytest.raises(InputError, match=r"line 2: depot_lat is 'north'.* Nothing was loaded"):
        hire(
            depot,
            van("al", depot_lat="north"),
            van("jo", depot_lat="52"),
            {"courier_id": "al", "date": START},
        )


def test_each_round_is_exported_as_a_sheet_and_in_a_table(depot, rvrp):
    tasks.plan(with_history(depot, BEST).root, START)
    plan, folder = in_force(depot), depot.root / "reports" / "rounds"
    assert rvrp("-w", depot.root, "export", "--plan").code == 0
    table = pl.read_csv(folder / f"plan-{plan}.csv")
    assert dict(table.select("customer_id", "courier_id").rows()) == BEST
    sheet = (folder / f"plan-{plan}-ida.html").read_text()
    assert ("n5" in sheet, "s5" in sheet) == (True, False)
    tasks.forget(depot.root, "n5", yes=True)
    assert not any("n5" in path.read_text() for path in folder.iterdir())


def test_a_backtest_has_the_firms_rounds_in_the_best_order_and_a_fleet_less_a_van(depot, rvrp):
    with_history(depot)
    period = ["--start", PAST[-2], "--end", PAST[-1], "--same-courier", 0.95]
    assert "load served_order too" in rvrp("-w", depot.root, "backtest", *period).out
    # ida drives 7 north, 9 south and 2 back, and jo 7 south and back.
    figures = "select drive_minutes, same_courier_share from backtests"
    assert depot.rows(f"{figures} where planner = 'actual-resequenced'") == [
        (pytest.approx(32, abs=0.01), 1)
    ]
    less = ["--method", "search", "--without", "jo"]
    assert rvrp("-w", depot.root, "backtest", *period, *less).code == 0
    assert depot.column("select unserved from backtests where without_couriers = ['jo']") == [8]


def test_a_replan_stays_within_the_limit_and_leaves_a_draft_that_pays(depot, hook):
    tasks.plan(with_history(depot, MIXED).root, START)
    load(depot, *orders(START, MIXED), name="results.csv")
    told = said(tasks.replan(depot.root, START + timedelta(1)))
    assert sum(courier != MIXED[name] for name, courier in usual(depot).items()) <= 1
    draft = depot.value("select plan_id from plans where is_draft")
    assert f"rvrp adopt {draft}" in told
    assert f"rvrp adopt {draft}" in str(hook)


@pytest.mark.parametrize(
    ("pins", "better", "minutes"),
    [("iijkkk", "sharing out", 120), ("ijkkki", "routing afresh", 120)],
)
def test_an_absence_is_shared_out_unless_routing_afresh_is_better(depot, pins, better, minutes):
    depot.configure(travel__speed_kmh="60")
    hire(depot, *(van(name, capacity=3) for name in "ijk"))
    stops = [order(name, service_minutes=1) for name in "abcxyz"]
    load(depot, *(stop | {"pinned_to": pin} for stop, pin in zip(stops, pins, strict=True)))
    tasks.schedule(depot.root, DAY)
    load(depot, *(stop | {"pinned_to": None} for stop in stops))
    assert f"{better} ({minutes} avoidable minutes, 0 unserved) is better" in said(
        tasks.absent(depot.root, "j", DAY)
    )
    assert depot.value("select drive_minutes::int from daily_kpis") == minutes
