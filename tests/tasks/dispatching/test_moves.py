"""Moving stops and marking couriers off."""

from dataclasses import replace

import pytest

from rvrp import InputError, MissingError, tasks
from rvrp.sql import snapshot
from rvrp.tasks.dispatching.edit_session import Move, open_session
from rvrp.tasks.workspace import BusyError, StaleError, open_workspace, revision_of
from support.orders import NEXT_DAY, said
from support.street import DAY, EVERYTHING, courier, hire, load, order, routes, usual_orders

pytestmark = pytest.mark.slow


def changes(summary):
    return {row[""]: row["Change"] for row in summary.table}


def test_a_move_shows_its_price_first_and_is_taken_back_step_by_step(street, rvrp):
    start = street.rows(EVERYTHING)
    move = ["-w", street.root, "move", DAY, "a", "--to", "jo"]
    priced = rvrp(*move, "--after", "x", "--dry-run")
    assert "Would move a (shop a) from ida to jo: stop 2 at 09:00, after x." in priced.out
    assert (street.rows(EVERYTHING), street.value("select max(kind) from loads")) == (
        start,
        "requests",
    )

    # a is 45 minutes late, and y and z are each 70 minutes later, of which 5 were to spare.
    moved = tasks.move(street.root, DAY, "a", to="jo", after="x")
    assert changes(moved) == {
        "Driving, minutes": "+40.0",
        "Waiting, minutes": "+0.0",
        "Lateness, minutes": "+175.0",
        "Late stops": "+3",
        "With their usual courier": "-1",
        "Same courier as last time": "-1",
    }
    assert street.rows("select drive_minutes::int, late_minutes::int from daily_kpis") == [
        (160, 175)
    ]
    assert street.rows(
        "select request_id, change, is_by_hand from schedule_changes order by 1"
    ) == [
        ("a", "other courier", True),
        *((name, "other time", False) for name in "bcyz"),
    ]
    between = street.rows(EVERYTHING)
    assert rvrp(*move).code == 0
    assert routes(street) == {"ida": "bc", "jo": "axyz"}  # 135 minutes late; as the last, 145
    for before in (between, start):
        tasks.undo(street.root)
        assert street.rows(EVERYTHING) == before
    assert street.rows("from moves") == []
    assert street.value("select is_outdated from daily_kpis") is False


def test_a_move_holds_through_exports_and_runs_until_it_is_released(street, rvrp):
    tasks.move(street.root, DAY, "c", to="jo", first=True)
    tasks.move(street.root, DAY, "a", to="ida", after="b")
    held = {"ida": "ba", "jo": "cxyz"}
    load(street, *usual_orders(a={"note": "new"}, c={"latest": "16:00"}), replace=True)
    tasks.schedule(street.root, DAY, keep=True)
    assert routes(street) == held
    (warning,) = tasks.schedule(street.root, DAY).warnings
    assert warning.startswith(f"Late on {DAY}, 4 stops: ")
    assert warning.endswith("a with ida, by 45 min (a move by hand).")
    assert routes(street) == held
    load(street, order("n", 15, demand=0, service_minutes=0, latest="08:16"))
    tasks.schedule(street.root, DAY, keep=True)
    assert routes(street) == held | {"ida": "nba"}

    assert rvrp("-w", street.root, "move", DAY, "a", "--release").code == 0
    assert street.rows("select request_id, is_first from moves") == [("c", True)]
    # The routes have changed since, so only the one stop goes back.
    tasks.undo(street.root, street.value("select load_id from moves"))
    assert routes(street) == {"ida": "nbca", "jo": "xyz"}
    tasks.schedule(street.root, DAY)
    assert routes(street)["ida"] == "nabc"


def test_a_move_that_cannot_hold_is_said(street):
    tasks.move(street.root, DAY, "a", to="jo", after="z")
    tasks.move(street.root, DAY, "y", to="ida", after="c")
    load(street, *usual_orders(a={"pinned_to": "ida"}))
    tasks.cancel(street.root, DAY, "c")
    assert tasks.schedule(street.root, DAY).warnings == [
        f"The move of y on {DAY} keeps only its courier, since c is no longer among the orders.",
        f"The move of a on {DAY} is set aside, since its order is pinned to another courier.",
        f"Late on {DAY}, 3 stops: b with jo, by 15 min (too few vans); y with ida, by 15 min (a "
        "move by hand); z with ida, by 15 min (a move by hand).",
    ]
    assert routes(street) == {"ida": "ayz", "jo": "xb"}  # any other way is later


def test_a_new_order_can_be_placed_by_hand_and_the_rest_is_fitted_in(street):
    load(street, order("n", 25), order("s", -25, demand=0))
    summary = tasks.move(street.root, DAY, "n", to="jo", first=True)
    assert "outdated" in summary.lines[0]
    assert routes(street)["jo"][0] == "n"
    assert street.rows("select unserved, is_outdated from daily_kpis") == [(0, False)]


@pytest.mark.parametrize(
    ("jo", "a", "rule"),
    [
        ({"capacity": 3}, {}, r"jo would carry 4 with room for 3 \(capacity\)"),
        ({"shift_end": "11:00"}, {}, r"at 11:20, after the shift's end at 11:00 \(shift_end\)"),
        ({}, {"skills": "cold"}, "jo lacks the skill cold for a"),
        ({}, {"pinned_to": "ida"}, "a is pinned to ida in its file"),
    ],
)
def test_a_move_that_breaks_a_rule_is_refused_by_its_name(street, jo, a, rule):
    hire(street, courier("ida", skills="cold"), courier("jo", **jo))
    load(street, *usual_orders(a=a))
    before = street.rows(EVERYTHING), street.rows("from runs")
    with pytest.raises(InputError, match=rule):
        tasks.move(street.root, DAY, "a", to="jo")
    assert (street.rows(EVERYTHING), street.rows("from runs")) == before


def test_a_wrong_name_gets_its_remedy_and_a_stop_its_reasons(street):
    session = open_session(open_workspace(street.root), DAY)
    for move, remedy in [
        (Move("q", "jo"), "no request q on 2026-02-03. List"),
        (Move("a", "kim"), "Choose one of: ida, jo"),
        (Move("a", "jo", "b"), "b is with ida. Name a stop of jo"),
        (Move("a", "ida", "a"), "cannot follow itself"),
        (Move("a", "jo", "x", first=True), "not both"),
    ]:
        with pytest.raises(InputError, match=remedy):
            session.preview(move)
    with pytest.raises(MissingError, match=f"rvrp schedule {NEXT_DAY}"):
        tasks.move(street.root, NEXT_DAY, "a", to="jo")
    with pytest.raises(InputError, match="No move holds a"):
        tasks.release(street.root, DAY, "a")
    assert session.why("a") == [
        "The usual courier is ida.",
        "The last visit was by ida.",
        "The next best is jo, with 20.0 minutes more driving and 135.0 minutes more lateness.",
    ]


def test_an_absent_couriers_round_goes_to_a_spare_or_around_the_others_stops(street, rvrp):
    hire(street, courier("ida", capacity=5), courier("jo"), courier("kim"))
    start = street.rows(EVERYTHING)
    assert "3 to kim" in rvrp("-w", street.root, "absent", "jo", DAY).out
    assert routes(street) == {"ida": "abc", "kim": "xyz"}
    assert "2 to ida, 1 left out" in said(tasks.absent(street.root, "kim", DAY))
    assert routes(street)["ida"][:3] == "abc"
    tasks.undo(street.root)
    tasks.undo(street.root)
    assert (street.rows(EVERYTHING), street.rows("from absences")) == (start, [])

    tasks.absent(street.root, "ida", NEXT_DAY)
    hire(street, courier("ida"), courier("jo"))
    load(street, order("a", date=NEXT_DAY))
    tasks.schedule(street.root, NEXT_DAY)
    assert street.column(f"select courier_id from schedule_routes where date = '{NEXT_DAY}'") == [
        "jo"
    ]
    for name, words in (("ida", "already. To take that back: rvrp undo"), ("al", "ida, jo")):
        with pytest.raises(InputError, match=words):
            tasks.absent(street.root, name, NEXT_DAY)


def test_an_edit_on_what_was_seen_neither_overwrites_nor_waits(street):
    workspace = open_workspace(street.root)
    with snapshot.reading(workspace.snapshot) as warehouse:
        seen = replace(workspace, seen=revision_of(warehouse))
    with workspace.locked(), pytest.raises(BusyError):
        tasks.move(seen, DAY, "a", to="jo")
    tasks.move(seen, DAY, "a", to="jo")
    with pytest.raises(StaleError):
        tasks.move(seen, DAY, "x", to="ida")
    assert street.column("select request_id from moves") == ["a"]
