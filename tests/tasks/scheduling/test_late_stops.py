"""Late stops are named wherever people look, and the rules of range and work reach the routes."""

from datetime import date

import pytest

from rvrp import InputError, tasks
from rvrp.tasks.publishing.status import status
from rvrp.tasks.workspace import open_workspace

DAY = date(2026, 1, 5)
FLEET = "courier_id,depot_lat,depot_lon,shift_start,shift_end"
ORDERS = "request_id,lat,lon,latest,service_minutes,priority\n"


def test_a_late_stop_is_named_with_its_minutes_and_its_cause(depot):
    depot.hire(f"{FLEET}\nvan,52,5,08:00,17:00")
    depot.ingest(f"{ORDERS}flyers,52.01,5,08:05,0,low\ninsulin,51.98,5,08:10,0,critical", date=DAY)
    line = f"Late on {DAY}, 1 stop: flyers with van, by 17 min (too few vans)."
    summary = tasks.schedule(depot.root, DAY)
    assert line in summary.warnings
    assert line in summary.problems  # which a night sends to the webhook
    assert line in status(open_workspace(depot.root)).warnings
    causes = depot.rows("select request_id, late_cause from schedule_stops order by sequence")
    assert causes == [("insulin", None), ("flyers", "too few vans")]


def test_an_electric_van_keeps_within_its_range(depot):
    depot.hire(f"{FLEET},max_km\nelectric,52,5,08:00,17:00,10\ndiesel,52,5,08:00,17:00,30")
    depot.ingest(f"{ORDERS}far,52.1,5,,5,\nfurther,52.2,5,,5,", date=DAY)
    tasks.schedule(depot.root, DAY)
    assert depot.rows("select request_id, courier_id from schedule_stops") == [("far", "diesel")]
    assert depot.value("select reason from unserved") == "further than any vehicle's max_km"
    with pytest.raises(InputError, match=r"22\.2 km of 10 allowed \(max_km\)"):
        tasks.move(depot.root, DAY, "far", to="electric")


def test_the_break_comes_before_so_much_work(depot):
    depot.hire(f"{FLEET},break_minutes,max_work_minutes\nvan,52,5,06:00,20:00,30,200")
    depot.ingest(ORDERS + "".join(f"o{n},52,5,,60,\n" for n in range(5)), date=DAY)
    tasks.schedule(depot.root, DAY)
    query = 'select stops, (break_start - start)::varchar, ("return" - start)::varchar'
    assert depot.rows(f"{query} from schedule_routes") == [(5, "03:00:00", "05:30:00")]
