"""Run sheets on a phone and on paper, the columns that they show, GPX, and unserved orders."""

import html
import json
import re
import shutil
import subprocess
from dataclasses import replace
from datetime import date, timedelta
from xml.etree import ElementTree

import openpyxl
import polars as pl
import pytest

from rvrp import InputError, tasks
from rvrp.sql import snapshot
from rvrp.tasks.publishing import sheets
from rvrp.tasks.publishing.contacts import is_driver_note
from rvrp.tasks.publishing.gpx import write_gpx
from rvrp.tasks.publishing.links import navigation_link, with_call_links
from rvrp.tasks.publishing.routes import read_routes
from rvrp.tasks.publishing.streets import Legs
from rvrp.tasks.workspace import Settings, open_workspace
from support.orders import said

DAY, STOPS = date(2026, 1, 5), 40
NAME = "Müller & <b>Söhne\x07"
GPX = "{http://www.topografix.com/GPX/1/1}"
COURIERS = """\
courier_id,depot_lat,depot_lon,shift,capacity_kg,capacity_pallets,max_trips
van,52,0,08:00-18:00,1000,30,2
bike,52,0,08:00-18:00,50,0,
"""


def order(n, courier, **cells):
    return {
        "request_id": f"SO-{n:03}",
        "customer_id": f"K{n}",
        "lat": 52 + n / 2000,
        "lon": 0.00001,
        "service_minutes": 3,
        "pinned_to": courier,
        "Margin": "12.34",
        "Invoice total": "987.65",
        "Invoice number": "INV-1",
    } | cells


WIDE = {f"Field {n}": f"text {n}" for n in range(22)} | {"Notes": "w" * 200, "Firma": "M" * 90}
ORDERS = [
    order(1, "bike", demand_kg=12.5, Firma=NAME, Street="Main St 1", City="Greenwich")
    | {"Tel.": "+49 (0)30 123456", "window": "08:00-09:00", "Notes": "ring twice"},
    order(2, "bike", demand_kg=4, service_minutes=None, window="10:00-11:00"),
    order(3, "van", demand_kg=5000, demand_pallets=2, priority=3, Notes="=1+1")
    | {"window": "08:00-09:00|14:00-15:00"},
    *(
        order(n, "van", demand_kg=10.25, demand_pallets=1, pickup_kg=2, **WIDE)
        | {"request_id": f"SO-{n:03}-{'9' * 40}", "window": "07:00-07:30|08:00-17:00"}
        for n in range(10, 10 + STOPS)
    ),
]


@pytest.fixture(scope="module")
def day(_empty, tmp_path_factory):
    """The bike has a plain route, and the van one with every kind of column."""
    depot = _empty.copy(tmp_path_factory.mktemp("sheets") / "depot")
    depot.configure(timezone='"Europe/Berlin"').hire(COURIERS)
    depot.ingest(pl.DataFrame(ORDERS, infer_schema_length=None), date=DAY)
    tasks.schedule(depot.root, DAY)
    return depot


@pytest.fixture(scope="module")
def found(day):
    with snapshot.reading(day.root / "plans.duckdb") as warehouse:
        return read_routes(warehouse, DAY, DAY)


def sheet_of(depot, courier):
    return depot.root / "reports" / "sheets" / f"{DAY}-{courier}.html"


def text_of(depot, courier):
    body = sheet_of(depot, courier).read_text().split("<body>")[1]
    return " ".join(html.unescape(re.sub("<[^>]+>", "", body)).split())


@pytest.mark.slow
def test_a_plain_route_has_its_load_and_each_stop_what_a_driver_needs(day):
    summary = tasks.export(day.root)
    text, page = text_of(day, "bike"), sheet_of(day, "bike").read_text()
    assert "Load before leaving: 16.5 kg." in text
    stop = f"3 min {NAME} K1 Main St 1, Greenwich +49 (0)30 123456 Navigate SO-001 12.5 kg"
    assert f"08:00-09:00 {stop} Notes: ring twice" in text
    assert re.search(r"~\d+ min K2 Navigate SO-002 4 kg", text)
    assert 'href="tel:+4930123456"' in page
    assert 'destination=52.000500,0.000010" target="_blank" rel="noreferrer"' in page
    assert not re.search(r"12\.34|987\.65|INV-1|<b>|Deliver|On board", page)
    assert "Left off the sheets: 'Margin', 'Invoice total', 'Invoice number', " in said(summary)
    loads = re.findall(r"Load[a-z ]*: [\d.]+ kg \+ (\d+) pallets", text_of(day, "van"))
    assert (len(loads), sum(map(int, loads))) == (2, STOPS)


@pytest.mark.slow
def test_the_setting_chooses_the_other_columns_of_sheets_alone(day, monkeypatch):
    monkeypatch.setenv("RVRP_EXPORT__COLUMNS", '["notes", "Margin", "Gate code", "Tel."]')
    summary = tasks.export(day.root)
    assert "SO-001 12.5 kg Notes: ring twice Margin: 12.34 2 " in text_of(day, "bike")
    assert re.search("names 'Gate code', which .* They have .*'Invoice total'", said(summary))
    assert "Left off the sheets: 'Invoice total'" in said(summary)
    monkeypatch.setenv("RVRP_EXPORT__COLUMNS", "[]")
    monkeypatch.setenv("RVRP_EXPORT__NOTES", "false")
    assert "'Notes'" in said(tasks.export(day.root))
    assert "Main St 1, Greenwich +49 (0)30 123456 Navigate SO-001 12.5 kg 2 " in text_of(
        day, "bike"
    )
    tasks.export(day.root, format="parquet", out=(path := day.root / "all.parquet"))
    assert {"Margin", "Invoice total", "Notes"} < set(pl.read_parquet(path).columns)
    monkeypatch.setenv("RVRP_EXPORT__COLUMNS", "Notes")
    with pytest.raises(InputError, match=r"export\.columns is 'Notes', but it should be a list"):
        tasks.export(day.root)


@pytest.mark.slow
def test_the_night_says_what_it_leaves_out(day, tmp_path):
    workspace = open_workspace(day.copy(tmp_path / "depot").root)
    assert "Left off the sheets: 'Margin'" in said(sheets.renew_sheets(workspace, DAY, DAY))


def test_sheets_fit_a_phone_and_a4_and_fetch_nothing(day, found, page, monkeypatch):
    monkeypatch.setenv("RVRP_EXPORT__COLUMNS", json.dumps(list(WIDE)))
    page.set_content(sheets.in_one_page(open_workspace(day.root), found))
    assert "Left off the sheets: 'Margin'" in page.inner_text("aside")
    beyond = """() => [...document.querySelectorAll("body *")].filter(e =>
        e.getBoundingClientRect().right > innerWidth || e.scrollWidth > e.clientWidth + 1
        && e.matches("td")).length"""
    for media, width in (("screen", 320), ("screen", 390), ("screen", 861), ("print", 718)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(beyond) == 0, (media, width)
        assert page.locator(".customer").last.bounding_box()["width"] > 130
    assert (page.locator("script, b").count(), page.problems) == (0, [])
    if not shutil.which("pdftotext"):
        pytest.skip("no pdftotext on the path")
    pdf = page.pdf(prefer_css_page_size=True)
    text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=pdf).decode()
    bike, *van = text.split("\f")[:-1]
    assert "Margin" not in text
    assert "bike, Monday" in bike
    assert "van, Monday" not in bike
    for printed in van:
        assert re.search("Stop +Time +Window.*van, Monday", printed, re.DOTALL)
        assert printed.count("SO-0") == printed.count("text 21") > 0
    assert text.count("text 21") == STOPS


@pytest.mark.slow
def test_unserved_orders_have_their_details_as_they_were_scheduled(day, tmp_path):
    depot = day.copy(tmp_path / "depot")
    depot.ingest(pl.DataFrame([ORDERS[2] | {"demand_kg": 6000}, order(4, "van")]), date=DAY)
    tasks.export(depot.root, format="xlsx", out=(path := tmp_path / "day.xlsx"))
    sheet = openpyxl.load_workbook(path)["Unserved"]
    names, *rows = sheet.values
    assert names[:7] == ("date", "request_id", "customer_id", "reason", "lat", "lon", "short_of")
    heavy, later = (dict(zip(names, row, strict=True)) for row in rows)
    details = {"latest": "09:00", "further_windows": "14:00-15:00", "service_minutes": 3}
    details |= {"demand": 5000, "demand_pallets": 2, "load_kind": "kg", "priority": 3}
    assert heavy.items() >= (details | {"Margin": "12.34", "Notes": "=1+1"}).items()
    assert (later["request_id"], later["pinned_to"]) == ("SO-004", "van")
    assert "f" not in {cell.data_type for row in sheet for cell in row}


def tags(element):
    return [child.tag.removeprefix(GPX) for child in element]


@pytest.mark.slow
def test_gpx_has_a_route_for_each_courier_and_is_covered_by_forget(day, tmp_path):
    depot = day.copy(tmp_path / "depot")
    assert "Replaced 1 control character" in said(tasks.export(depot.root, format="gpx"))
    gpx = ElementTree.parse(path := depot.root / "reports" / f"routes-{DAY}.gpx").getroot()
    assert tags(gpx) == ["rte", "rte"]
    bike, van = ([name.text for name in route.iter(f"{GPX}name")] for route in gpx)
    assert bike == [f"bike, {DAY}", "Depot", "1. Müller & <b>Söhne ", "2. K2", "Depot"]
    assert (len(van), van.count("Reload for trip 2")) == (STOPS + 4, 1)
    stop = gpx[0][2]
    assert tags(stop) == ["time", "name", "desc"]
    assert stop.attrib == {"lat": "52.000500", "lon": "0.000010"}
    start = depot.value("select service_start from schedule_stops where customer_id = 'K1'")
    assert stop[0].text == f"{start - timedelta(hours=1):%Y-%m-%dT%H:%M:%S}Z"  # Berlin in winter
    tasks.forget(depot.root, "K1", yes=True)
    assert not re.search("Müller|Main St|123456|52.000500", path.read_text())
    assert "want of coordinates: 1 stop (erased-" in said(tasks.export(depot.root, format="gpx"))


@pytest.mark.slow
@pytest.mark.parametrize("is_real", [True, False])
def test_gpx_has_tracks_where_the_streets_are_known(found, tmp_path, is_real):
    street = pl.DataFrame({"leg": [0], "lons": [[0.0, 180, 0]], "lats": [[52.0, 52.1, 52.0005]]})
    legs = Legs({(DAY, "bike"): street}, *[] if is_real else ["are synthetic"])
    with (path := tmp_path / "day.gpx").open("wb") as file:
        write_gpx(replace(found, legs=legs), Settings(), file)
    gpx = ElementTree.parse(path).getroot()
    assert (tags(gpx), tags(gpx[3])) == (["metadata", "rte", "rte", "trk"], ["name", "trkseg"])
    assert gpx[3][1][1].attrib == {"lat": "52.100000", "lon": "-180.000000"}
    assert ("ODbL" in gpx[0][0].text, "copyright" in tags(gpx[0])) == (is_real, is_real)


NOTES = """Notes|note|Delivery instructions|driver_notes|Notes for the driver|Driver comment|\
Special instructions|Lieferhinweis|Hinweis für den Fahrer|Opmerking chauffeur|Notes 2|\
Instructions de livraison|Notas de entrega"""
NOT_NOTES = """Internal notes|Notes (internal)|Remark|Comments|Credit note|Credit status|Driver|\
Office notes|Sales notes|Interne Notiz|Bemerkung|Delivery cost|Notes about the driver"""


def test_only_a_note_for_the_driver_is_one():
    assert [h for h in NOTES.split("|") if not is_driver_note(h)] == []
    assert [h for h in NOT_NOTES.split("|") if is_driver_note(h)] == []


def test_sheets_of_namesakes_have_files_of_their_own_and_no_invented_key(depot):
    depot.hire("courier_id,lat,lon,shift\nAB,52,0,08:00-17:00\nab,52,0,08:00-17:00\n")
    depot.ingest('lat,lon,Name,Notes,Credit\n52.01,0,Ann,"ring;=1+1; @x\n+2",blocked\n', date=DAY)
    tasks.schedule(depot.root, DAY)
    assert "Left off the sheets: 'Credit'. " in said(tasks.export(depot.root))
    pages = {p.name.lower(): p.read_text() for p in depot.root.glob("reports/sheets/*")}
    assert len(pages) == 2
    body = "".join(page.split("<body>")[1] for page in pages.values())
    assert (body.count("Ann"), re.findall("blocked|#1|Request|>52.01", body)) == (1, [])
    tasks.export(depot.root, format="gpx", out=(path := depot.root / "day.gpx"))
    assert "#1" not in path.read_text()
    tasks.export(depot.root, format="csv", out=(path := depot.root / "day.csv"))
    assert "ring;'=1+1; '@x\n'+2" in path.read_text()


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("+49 (0)30 1234-567", "+49301234567"),
        ("0049 (0) 30/1234567", "+49301234567"),
        ("+39 (02) 12345678", "+390212345678"),
        ("06 12345678 06 87654321", "0612345678 0687654321"),
        ("030 123456 0171 7654321", "030123456 01717654321"),
        ("+31 20 1234567 06 12345678", "+31201234567 0612345678"),
        ("555 123 4567 555 765 4321", "5551234567 5557654321"),
        ("(+31) 6 12345678", "+31612345678"),
        ("(555) 123-4567 ext. 12", "5551234567,12"),
        ("555.123.4567x8; 555 765 4321", "5551234567,8 5557654321"),
        ("030/123456 / 0171/7654321", "030123456 01717654321"),
        ("+33 6 12 34 56 78 +49 30 1234 - 12", "+33612345678 +4930123412"),
        ("+49 33203/12345", "+493320312345"),
        ("0301234567/68", "0301234567"),
        ("0612345678 - 0687654321", "0612345678 0687654321"),
        ("0612345678 0687654321", "0612345678 0687654321"),
        ("Tom 06 12 34 56 78, Fax: 01 23 45 67 89", "0612345678"),
        ("0612345678 (8-12h)", "0612345678"),
        ("612345678.0", "612345678"),
        ('"><b>*21*0123456#', "0123456"),
        ("4.917123456E+11", ""),
        ("1234567890123456", ""),
        ("after 12:30", ""),
    ],
)
def test_numbers_are_made_fit_to_dial_and_their_text_is_kept(text, numbers):
    pieces = with_call_links(text)
    assert [link for _, link in pieces if link] == [f"tel:{n}" for n in numbers.split()]
    assert "".join(piece for piece, _ in pieces) == text


def test_a_stop_without_coordinates_is_navigated_to_by_its_address():
    assert navigation_link(None, None, "A&B #1/ü").endswith("destination=A%26B%20%231%2F%C3%BC")
    assert navigation_link(None, None) is None
