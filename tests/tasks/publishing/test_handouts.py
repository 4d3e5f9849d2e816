"""The report in a real browser, and the exports."""

import csv
import io
import json

import openpyxl
import polars as pl
import pytest
from matplotlib.image import imsave

from rvrp import MissingError, tasks
from support.depot import COURIERS, FRIDAY, FUTURE, MONDAY
from support.web import web_server

SCRIPT = "</script><img src=x onerror=alert(1)><b>"
FORMULA = "=SUM(A1)"


@pytest.fixture(scope="module")
def routed(_planned, tmp_path_factory):
    depot = _planned.copy(tmp_path_factory.mktemp("routed") / "depot")
    depot.hire(COURIERS.with_columns(courier_id=pl.Series(["../K01", "K02", SCRIPT]), capacity=15))
    odd = FUTURE.tail(3).with_columns(
        request_id=pl.Series(["odd", "heavy", "bad"]),
        customer_id=pl.lit(SCRIPT),
        demand=pl.Series(["1", "99", SCRIPT]),
    )
    rows = pl.concat([FUTURE.with_columns(demand=pl.lit("1")), odd])
    depot.ingest(rows.with_columns(Notes=pl.lit(FORMULA), Arrival=pl.lit("ring twice")))
    tasks.schedule(depot.root, MONDAY, FRIDAY)
    return depot


def test_the_sheet_and_the_report_give_the_same_minute_to_leave(depot, page):
    depot.configure(schedule__departure='"flexible"').hire(COURIERS.head(1))
    place = {"lat": COURIERS["depot_lat"][0] + 0.01, "lon": COURIERS["depot_lon"][0]}
    orders = pl.DataFrame(
        {"date": [MONDAY, FRIDAY], "customer_id": "a", "earliest": "14:00:15", **place}
    )
    depot.ingest(orders)
    tasks.plan(depot.root, FRIDAY)
    tasks.schedule(depot.root, FRIDAY)
    tasks.export(depot.root, FRIDAY)
    tasks.report(depot.root)
    # 1.112 km at 15 km/h take 4 minutes and 27 seconds.
    assert depot.value("select strftime(start, '%H:%M:%S') from schedule_routes") == "13:55:48"
    assert "Leave at 13:55," in next(depot.root.rglob(f"{FRIDAY}-*.html")).read_text()
    page.goto((depot.root / "reports" / "report.html").as_uri())
    page.select_option("#day", label=str(FRIDAY))
    assert page.inner_text("#routes tr:last-child").split("\t")[2] == "13:55"


def test_the_report_works_offline_and_keeps_text_as_text(routed, page):
    tasks.report(routed.root)
    page.goto((routed.root / "reports" / "report.html").as_uri())
    points = page.locator("#map .point")
    marks = 3 * 3 + 1  # each route's two ends and its depot, and the unserved request
    page.wait_for_selector("#map .point")
    assert points.count() == 37 + marks
    assert (
        page.inner_text("#unserved tr:last-child")
        == f"heavy\t{SCRIPT}\theavier than any vehicle\t99"
    )
    assert SCRIPT in page.inner_text("#rejected")
    assert "typical" in page.inner_text("#needs")
    assert page.locator("#trend .point").count() == 18

    page.select_option("#day", label=str(MONDAY))
    page.select_option("#courier", label=SCRIPT)
    stops = routed.value(
        f"select stops from schedule_routes where date = '{MONDAY}' and courier_id like '<%'"
    )
    assert points.count() == stops + 3
    assert page.locator("#timeline .ytick").count() == stops
    page.select_option("#day", label="Master plan")
    assert page.locator("#timeline").is_hidden()
    assert page.locator("img, b").count() == 0
    assert page.problems == []


def test_streets_are_loaded_only_when_asked_for(routed, page, monkeypatch):
    tile = io.BytesIO()
    imsave(tile, [[0, 1]], format="png")
    with web_server(lambda path: (200, tile.getvalue())) as (url, received):
        monkeypatch.setenv("RVRP_REPORT__TILES_URL", url + "/{z}/{x}/{y}.png")
        tasks.report(routed.root, routed.root / "streets.html", streets=True)
        with page.expect_response(lambda response: response.url.startswith(url)):
            page.goto((routed.root / "streets.html").as_uri())
    tiles = [[int(n) for n in path[1:-4].split("/")] for path, _ in received]
    assert pytest.approx([tiles[0][i] / 2 ** tiles[0][0] for i in (1, 2)], abs=0.002) == [
        0.15514,
        0.37566,
    ]


def test_an_empty_workspace_has_a_report_but_nothing_to_export(depot, page):
    tasks.report(depot.root)
    page.goto((depot.root / "reports" / "report.html").as_uri())
    assert "no plan yet" in page.inner_text("main")
    assert page.problems == []
    with pytest.raises(MissingError, match="rvrp schedule"):
        tasks.export(depot.root)


def exported(routed, form):
    tasks.export(routed.root, FRIDAY, format=form)
    return routed.root / "reports" / f"routes-{FRIDAY}.{form}"


def test_run_sheets_stay_in_their_folder_and_carry_the_users_columns(routed, page):
    routed.configure(export__columns='["Arrival"]')
    tasks.export(routed.root, out=routed.root / "sheets")
    sheets = sorted((routed.root / "sheets").iterdir())
    assert len(sheets) == 3
    text = ""
    for sheet in sheets:
        page.goto(sheet.as_uri())
        text += page.inner_text("body")
    assert (text.count(FORMULA), text.count("ring twice"), text.count(SCRIPT)) == (37, 37, 2)


def test_spreadsheets_hold_no_formula(routed):
    book = openpyxl.load_workbook(exported(routed, "xlsx"))
    assert {cell.data_type for row in book["Stops"] for cell in row if cell.value == FORMULA} == {
        "s"
    }
    assert (book["Stops"].max_row, book["Unserved"].max_row) == (38, 2)
    rows = list(csv.DictReader(exported(routed, "csv").read_text("utf-8-sig").splitlines()))
    assert {(row["Notes"], row["Arrival (file)"]) for row in rows} == {
        (f"'{FORMULA}", "ring twice")
    }
    assert float(rows[0]["lon"]) < 0


def test_parquet_and_geojson_are_exact(routed):
    stops = pl.read_parquet(exported(routed, "parquet"))
    assert stops["Notes"].to_list() == [FORMULA] * 37
    features = json.loads(exported(routed, "geojson").read_text())["features"]
    assert features[0]["geometry"]["coordinates"] == [stops["lon"][0], stops["lat"][0]]
    assert sum(len(f["geometry"]["coordinates"]) - 2 for f in features[37:]) == 37
