"""A layout's reading is decided once, and kept where people can edit it."""

from datetime import date

import pytest

from rvrp import tasks
from support.findings import answers, codes, finding, refused
from support.nights import posts
from support.orders import DAY, FLEET, HEADER, NEXT_DAY, A, B, ids, on

HEAD = "Order;Day;lat;lon;Weight;Status\n"
AHEAD = date(2199, 1, 7)


def row(key, day, weight="1", status="open"):
    return f"{key};{day};52;4;{weight};{status}\n"


def edit(depot, old, new):
    (path,) = depot.root.glob("readings/requests-*.toml")
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    return path


def test_what_one_file_has_shown_holds_for_the_next(depot):
    assert "new_layout" in [
        own.code for own in depot.ingest(HEAD + row("a1", "25/1/2026", "2,5")).found
    ]
    depot.ingest(HEAD + row("a2", "5/1/2026", "1.250"))
    assert depot.rows("select date, demand from requests order by request_id") == [
        (date(2026, 1, 25), 2.5),
        (date(2026, 1, 5), 1250),
    ]
    with refused("date_order", line=2):  # another layout has shown nothing
        depot.ingest("Order;Day;lat;lon\na3;5/1/2026;52;4\n")


def test_a_file_that_shows_the_opposite_is_a_question(depot):
    depot.ingest(HEAD + row("a1", "25/1/2026"))
    with refused("date_order", line=3):
        depot.ingest(HEAD + row("a2", "1/26/2026") + row("a3", "2/1/2026"))


def test_a_question_is_answered_in_the_settings_or_in_the_reading(depot):
    with refused("date_order") as raised:
        depot.ingest(text := HEAD + row("a1", "5/1/2026"))
    assert answers(raised.value.finding) == [
        {"date_order": "day-first"},
        {"date_order": "month-first"},
    ]
    path = edit(depot, 'date_order = ""', '# ours\ndate_order = "month-first"')
    depot.ingest(text)
    assert depot.value("select date from requests") == date(2026, 5, 1)
    depot.configure(ingest__date_order='"day-first"').ingest(
        HEAD + row("a2", "6/1/2026", status="new")
    )
    assert depot.value("select min(date) from requests") == date(2026, 1, 6)
    assert '# ours\ndate_order = "month-first"' in path.read_text()


def test_an_edited_column_is_read_so_and_a_setting_can_be_taken_out_again(depot):
    depot.configure(ingest__unread='["Weight"]').ingest(text := HEAD + row("a1", DAY, "7"))
    loads = "select demand, pickup from requests"
    assert depot.rows(loads) == [(None, None)]
    depot.configure().ingest(text)
    assert depot.rows(loads) == [(7, None)]
    edit(depot, 'Weight = "demand"', 'Weight = "pickup"')
    depot.ingest(text)
    assert depot.rows(loads) == [(None, 7)]


@pytest.mark.parametrize("new", ['Weight = "heft"', "Weight = ", 'Weight = "demand"\n[colums]'])
def test_a_broken_reading_is_named(depot, new):
    depot.ingest(text := HEAD + row("a1", DAY))
    path = edit(depot, 'Weight = "demand"', new)
    with refused("bad_reading") as raised:
        depot.ingest(text)
    assert raised.value.finding.file == str(path)


def test_a_new_status_is_an_alarm_once_and_can_be_taken_off_the_routes(depot):
    depot.ingest(HEAD + row("a1", AHEAD))
    assert (
        finding(
            depot.ingest(text := HEAD + row("a2", AHEAD, status="parked")), "new_status"
        ).severity
        == "alarm"
    )
    edit(depot, 'parked = "routed"', 'parked = "not routed"')
    assert codes(depot.ingest(text)) == ["not_routed", "cancelled"]
    assert ids(depot, AHEAD) == ["a1"]


def test_what_is_done_is_history_once_its_day_is_past_and_is_not_routed_before(depot):
    depot.ingest(
        HEAD
        + "".join(
            row(f"{day}{s[0]}", day, status=s)
            for day in (DAY, AHEAD)
            for s in ("Delivered", "open")
        )
    )
    assert (len(ids(depot)), ids(depot, AHEAD)) == (2, [f"{AHEAD}o"])


@pytest.mark.slow
def test_an_order_that_is_delivered_during_the_day_stays_on_its_route(depot):
    depot.hire(FLEET.format(9).replace("52.3,4.9", "52,4"))
    depot.ingest(HEAD + row("a1", AHEAD) + row("a2", AHEAD))
    tasks.schedule(depot.root, AHEAD)
    depot.ingest(HEAD + row("a1", AHEAD, status="Delivered") + row("a2", AHEAD))
    assert (ids(depot, AHEAD), depot.value("select is_outdated from daily_kpis")) == (
        ["a1", "a2"],
        False,
    )


@pytest.mark.slow
def test_a_changed_layout_reaches_the_webhook_once(routed, hook, no_replan):
    for day, key in ((NEXT_DAY, "N"), (date(2026, 2, 5), "M")):
        routed.write(
            "inbox/a.csv", HEADER.replace("note", "Colour") + on(day, A, B).replace("SO", key)
        )
        tasks.nightly(routed.root, day)
    (post,) = posts(hook)
    assert "New columns: 'Colour'. Gone: 'note'." in post["error"]


def test_a_rejected_row_has_its_date_and_goes_when_a_later_row_replaces_it(routed):
    routed.ingest(
        HEADER + A.replace("12:00", "noonish") + on(NEXT_DAY, B.replace("SO", "N")), "a.csv"
    )
    ((day, code, reason),) = routed.rows("select date, code, reason from rejected_rows")
    assert (day, code) == (DAY, "unreadable")
    assert reason.endswith("its earlier version is still on ida's route")
    routed.ingest(HEADER + B, "b.csv")
    assert routed.value("select count(*) from rejected_rows") == 1
    routed.ingest(HEADER + A.replace("12:00", "13:00"), "c.csv")
    assert routed.rows("from rejected_rows") == []
    tasks.undo(routed.root)
    assert routed.value("select count(*) from rejected_rows") == 1
