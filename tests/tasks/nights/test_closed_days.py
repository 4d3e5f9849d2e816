from datetime import date, timedelta

import pytest

from rvrp import InputError, MissingError, tasks
from rvrp.tasks.nights.due_dates import calendar_of
from rvrp.tasks.workspace import open_workspace
from support.nights import at, drop, night, posts
from support.orders import DAY, HEADER, NEXT_DAY, A, B, ids, on, said

pytestmark = pytest.mark.usefixtures("no_replan")

THURSDAY = NEXT_DAY + timedelta(1)
OFF = f"courier_id,lat,lon,shift,days_off\nida,52.3,4.9,08:00-17:00,{NEXT_DAY}\n"
NIGHTS = "select status, date from runs where kind = 'nightly'"


@pytest.mark.parametrize(
    ("entries", "closed"),
    [
        ('["2026-04-27", 2026-05-14]', ["04-27", "05-14"]),
        ('["2026-04-06..2026-05-13"]', ["04-06", "04-27"]),
        ('["NL"]', ["04-06", "04-27", "05-14"]),
        ('"de"', ["04-06", "05-14"]),
        ('["DE-by"]', ["04-06", "05-14", "06-04"]),
    ],
)
def test_dates_ranges_and_public_holidays(depot, entries, closed):
    calendar = calendar_of(open_workspace(depot.configure(nightly__closed=entries).root))
    days = ["04-06", "04-27", "05-14", "06-04"]
    assert [d for d in days if calendar.why_closed(date.fromisoformat(f"2026-{d}"))] == closed


@pytest.mark.parametrize("entry", ["25/12/2026", "2026-02-02..2026-02-01", "XX", "DE-XX", ""])
def test_a_wrong_entry_is_named(depot, entry):
    with pytest.raises(InputError, match=r"rvrp\.toml, line 7: nightly\.closed"):
        open_workspace(depot.configure(nightly__closed=f'["{entry}"]').root)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["listed", "nobody works", "only a header"])
def test_a_closed_day_is_skipped_calmly(routed, hook, how):
    if how == "listed":
        routed.configure(nightly__closed=f'["{NEXT_DAY}"]')
    else:
        routed.hire(OFF.replace(str(NEXT_DAY), ""))  # or its layout would be news
        drop(routed, "file.csv", OFF if how == "nobody works" else HEADER, at(DAY, 18))
    for asked in (None, NEXT_DAY):
        summary = night(routed, DAY, asked)
        assert (f"Skipped {NEXT_DAY}" in said(summary), summary.warnings) == (True, [])
    assert routed.rows(NIGHTS) == [("completed", THURSDAY), ("completed", NEXT_DAY)]
    assert hook == []
    with pytest.raises(MissingError, match=f"no requests for {THURSDAY}"):
        night(routed, NEXT_DAY)


@pytest.mark.slow
def test_a_holiday_is_no_missing_day(planned):
    tasks.cancel(planned.root, date(2026, 1, 26), all=True)
    for entries, is_missing in (("[]", True), ("[2026-01-26]", False)):
        summary = tasks.schedule(planned.configure(nightly__closed=entries).root, date(2026, 1, 27))
        assert ("1 usual operating day just before it has" in said(summary)) == is_missing


@pytest.mark.slow
@pytest.mark.parametrize("how", ["listed", "nobody works"])
def test_orders_on_a_closed_day_are_told(routed, hook, how):
    routed.configure(nightly__closed=f'["{NEXT_DAY}"]') if how == "listed" else routed.hire(OFF)
    routed.ingest(HEADER + on(NEXT_DAY, A).replace("SO", "TO"))
    night(routed, DAY)
    (post,) = posts(hook)
    assert (post["status"], str(NEXT_DAY) in post["error"]) == ("completed", True)
    assert routed.rows(f"from schedule_stops where date = '{NEXT_DAY}'") == []


def test_only_a_header_empties_a_day_only_as_the_whole_truth(routed):
    assert "stay" in routed.ingest(HEADER, date=DAY).warnings[0]
    assert "Add --date" in routed.ingest(HEADER, replace=True).warnings[0]
    assert len(ids(routed)) == 3
    routed.ingest(HEADER, date=DAY, replace=True)
    assert (ids(routed), routed.rows("from daily_kpis")) == ([], [])
    tasks.undo(routed.root)
    assert len(ids(routed)) == 3


@pytest.mark.slow
def test_only_a_header_before_a_holiday_says_nothing_of_the_day_after(routed):
    routed.configure(nightly__closed=f'["{NEXT_DAY}"]', nightly__replace="true")
    routed.ingest(HEADER + on(THURSDAY, A, B).replace("SO", "TO"))
    drop(routed, "orders.csv", HEADER, at(DAY, 18))
    night(routed, DAY)
    assert routed.value(f"select requests from daily_kpis where date = '{THURSDAY}'") == 2


@pytest.mark.parametrize("line", ["Export failed: no connection\n", "what,ever\n"])
def test_one_line_that_is_no_header_of_orders_is_refused(depot, line):
    with pytest.raises(InputError):
        depot.ingest(line, date=DAY)
