"""Changes to routes that are under way. At 08:45 ida drives to b, and jo to y."""

from datetime import time

import pytest

from rvrp import InputError, tasks
from support.orders import said
from support.street import DAY, courier, hire, load, order, routes, usual_orders

pytestmark = pytest.mark.slow
TIMES = """
    select request_id, strftime(service_start + interval 1 second, '%H:%M') from schedule_stops
    where courier_id = 'ida' order by sequence"""
DONE = [("a", "08:10"), ("b", "08:50")]


def keep(street, *now):
    return tasks.schedule(street.root, DAY, keep=True, now=time(*now) if now else None)


def test_a_delivery_is_fetched_first_and_a_pick_up_joins_the_trip(street, rvrp):
    hire(street, courier("ida", max_trips=2, reload_minutes=15), courier("jo"))
    urgent = {"latest": "08:20", "service_minutes": 0}
    load(
        street, order("p", 5, demand=None, pickup=1, **urgent), order("d", 5, demand=None, **urgent)
    )
    outcome = rvrp("-w", street.root, "schedule", DAY, "--keep", "--now", "08:45")
    assert "Done or under way at 08:45: 4 stops." in outcome.out
    driven = [*DONE, ("c", "09:30"), ("p", "10:25"), ("d", "10:50")]
    assert street.rows(TIMES) == driven
    assert street.rows("select request_id from schedule_stops where trip = 2") == [("d",)]
    assert street.column("select request_id from schedule_stops where is_fixed order by all") == [
        *"abxy"
    ]
    assert street.value("select as_of::time from daily_kpis") == time(8, 45)

    for request_id, to, place, rule in [
        ("b", "jo", {}, "b is done or under way at 08:45"),
        ("c", "jo", {}, "the goods of c are on board"),
        ("c", "ida", {"after": "a"}, "ida has already set out for b"),
        ("d", "ida", {"after": "b"}, "d must first be fetched from the depot"),
        ("d", "jo", {}, r"2 trips of 1 allowed \(max_trips\)"),
    ]:
        with pytest.raises(InputError, match=rule):
            tasks.move(street.root, DAY, request_id, to=to, dry_run=True, **place)
    assert "What had begun by 08:45 stays" in said(keep(street))
    assert street.rows(TIMES) == driven


def test_a_courier_who_goes_off_on_the_way_keeps_what_is_done_and_the_rest_is_fetched(street):
    hire(street, courier("ida", max_trips=2, reload_minutes=15), courier("jo"))
    summary = tasks.absent(street.root, "jo", DAY, now=time(8, 45))
    assert "jo had left, and gives up 1 stop" in said(summary)
    assert street.rows(TIMES) == [*DONE, ("c", "09:30"), ("z", "11:15")]
    assert routes(street)["jo"] == "xy"
    assert street.value("select is_outdated from daily_kpis") is False
    with pytest.raises(InputError, match="jo has finished for the day"):
        tasks.move(street.root, DAY, "z", to="jo", dry_run=True)
    hire(street, courier("ida", max_trips=2))
    with pytest.raises(InputError, match="jo has been out since 08:00"):
        tasks.move(street.root, DAY, "z", to="ida", dry_run=True)


def test_a_courier_who_is_back_leaves_again_no_earlier_than_now(street):
    hire(street, courier("ida", max_trips=2, reload_minutes=15), courier("jo"))
    load(street, order("d", 5))
    keep(street, 12, 10)
    driven = [*DONE, ("c", "09:30"), ("d", "12:30")]
    assert street.rows(TIMES) == driven
    load(street, order("e", 6))
    summary = keep(street, 14, 0)
    assert street.rows(TIMES) == driven
    assert street.rows("select request_id, reason from unserved") == [
        ("e", "no courier has a trip left to fetch it")
    ]
    assert "Raise max_trips" in said(summary)


def test_what_is_done_stays_when_its_order_changes_or_goes(street):
    _, *rest = usual_orders(b={"lat": 52.01}, c={"lat": 52.0 + 21 / 111.19492664}, z={"demand": 2})
    load(street, *rest, replace=True)
    summary = keep(street, 8, 45)
    assert street.rows(TIMES) == [*DONE, ("c", "09:21")]
    assert "2 orders changed or cancelled too late" in said(summary)
    assert street.column("select request_id from unserved") == ["z"]  # half of it is at the depot
    assert street.value("select is_outdated from daily_kpis") is False
    assert "now made from the start" in said(tasks.schedule(street.root, DAY))


def test_a_courier_who_has_not_left_takes_a_delivery_along_from_now(street, rvrp):
    hire(street, courier("ida"), courier("jo"), courier("kim"))
    load(street, order("d", 5))
    keep(street, 8, 45)
    assert routes(street) == {"ida": "abc", "jo": "xyz", "kim": "d"}
    assert street.value("select start::time from schedule_routes where courier_id = 'kim'") == time(
        8, 45
    )
    for options in (["--now", "09:00"], ["--keep", "--now", "noon"]):
        assert rvrp("-w", street.root, "schedule", DAY, *options).code == 2


def test_a_depot_without_goods_adds_visits_and_says_so_and_nights_count_on(depot):
    depot.configure(travel__speed_kmh="60")
    hire(depot, courier("ida", shift_start="23:00", shift_end="06:00", capacity=None))
    load(depot, *(order(n, demand=None, latest=by) for n, by in (("a", "23:15"), ("b", "23:55"))))
    tasks.schedule(depot.root, DAY)
    load(depot, order("n", 5, demand=None, latest="23:05"))
    assert "taken to need no goods" in said(keep(depot, 0, 10))
    assert depot.rows(TIMES) == [("a", "23:10"), ("b", "23:50"), ("n", "00:35")]
