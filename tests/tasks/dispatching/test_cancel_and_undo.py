import random
import re

import pytest

from rvrp import InputError, MissingError, tasks
from support.orders import DAY, FLEET, HEADER, NEXT_DAY, STATE, A, B, C, D, ids, said

ROUTE = "select request_id from schedule_stops order by all"


def test_a_cancelled_order_is_not_routed(routed, rvrp):
    outcome = rvrp("-w", routed.root, "cancel", DAY, "SO1", "SO3")
    assert "Run: rvrp schedule 2026-02-03 --keep" in outcome.err
    tasks.schedule(routed.root, DAY, keep=True)
    assert routed.column(ROUTE) == ["SO2"]
    assert "already loaded" in said(tasks.ingest(routed.root, routed.root / "orders.csv"))


@pytest.mark.parametrize("replace", [False, True])
@pytest.mark.parametrize("numbered", [True, False])
@pytest.mark.slow
def test_a_cancellation_stands_until_it_is_undone_or_the_row_changes(depot, numbered, replace):
    def export(*rows):
        text = HEADER + "".join(rows)
        text = text if numbered else re.sub(r"request_id,|SO\d,", "", text)
        return said(depot.ingest(text, replace=replace))

    def shops():
        return "".join(depot.column("select customer_id[-1] from requests order by all"))

    export(A, B, C)
    for key in ids(depot)[:2]:
        tasks.cancel(depot.root, DAY, key)
    assert "To bring them back: rvrp undo 2" in export(D, C, B, A)
    assert shops() == "CD"
    export(A.replace("gate A", "exported at noon"), B, C, D)
    assert shops() == "CD"
    assert "it brings back" in export(A, B.replace("12:00", "13:00"), C, D)
    assert shops() == "BCD"
    tasks.undo(depot.root, 2)
    assert shops() == "ABCD"


def test_a_cancelled_row_without_a_number_is_told_from_its_customers_other_order(depot):
    header, row = "date,customer_id,lat,lon\n", f"{DAY},shop,52.3,4.9\n"
    depot.ingest(header + row)
    depot.ingest(header + row + row.replace("52.3", "52.4"))
    tasks.cancel(depot.root, DAY, "shop#1")
    depot.ingest(header + row.replace("52.3", "52.4") + row, replace=True)
    assert ids(depot) == ["shop#2"]


def test_a_bare_undo_does_not_reach_past_a_plan(routed):
    before = routed.rows(STATE)
    with pytest.raises(InputError, match=r"Plan 3 was made after .* run: rvrp undo 2"):
        tasks.undo(routed.root)
    assert routed.rows(STATE) == before
    tasks.undo(routed.root, 2)
    assert routed.rows(STATE) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([DAY], "give --all"),
        ([DAY, "SO1", "--all"], "give --all"),
        ([DAY, "SO1", "SO9"], "no request SO9 on 2026-02-03, so nothing"),
        ([NEXT_DAY, "SO1"], "(but there is on 2026-02-03)"),
    ],
)
def test_a_doubtful_cancellation_cancels_nothing(routed, rvrp, arguments, message):
    outcome = rvrp("-w", routed.root, "cancel", *arguments)
    assert (outcome.code, message in outcome.err) == (2, True)
    assert len(ids(routed)) == 3


def test_an_emptied_day_loses_its_routes_and_undo_brings_all_back(routed, rvrp):
    before = routed.rows(STATE), routed.column(ROUTE)
    assert "routes are withdrawn" in rvrp("-w", routed.root, "cancel", DAY, "--all").err
    assert ids(routed) == routed.column(ROUTE) == []
    assert rvrp("-w", routed.root, "undo").err == ""
    assert (routed.rows(STATE), routed.column(ROUTE)) == before


def test_undo_restores_what_was_replaced_or_cancelled_and_the_file_loads_again(routed):
    before, wrong = routed.rows(STATE), HEADER + A.replace("12:00", "13:00") + D + B + "bad\n"
    routed.ingest(wrong, replace=True)
    after, summary = routed.rows(STATE), tasks.undo(routed.root)
    assert routed.rows(STATE) == before != after
    assert [line.split(": ")[-1][:3] for line in summary.lines[1:]] == ["SO4", "SO1", "SO3"]
    assert routed.rows(
        "select is_outdated, (select count(*) from rejected_rows) from daily_kpis"
    ) == [(False, 0)]
    routed.ingest(wrong)
    assert ids(routed) == ["SO1", "SO2", "SO3", "SO4"]


def test_undoing_an_earlier_load_spares_what_a_later_one_lists(depot):
    depot.ingest(HEADER + A + B)
    depot.ingest(HEADER + B + C)
    assert "A later load also lists SO2" in said(tasks.undo(depot.root, 1))
    assert ids(depot) == ["SO2", "SO3"]
    for load_id, message in ((1, "was taken back by run 3"), (7, "no load 7")):
        with pytest.raises(InputError, match=message):
            tasks.undo(depot.root, load_id)
    tasks.undo(depot.root)
    with pytest.raises(MissingError, match="no load to take back"):
        tasks.undo(depot.root)


def test_undo_brings_back_the_fleet(routed):
    routed.hire(FLEET.format(1).replace("ida", "bo"))
    assert "Back in the fleet: ida." in said(tasks.undo(routed.root))
    assert routed.rows("select courier_id, capacity from couriers") == [("ida", 6)]
    assert "already loaded" in said(routed.hire(FLEET.format(6)))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_any_run_of_loads_and_undos_ends_as_a_plain_replay_of_the_standing_ones(depot, seed):
    chance, loads, cancelled = random.Random(seed), {}, {}

    def stays_cancelled(key, value):
        """Going back through the loads, its cancellation comes before any version of it."""
        for load_id in reversed(loads):
            if loads[load_id].get(key):
                return False
            if cancelled.get(load_id, ("",))[0] == key:
                return cancelled[load_id][1] == value
        return False

    def replayed():
        state = {key: v for effects in loads.values() for key, v in effects.items()}
        return {key: value for key, value in state.items() if value}

    for step in range(25):
        state, move = replayed(), chance.random()
        if move < 0.3 and loads:
            tasks.undo(depot.root, chosen := chance.choice(list(loads)))
            del loads[chosen]
        else:
            if move < 0.45 and state:
                tasks.cancel(depot.root, DAY, key := chance.choice(sorted(state)))
                effects = {key: None}
                cancelled[depot.value("select max(load_id) from loads")] = key, state[key]
            else:
                rows = {key: chance.randint(1, 2) for key in chance.sample("abcde", 3)}
                text = "".join(f"{DAY},{k},{k},52,4,{v}\n" for k, v in rows.items()) + "\n" * step
                depot.ingest(f"date,order,customer,lat,lon,demand\n{text}", replace=move > 0.8)
                rows = {key: v for key, v in rows.items() if not stays_cancelled(key, v)}
                effects = dict.fromkeys(state if move > 0.8 else ()) | rows
            loads[depot.value("select max(load_id) from loads")] = effects
        assert depot.rows("select request_id, demand from requests order by all") == sorted(
            replayed().items()
        )
