"""What a file in the inbox is, and which day it is for."""

from datetime import timedelta

import pytest

from rvrp import MissingError
from rvrp.tasks.ingestion.file_kind import recognise
from rvrp.tasks.ingestion.reading.table import read_tables
from rvrp.tasks.workspace import Settings, Workspace
from support.files import workbook
from support.nights import at, drop, night, posts
from support.orders import DAY, NEXT_DAY, ids

pytestmark = pytest.mark.usefixtures("no_replan")

THURSDAY = NEXT_DAY + timedelta(1)


def undated(name):
    return f"request_id,customer_id,lat,lon\n{name},shop,52.31,4.9\n"


def kind_of(path):
    workspace = Workspace(path.parent, Settings())
    return recognise(read_tables(path, workspace.settings.ingest), workspace, {"ida"})


def two_evenings(depot):
    drop(depot, "a.csv", undated("wed"), at(DAY, 18))
    drop(depot, "b.csv", undated("thu"), at(NEXT_DAY, 18))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("evening", "asked"),
    [(DAY, None), (NEXT_DAY, None), (NEXT_DAY, NEXT_DAY), (NEXT_DAY, THURSDAY)],
)
def test_two_evenings_files_keep_their_own_days_whichever_run_comes_first(routed, evening, asked):
    two_evenings(routed)
    night(routed, evening, asked)
    assert (ids(routed, NEXT_DAY), ids(routed, THURSDAY)) == (["wed"], ["thu"])


def test_a_day_that_is_asked_for_takes_only_the_latest_evenings_files(routed, hook):
    two_evenings(routed)
    night(routed, NEXT_DAY, far := DAY + timedelta(14))
    assert ids(routed, far) == ["thu"]
    assert "a.csv was held back" in posts(hook)[0]["error"]
    assert (routed.root / "inbox/refused/a.csv").read_text() == undated("wed")


@pytest.mark.slow
def test_a_late_file_goes_to_the_day_that_lacked_it(routed, hook):
    drop(routed, "usual.csv", undated("tue"), at(DAY - timedelta(1), 18))
    night(routed, DAY - timedelta(1))
    with pytest.raises(MissingError):
        night(routed, DAY)
    drop(routed, "late.csv", undated("wed"), at(DAY, 23))
    drop(routed, "usual.csv", undated("thu"), at(NEXT_DAY, 18))
    night(routed, NEXT_DAY)
    assert (ids(routed, NEXT_DAY), ids(routed, THURSDAY)) == (["wed"], ["thu"])
    assert f"late.csv was for {NEXT_DAY}" in posts(hook)[-1]["error"]


@pytest.mark.slow
@pytest.mark.parametrize(("usual_hour", "orders"), [(18, ["thu"]), (5, ["early", "thu"])])
def test_a_file_before_dawn_is_held_back_unless_files_come_then(routed, usual_hour, orders):
    drop(routed, "usual.csv", undated("wed"), at(DAY, usual_hour))
    night(routed, DAY)
    drop(routed, "early.csv", undated("early"), at(NEXT_DAY, 5))
    drop(routed, "usual.csv", undated("thu"), at(NEXT_DAY, 18))
    problems = "".join(night(routed, NEXT_DAY).problems)
    assert (ids(routed, NEXT_DAY), ids(routed, THURSDAY)) == (["wed"], orders)
    assert ("early.csv was held back" in problems) == ("early" not in orders)


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("x.csv", "courier_id,lat,lon,shift\nida,52,4,08:00-17:00", "couriers"),
        ("x.csv", "Fahrer;Breite;Länge;Schichtbeginn;Schichtende\nbo;52;4;08:00;17:00", "couriers"),
        ("x.csv", "id,lat,lon,start,end,capacity\nida,52,4,08:00,17:00,9", "couriers"),
        ("x.csv", "driver,lat,lon,start,end\nbo,52,4,8:00,9:00\ncy,52,4,8:00,9:00", "couriers"),
        ("x.csv", "courier_id,depot_lat,depot_lon\nbo,52,4", "couriers"),
        ("couriers.csv", "id,lat,lon,start,end\nbo,52,4,08:00,17:00", "couriers"),
        ("couriers-orders.csv", "date,order,lat,lon\n2026-01-05,1,52,4", "dated"),
        ("x.csv", "id,lat,lon,start,end\n1,52,4,08:00,17:00", "undated"),
        ("x.csv", "driver,lat,lon,start,end\nida,52,4,8:00,9:00\nida,53,4,8:00,9:00", "undated"),
        ("x.csv", "order,driver,shift,depot,lat,lon\n1,ida,08:00-17:00,north,52,4", "undated"),
        ("x.csv", "date,order,lat,lon\n", "no orders"),
        (
            "x.csv",
            "id,lat,lon,start,end,weekdays\nbo,52,4,8,17,Mon-Fri\nbo,52,4,8,12,Sat",
            "couriers",
        ),
        ("x.csv", "date,courier_id,shift\n2026-01-05,ida,8-12\n2026-01-06,ida,8-13", "couriers"),
        ("Kunden.csv", "Kundennummer,Name,lat,lon\n7,Fern,52,4", "customers"),
        ("x.csv", "customer,address,opening_hours\n7,1 Quay,Mo-Fr 8-12", "customers"),
        ("x.csv", "customer,address,opening_hours\n7,1 Quay,8-12", "undated"),
        ("customer-orders.csv", "customer,lat,lon\n7,52,4", "undated"),
        ("x.csv", "depot_id,lat,lon\nnorth,52,4", "depots"),
    ],
)
def test_a_fleet_is_known_by_its_columns(tmp_path, name, text, kind):
    (tmp_path / name).write_text(text)
    assert kind_of(tmp_path / name) == kind


def test_in_a_workbook_of_both_the_orders_count(tmp_path):
    orders = [["lat", "lon", "earliest", "latest", "demand"], [52, 4, "8:00", "9:00", 1]]
    drivers = [["courier_id", "depot_lat", "depot_lon", "shift"], ["ida", 52, 4, "8:00-17:00"]]
    (tmp_path / "x.xlsx").write_bytes(workbook(orders=orders, drivers=drivers))
    assert kind_of(tmp_path / "x.xlsx") == "undated"
