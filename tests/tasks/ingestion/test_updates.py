"""Files that update some columns, and the results of a day."""

import json
from datetime import date, time

import pytest

from rvrp import tasks
from support.findings import finding, refused
from support.orders import DAY, HEADER, STATE, A, B, C, D, ids, on

FIRST = (
    "select customer_id, latest, demand, pinned_to, extra from requests where request_id = 'SO1'"
)
OUTDATED = "select is_outdated from daily_kpis"
TIMES = "select columns('service_minutes') from planned_vs_actual order by request_id"


def test_a_short_file_sets_and_clears_only_its_own_columns(routed):
    before = routed.rows(STATE)
    for pin in ("ida", "", "ida", ""):
        routed.ingest(f"date,Order ID,pinned_to\n2026-02-03,SO1,{pin}\n", replace=not pin)
        assert routed.rows(FIRST) == [("shop A", time(12), 1, pin or None, '{"note":"gate A"}')]
    assert routed.rows(STATE) == before
    assert routed.value(OUTDATED)


def test_a_short_file_adds_no_order_and_crosses_no_window(routed):
    with refused("missing_column"):
        routed.ingest("date,request_id,demand\n2026-02-03,SO9,1\n")
    rows = "".join(f"2026-02-03,SO{n},{t}\n" for n, t in ((1, 13), (2, 9), (3, 9), (9, 9)))
    routed.ingest("date,request_id,earliest\n" + rows)
    assert routed.column("select code from rejected_rows order by line") == [
        "crossed",
        "unknown_request",
    ]
    assert routed.value("select count(earliest) from requests") == 2


RESULTS = {
    "short": "date,request_id,served_by,service_minutes,status\n2026-02-03,SO1,ida,4,failed\n",
    "with_coordinates": "date,request_id,lat,lon,served_at,service_minutes,status\n"
    "2026-02-03,SO1,52.3101,4.9,09:00,4,failed\n2026-02-03,SO2,52.32,4.9,,,missed\n",
    "whole_rows": HEADER.replace("\n", ",served_by,status\n")
    + A.replace(",10,", ",4,").replace("\n", ",ida,failed\n")
    + D.replace("\n", ",ida,done\n"),
    "times_alone": "date,request_id,service_minutes,status\n2026-02-03,SO1,4,failed\n",
}


def test_new_service_times_are_results_only_once_the_day_is_past(routed):
    ahead = date(2199, 1, 7)
    routed.ingest(HEADER + on(ahead, B))
    tasks.schedule(routed.root, ahead)
    routed.ingest(HEADER + (A + on(ahead, B)).replace(",10,", ",4,"))
    assert routed.column(f"{OUTDATED} order by date") == [False, True]


@pytest.mark.parametrize("name", RESULTS)
def test_results_neither_outdate_a_day_nor_overwrite_its_plan(routed, name):
    routed.ingest(RESULTS[name])
    ((*kept, extra),) = routed.rows(FIRST)
    assert kept == ["shop A", time(12), 1, None]
    assert json.loads(extra) == {"note": "gate A", "status": "failed"}
    assert not routed.value(OUTDATED)
    assert routed.rows(TIMES) == [(10, 4), (10, 10), (10, 10)]


def test_a_finished_day_is_scheduled_again_from_what_was_planned(routed):
    routed.ingest(RESULTS["with_coordinates"])
    assert "none" in tasks.schedule(routed.root, DAY, keep=True).lines[-1]
    assert routed.rows(TIMES)[0] == (10, 4)
    assert not routed.value(OUTDATED)


def test_a_change_beside_results_still_outdates_the_day(routed):
    rows = "2026-02-03,SO1,ida,9\n2026-02-03,SO2,,1\n"
    assert (
        finding(
            routed.ingest("date,request_id,served_by,priority\n" + rows), "rule_beside_results"
        ).line
        == 2
    )
    assert routed.value(OUTDATED)


def test_results_find_orders_that_have_no_number(depot):
    depot.ingest("date,customer_id,lat,lon,demand\n2026-02-03,a,52,4,1\n2026-02-03,b,52,4,2\n")
    depot.ingest("date,customer_id,lat,lon,served_by\n2026-02-03,a,52.0001,4,ida\n")
    assert depot.rows("select demand, served_by from requests order by all") == [
        (1, "ida"),
        (2, None),
    ]


def test_a_whole_row_replaces_and_says_what_it_blanked(depot):
    depot.ingest(HEADER + A + B + C)
    summary = depot.ingest(
        "date,request_id,customer_id,lat,lon,demand\n2026-02-03,SO1,shop A,52.31,4.9,2"
    )
    assert depot.rows(FIRST) == [("shop A", None, 2, None, None)]
    assert all(
        name in finding(summary, "blanked").message
        for name in ("latest", "service_minutes", "'note'")
    )
    assert len(ids(depot)) == 3
