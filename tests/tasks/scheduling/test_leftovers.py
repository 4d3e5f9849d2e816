"""Orders that a day left unserved."""

from datetime import date

import pytest

from rvrp import tasks
from support.orders import DAY, FLEET, HEADER, NEXT_DAY, ONE_RESULT, A, D, ids, on, result, said

pytestmark = pytest.mark.slow

THIRD_DAY = date(2026, 2, 5)
SERVED = (
    "select day(date), request_id from schedule_stops where customer_id = 'shop D' order by all"
)


@pytest.fixture
def crowded(routed):
    """SO4 does not fit DAY, and would crowd out the next day's own order."""
    later = (
        on(day, A).replace("SO", f"{day.day}-").replace(",1,", ",3,")
        for day in (NEXT_DAY, THIRD_DAY)
    )
    routed.ingest(HEADER + D + "".join(later))
    return routed.configure(schedule__carry_over="true")


def test_the_next_day_mentions_them(crowded):
    crowded.configure()
    assert "vehicles are full" in said(tasks.schedule(crowded.root, DAY, keep=True))
    warnings = "\n".join(tasks.schedule(crowded.root, NEXT_DAY).warnings)
    assert "SO4 of 2026-02-03. To take such orders along, set schedule.carry_over" in warnings
    assert crowded.rows(SERVED) == []


def test_they_are_carried_over_once_however_often_the_days_are_scheduled(crowded):
    for _ in range(2):
        tasks.schedule(crowded.root, DAY, THIRD_DAY, keep=True)
        assert crowded.rows(SERVED) == [(4, "SO4")]
    copies = (
        "select request_id, priority, carried_from from requests where carried_from is not null"
    )
    assert crowded.rows(f"{copies} order by date") == [("SO4", 1, DAY), ("4-1", 1, NEXT_DAY)]
    assert crowded.value("select count(*) from all_runs.requests where request_id = 'SO4'") == 2
    assert crowded.value("select bool_or(is_outdated) from daily_kpis") is False


def test_one_that_is_left_again_is_only_mentioned(crowded):
    crowded.hire(FLEET.format(3))
    summary = tasks.schedule(crowded.root, NEXT_DAY, THIRD_DAY)
    assert ids(crowded, THIRD_DAY) == ["5-1"]
    assert "SO4 of 2026-02-04. They were carried over once already" in said(summary)


@pytest.mark.parametrize(
    "file", [HEADER + on(THIRD_DAY, D), "date,request_id,served_by\n2026-02-03,SO4,ida\n"]
)
def test_one_that_was_sent_again_or_served_is_not_carried(crowded, file):
    crowded.ingest(file)
    tasks.schedule(crowded.root, NEXT_DAY)
    assert ids(crowded, NEXT_DAY) == ["4-1"]


@pytest.mark.parametrize("day", [DAY, NEXT_DAY])
def test_cancelling_it_on_either_day_ends_it(crowded, day):
    tasks.schedule(crowded.root, NEXT_DAY)
    tasks.cancel(crowded.root, day, "SO4")
    tasks.schedule(crowded.root, NEXT_DAY)
    assert crowded.rows(SERVED) == []


def test_a_copy_outlives_an_export_takes_no_number_and_goes_once_its_own_day_has_room(crowded):
    export = HEADER + on(NEXT_DAY, A).replace("SO1", "SO4")
    crowded.ingest(export, replace=True)
    tasks.schedule(crowded.root, NEXT_DAY)
    crowded.ingest(export, replace=True)
    assert ids(crowded, NEXT_DAY) == ["SO4", "SO4 of 2026-02-03"]
    crowded.hire(FLEET.format(10))
    assert "No longer carried over" in said(tasks.schedule(crowded.root, DAY))
    assert ids(crowded, NEXT_DAY) == ["SO4"]


@pytest.mark.parametrize("column", ONE_RESULT)
def test_a_copy_with_any_result_is_never_withdrawn(crowded, column):
    tasks.schedule(crowded.root, NEXT_DAY)
    crowded.ingest(result(NEXT_DAY, "SO4", column))
    tasks.cancel(crowded.root, DAY, "SO4")
    assert ids(crowded, NEXT_DAY) == ["4-1", "SO4"]


def test_a_pair_is_carried_under_a_name_of_its_own_and_is_ready(depot):
    depot.configure(schedule__carry_over="true").hire(FLEET.format(6))
    head = "request_id,lat,lon,pickup,pair,ready_at,skills\n"
    depot.ingest(head + "a,52.31,4.9,1,p,15:00,crane\nb,52.32,4.9,,p,,crane", date=DAY)
    depot.ingest(head + "c,52.31,4.9,1,p,,crane\nd,52.32,4.9,,p,,crane", date=NEXT_DAY)
    tasks.schedule(depot.root, DAY, NEXT_DAY)
    copies = "select request_id, pair, ready_at from requests where carried_from is not null"
    assert depot.rows(f"{copies} order by all") == [(key, f"p of {DAY}", None) for key in "ab"]


def test_half_a_pair_joins_the_half_that_was_sent_again(depot):
    depot.configure(schedule__carry_over="true").hire(FLEET.format(6))
    head = "request_id,lat,lon,pickup,pair,skills\n"
    depot.ingest(head + "a,52.31,4.9,1,p,crane\nb,52.32,4.9,,p,crane", date=DAY)
    depot.ingest(head + "a,52.31,4.9,1,q,crane", date=NEXT_DAY)
    tasks.schedule(depot.root, DAY, NEXT_DAY)
    assert depot.column(f"select pair from requests where date = '{NEXT_DAY}'") == ["q", "q"]
