"""Routes and sheets that the day has overtaken."""

import re
from datetime import UTC, datetime

import duckdb
import pytest

from rvrp import MissingError, tasks
from support.nights import night, sheets
from support.orders import DAY, HEADER, NEXT_DAY, A, on, result, said

pytestmark = pytest.mark.slow

COLUMNS = "courier_id,lat,lon,shift,capacity,weekdays,days_off\n"
IDA, BO = (f"{name},52.3,4.9,08:00-17:00,6,Mon-Fri,\n" for name in ("ida", "bo"))
OUTDATED = "select date from daily_kpis where is_outdated"


@pytest.mark.parametrize(
    "ida",
    [
        "",
        IDA.replace("Fri,", f"Fri,{DAY}"),
        IDA.replace("Mon-Fri", "Wed"),
        IDA.replace("08:00", "10:00"),
        IDA.replace("17:00", "08:20"),
        IDA.replace(",6,", ",5,"),
    ],
)
def test_a_route_that_its_courier_cannot_drive_outdates_the_day(routed, ida):
    assert f"cannot be driven: ida on {DAY}" in said(routed.hire(COLUMNS + ida + BO))
    assert routed.column(OUTDATED) == [DAY]
    tasks.schedule(routed.root, DAY, keep=True)
    assert routed.column(OUTDATED) == []


@pytest.mark.parametrize(
    ("column", "fits", "does_not"),
    [("max_stops", 3, 2), ("max_trips", 2, 1), ("max_duty_minutes", 500, 5), ("capacity_m3", 4, 3)],
)
def test_a_route_of_several_trips_goes_by_its_peak_and_its_limits(routed, column, fits, does_not):
    with duckdb.connect(routed.root / ".rvrp/working.duckdb") as connection:
        connection.execute(
            "update store.schedule_routes "
            "set load = 12, trips = 2, peak_loads = map {'': 6, 'm3': 4}"
        )
    fleet = "courier_id,lat,lon,shift,capacity,weekdays,"
    fleet += "max_trips,max_stops,max_duty_minutes,capacity_m3"
    saturday = "ida,52.3,4.9,08:00-09:00,1,Sat,1,1,1,1"
    for value, outdated in ((fits, []), (does_not, [DAY])):
        limits = dict.fromkeys(fleet.split(",")[6:], "") | {"max_trips": "2", column: str(value)}
        routed.hire(
            f"{fleet}\nida,52.3,4.9,08:00-17:00,6,Mon-Fri,{','.join(limits.values())}\n{saturday}"
        )
        assert routed.column(OUTDATED) == outdated


def test_a_further_courier_or_one_who_leaves_later_outdates_nothing(routed):
    assert routed.hire(COLUMNS + IDA + BO).warnings == []
    routed.ingest(HEADER + on(NEXT_DAY, A).replace("SO", "TO"))
    tasks.schedule(routed.root, NEXT_DAY)
    routed.ingest(result(NEXT_DAY, "TO1", "served_at"))
    routed.hire(COLUMNS + BO.replace("bo", "cy"))
    assert routed.column(OUTDATED) == []


@pytest.mark.parametrize("folder", ["reports/sheets", "print"])
def test_sheets_are_marked_dated_and_removed(routed, folder):
    def export():
        return tasks.export(
            routed.root, DAY, out=routed.root / folder if folder == "print" else None
        )

    before = datetime.now(UTC).replace(microsecond=0)
    assert export().warnings == []
    (page,) = sheets(routed, folder).values()
    made = datetime.fromisoformat(re.search(r"Made (.*) UTC", page)[1]).replace(tzinfo=UTC)
    assert (before <= made <= datetime.now(UTC), "OUTDATED" in page) == (True, False)
    mine = routed.write(f"{folder}/{DAY}-ida copy.html", page).name

    routed.hire(COLUMNS + BO)
    assert "outdated" in export().warnings[0]
    assert "outdated" in tasks.export(routed.root, format="csv").warnings[0]
    assert "OUTDATED" in sheets(routed, folder)[f"{DAY}-ida.html"]

    assert f"Removed 1 obsolete sheet: {DAY}-ida.html" in said(tasks.schedule(routed.root, DAY))
    assert set(sheets(routed, folder)) == {f"{DAY}-bo.html", mine}

    assert "Removed 1 obsolete sheet" in said(tasks.cancel(routed.root, DAY, all=True))
    with pytest.raises(MissingError, match="no routes to export"):
        export()
    assert set(sheets(routed, folder)) == {mine}


@pytest.mark.usefixtures("no_replan")
def test_the_night_writes_the_sheets_of_the_fleet_in_its_inbox(routed):
    night(routed, DAY, DAY)
    assert [*sheets(routed)] == [f"{DAY}-ida.html"]
    routed.write("inbox/drivers.csv", COLUMNS + BO)
    night(routed, DAY, DAY)
    assert [(name, "SO1" in page) for name, page in sheets(routed).items()] == [
        (f"{DAY}-bo.html", True)
    ]


@pytest.mark.parametrize(
    ("others", "order", "short_of"),
    [
        ("", "6,10,", "load"),
        ("", "1,300,", "time"),
        ("bo,52.3,4.9,08:00-17:00,9,\n", "6,10,cold", "skill"),
        ("bo,52.3,4.9,08:00-17:00,1,\n", "6,10,cold", "load"),
        ("bo,52.3,4.9,08:00-09:00,9,\n", "1,300,cold", "time"),
    ],
)
def test_what_was_short(depot, others, order, short_of):
    depot.hire(
        "courier_id,lat,lon,shift,capacity,skills\nida,52.3,4.9,08:00-17:00,9,cold\n" + others
    )
    rows = f"a,52.31,4.9,{order}\nb,52.31,4.9,{order}\nheavy,52.31,4.9,99,1,\n"
    depot.ingest("request_id,lat,lon,demand,service_minutes,skills\n" + rows, date=DAY)
    tasks.schedule(depot.root, DAY)
    assert depot.rows("select reason, short_of from unserved order by all") == [
        ("crowded out by others", short_of),
        ("heavier than any vehicle", None),
    ]


def test_streets_come_with_word_of_what_works(routed):
    assert "http.server" in tasks.report(routed.root, streets=True).warnings[0]
    routed.configure(report__tiles_url='"http://127.0.0.1/{z}/{x}/{y}.png"')
    assert tasks.report(routed.root, streets=True).warnings == []
