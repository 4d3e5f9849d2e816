"""Which day a window means, and nights on which the clocks change."""

from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from rvrp import tasks

pytestmark = pytest.mark.slow

FLEET = "courier_id,lat,lon,shift,weekdays\nnight,52.37,4.89,22:00-06:00,\n"
ORDERS = "date,customer_id,lat,lon,window,service_minutes\n"
STARTS = "select customer_id, service_start::varchar, late_minutes from schedule_stops order by 2"


def schedule(depot, first, last, rows):
    days = [first + timedelta(n) for n in range(-1, (last - first).days + 1)]
    depot.ingest(
        ORDERS + "".join(f"{d},{n},52.37,4.89,{r}\n" for d in days for n, r in rows.items())
    )
    tasks.plan(depot.root, first)
    return tasks.schedule(depot.root, first, last)


def test_a_courier_who_is_off_does_not_change_what_a_window_means(depot):
    depot.configure(plan__method='"independent"', schedule__departure='"shift-start"')
    depot.hire(FLEET + "day,52.37,4.89,08:00-17:00,Wed\n")
    schedule(depot, date(2026, 2, 3), date(2026, 2, 4), {"early": "4-7,5", "dawn": "5:30-9:00,5"})
    assert depot.rows(STARTS) == [
        ("early", "2026-02-04 04:00:00", 0),
        ("dawn", "2026-02-04 05:30:00", 0),
        ("dawn", "2026-02-04 08:00:00", 0),
        ("early", "2026-02-05 04:00:00", 0),
    ]


@pytest.mark.parametrize(("day", "served"), [(date(2026, 3, 28), 4), (date(2026, 10, 24), 6)])
def test_a_night_on_which_the_clocks_change_has_its_real_length(depot, day, served):
    depot.configure(timezone='"Europe/Amsterdam"', plan__method='"independent"').hire(FLEET)
    summary = schedule(depot, day, day, {f"store{n}": ",90" for n in range(7)})
    ((stops, duty, start, back),) = depot.rows(
        'select stops, duty_minutes, start, "return" from schedule_routes'
    )
    start, back = (
        t.replace(tzinfo=ZoneInfo("Europe/Amsterdam")).timestamp() for t in (start, back)
    )
    assert (stops, duty, back - start) == (served, 90 * served, 5400 * served)
    assert set(depot.column("select planned_service_minutes from planned_vs_actual")) == {90}
    assert sum("clocks change" in line for line in summary.lines) == 1


def test_windows_and_breaks_of_that_night_are_on_the_clock(depot):
    depot.configure(timezone='"Europe/Amsterdam"', schedule__departure='"shift-start"')
    depot.hire(
        "id,lat,lon,shift,break_minutes,break_earliest,break_latest\nowl,52.37,4.89,22-6,30,2:00,3:00"
    )
    day = date(2026, 3, 28)
    schedule(depot, day, day, {"before": "1:00-1:10,5", "after": "4:00-4:10,5"})
    assert depot.rows(STARTS) == [
        ("before", "2026-03-29 01:00:00", 0),
        ("after", "2026-03-29 04:00:00", 0),
    ]
    assert depot.value("select break_start from schedule_routes") == datetime(2026, 3, 29, 3)
