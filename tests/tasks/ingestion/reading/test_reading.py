"""Files as people really save them."""

import csv
import gzip
import io
import json
from datetime import date, datetime, time, timedelta

import openpyxl
import polars as pl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from rvrp import InputError, tasks
from rvrp.tasks.ingestion.reading import limits
from rvrp.tasks.ingestion.schemas import COURIERS
from support.files import one_column, workbook
from support.findings import answers, refused

CLEAN = (
    "date,request_id,customer_id,lat,lon,earliest,latest,service_minutes,demand\n"
    "2026-01-05,007,Café,52.371,4.895,09:00,12:00,4.5,1250\n"
    "2026-01-15,1E5,NA,52.36,4.9,,24:00,10,2.5\n"
    "2026-01-15,123,123,52.35,4.91,13:30,,0.5,0\n"
)
ROWS = [
    (date(2026, 1, 5), "007", "Café", 52.371, 4.895, 540, 720, 4.5, 1250),
    (date(2026, 1, 15), "1E5", "NA", 52.36, 4.9, None, 1440, 10, 2.5),
    (date(2026, 1, 15), "123", "123", 52.35, 4.91, 810, None, 0.5, 0),
]
HEADER, *LINES = CLEAN.splitlines()
GERMAN = CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250")


SHEET = [
    [],
    [None, "Orders for January"],
    [None, *HEADER.split(",")],
    [
        None,
        datetime(2026, 1, 5),
        "007",
        "Café",
        52.371,
        4.895,
        time(9),
        time(12),
        time(0, 4, 30),
        1250,
    ],
    [],
    [None, date(2026, 1, 15), "1E5", "NA", 52.36, 4.9, None, timedelta(hours=24), 10, 2.5],
    [None, "15.1.2026", 123, 123.0, 52.35, "4,91", 0.5625, None, timedelta(seconds=30), 0],
    [None, "Total", *[None] * 7, 1252.5],
]


def as_xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, styles = (
        book.add_sheet("Orders"),
        {date: "DD.MM.YYYY", datetime: "DD.MM.YYYY", time: "h:mm:ss", timedelta: "[h]:mm:ss"},
    )
    for row, cells in enumerate(SHEET):
        for column, cell in enumerate(cells):
            style = xlwt.easyxf(num_format_str=styles.get(type(cell), "General"))
            sheet.write(
                row, column, cell / timedelta(1) if isinstance(cell, timedelta) else cell, style
            )
    book.save(file)
    return file.getvalue()


def as_parquet():
    file = io.BytesIO()
    pl.read_csv(
        CLEAN.encode(), schema_overrides={"request_id": pl.String, "date": pl.Date}
    ).write_parquet(file)
    return file.getvalue()


SAVED = {
    "utf8_with_bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16_without_bom": CLEAN.encode("utf-16-le"),
    "windows_1252_with_crlf": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old_mac_line_ends": CLEAN.replace("\n", "\r"),
    "decomposed_accent": CLEAN.replace("é", "e\u0301"),
    "stray_nul": CLEAN.replace("Café", "Café\0"),
    "gzip": gzip.compress(CLEAN.encode()),
    "semicolons_and_decimal_commas": GERMAN,
    "sep_line": "sep=;\n" + GERMAN,
    "quoted_thousands": CLEAN.replace("1250", '"1,250"'),
    "title_and_totals": "Orders, January\n\n" + CLEAN + ",,,\nTotal,,,,,,,15,1252.5\n",
    "padded_with_empty_columns": "".join(
        f", {line.replace(',', ' , ')} ,,\n" for line in CLEAN.splitlines()
    ),
    "other_headers": "\n".join(
        [
            "Delivery Date,Order ID,CUSTOMER,Latitude,"
            "lng,time_window_start,TW End,Service Time (min),weight",
            *LINES,
        ]
    ),
    "json_lines": "\n".join(json.dumps(row) for row in csv.DictReader(CLEAN.splitlines())),
    "parquet": as_parquet(),
    "old_workbook": as_xls(),
    "workbook": workbook(Notes=[["Read me"]], Orders=SHEET),
}


@pytest.mark.parametrize("name", SAVED)
def test_an_ordinary_file_reads_as_the_clean_one(read, name):
    batch = read(SAVED[name])
    assert batch.rejected.rows() == []
    assert batch.accepted.select(HEADER.split(",")).rows() == ROWS


def test_one_far_cell_in_a_workbook_is_refused_before_it_fills_the_memory(read):
    book, file = openpyxl.load_workbook(io.BytesIO(SAVED["workbook"])), io.BytesIO()
    book["Orders"]["DZ1000000"] = "x"
    book.save(file)
    with refused("limit"):
        read(file.getvalue())


def test_lines_are_the_files_own(read):
    assert read(SAVED["workbook"]).accepted["line"].to_list() == [4, 6, 7]
    batch = read('lat,lon,note\n52,4,"two\nlines"\n\n52,5,x\n52,6,stray,comma\n52,7,y\n52,8')
    assert batch.accepted["line"].to_list() == [2, 5, 7]
    assert batch.rejected["line"].to_list() == [6, 8]


JANUARY_5 = date(2026, 1, 5)


@pytest.mark.parametrize(
    ("header", "cells", "column", "value"),
    [
        (
            "date",
            ["5.1.2026", "5 Jan 2026", "January 5th, 2026", "05-Jan-26", "Mon 5.1.26"],
            "date",
            JANUARY_5,
        ),
        ("date", ["2026/1/5", "20260105", "46027", "2026-01-05T06:13:55.000Z"], "date", JANUARY_5),
        (
            "earliest",
            ["9:30", "9h30", "9:30 AM", "9.30", "9:30:0", "2026-01-05 09:30"],
            "earliest",
            570,
        ),
        ("earliest", ["9 PM", "21h", "21", "0.875", "21:00-23:00"], "earliest", 1260),
        ("latest", ["24:00", "00:00", "12 AM", "2026-01-06T00:00"], "latest", 1440),
        ("Time window", ["09:00-12:00", "9 am to 12 pm", "9h \u2013 12h"], "latest", 720),
        ("service_minutes", ["4.5", "4,5", "0:04:30", "270 s", "4.5 min"], "service_minutes", 4.5),
        ("Service (seconds)", ["270"], "service_minutes", 4.5),
        ("demand", ["1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345E3"], "demand", 1234.5),
        ("demand", ["1 000,001", "1'000.001", "\uff11000.001"], "demand", 1000.001),
        ("demand", ["N/A", "-"], "demand", None),
    ],
)
def test_spellings_of_one_value(read, header, cells, column, value):
    assert one_column(read, header, cells).accepted[column].to_list() == [value] * len(cells)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("earliest", c) for c in ("9.5", "25:00", "2026-01-09 09:00")]
    + [("window", "9-5"), ("window", "9:00"), ("service_minutes", "4:30"), ("demand", "1,2,3")],
)
def test_a_cell_that_could_be_misread_is_rejected(read, header, cell):
    assert one_column(read, header, ["", cell, ""]).rejected["line"].to_list() == [3]


@pytest.mark.parametrize(
    ("proof", "value"), [("25/1/2026", JANUARY_5), ("1/25/2026", date(2026, 5, 1))]
)
def test_one_row_decides_the_date_order_of_all(read, proof, value):
    assert one_column(read, "date", ["5/1/2026", proof]).accepted["date"][0] == value


@pytest.mark.parametrize(
    ("header", "cell", "setting", "choice", "column", "value"),
    [
        ("date", "5/1/2026", "date_order", "day-first", "date", JANUARY_5),
        ("demand", "1.234", "decimal", ",", "demand", 1234),
        ("earliest", "540", "time_unit", "minutes", "earliest", 540),
        ("service time", "270", "service_unit", "seconds", "service_minutes", 4.5),
    ],
)
def test_a_true_ambiguity_names_the_setting_that_settles_it(
    read, header, cell, setting, choice, column, value
):
    with refused(setting, line=2) as raised:
        one_column(read, header, [cell])
    assert {setting: choice} in answers(raised.value.finding)
    assert one_column(read, header, [cell], **{setting: choice}).accepted[column][0] == value


def test_a_timestamp_with_an_offset_is_put_on_the_operations_clock(read):
    batch = one_column(read, "date", ["2026-01-04T23:30:00Z"], timezone="Europe/Amsterdam")
    assert batch.accepted["date"][0] == JANUARY_5


def test_two_likely_sheets_need_a_choice(read):
    book = workbook(Monday=SHEET[:4], Thursday=SHEET)
    with refused("which_sheet") as raised:
        read(book)
    assert answers(raised.value.finding) == [{"sheet": "Monday"}, {"sheet": "Thursday"}]
    assert read(book, sheet="thursday").accepted.height == 3


def test_an_excel_error_is_not_an_empty_cell(read):
    rows = [["lat", "lon", "demand"], [52, 4, 1], [52, 5, "#REF!"], [52, 6, 3]]
    assert read(workbook(Orders=rows)).rejected["line"].to_list() == [3]


def test_couriers_go_through_the_same_reader(read):
    batch = read("Driver;Latitude;Longitude;Shift\n007;52,3;4,9;8:00 - 16:30\n", COURIERS)
    assert batch.accepted["courier_id", "depot_lat", "depot_lon", "shift_start", "shift_end"].row(
        0
    ) == ("007", 52.3, 4.9, 480, 990)


@pytest.mark.parametrize(
    ("content", "code", "line"),
    [
        ("", "empty", None),
        (HEADER, "empty", None),
        (CLEAN.replace("Café", '"Café'), "open_quote", 2),
        ("lat,latitude (deg),x,lng,LNG\n1,2,3,4,5", "which_column", None),
        (b"SQLite format 3\0\x10\0\x01\x01", "database", None),
        (b"Another format\0\x10\0\x01\x01", "not_text", None),
        (gzip.compress(CLEAN.encode())[:-9], "damaged", None),
        ('{"lat": 1}\n{"lat": ', "damaged", 2),
    ],
)
def test_a_damaged_file_is_named(read, content, code, line):
    with refused(code, line):
        read(content)


def test_text_that_is_not_unicode_shows_a_cell_as_it_was_read(read):
    content = "lat,lon,name\n52,4,Piekarnia Łódź".encode("cp1250")
    for encoding, name in (("Windows-1252", "Piekarnia £ódŸ"), ("Windows-1250", "Piekarnia Łódź")):
        batch = read(content, encoding=encoding)
        (note,) = (own for own in batch.layout.findings if own.code == "code_page")
        assert (batch.accepted["name"][0], f"'{name}'" in note.message) == (name, True)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("MOST_BYTES", 1000, gzip.compress(CLEAN.encode() * 50)),
        ("MOST_ROWS", 2, CLEAN),
        ("MOST_COLUMNS", 8, CLEAN),
        ("MOST_CHARACTERS", 14, CLEAN),
        ("MOST_REQUESTS_A_DAY", 1, CLEAN),
    ],
)
def test_past_a_limit_nothing_changes(depot, monkeypatch, limit, value, content):
    monkeypatch.setattr(limits, limit, value)
    with refused("limit"):
        depot.ingest(content)
    tasks.init(depot.root)
    assert depot.rows("from all_runs.requests") == []


NAMES = st.text("abcé07 ,;\"'|", min_size=1, max_size=6).filter(lambda name: name == name.strip())
TABLES = st.lists(
    st.tuples(
        st.dates(date(2020, 1, 1), date(2030, 1, 1)),
        NAMES,
        st.integers(520000, 521000).map(lambda n: n / 10000).filter(lambda lat: lat % 1),
        st.integers(1, 1439),
        st.integers(0, 10**8).map(lambda n: n / 1000),
    ),
    min_size=1,
    max_size=8,
)


@pytest.mark.slow
@given(
    TABLES,
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y", "%Y-%m-%d %H:%M:%S"]),
    st.sampled_from(["%H:%M", "%I:%M %p", "%Hh%M", "%H:%M:%S"]),
    st.sampled_from([",.", ".,", " ,"]),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_random_tables_in_random_dialects_read_back(
    read, rows, separator, encoding, end, days, clock, marks, quoting
):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerow(["Order ID", "DATE", "Customer", "Lat", "Long", "Latest", "Weight"])
    for number, (day, name, lat, latest, demand) in enumerate(rows):
        lat, demand = (f"{n:,}".translate(str.maketrans(",.", marks)) for n in (lat, demand))
        due = time(*divmod(latest, 60)).strftime(clock)
        writer.writerow([number, day.strftime(days), name, lat, 4, due, demand])
    accepted = read(text.getvalue().encode(encoding)).accepted
    assert accepted.select("date", "customer_id", "lat", "latest", "demand").rows() == rows


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.sampled_from([b"", *(c if isinstance(c, bytes) else c.encode() for c in SAVED.values())]),
    st.data(),
)
def test_arbitrary_bytes_give_a_clean_error_or_whole_counts(read, sound, data):
    at = data.draw(st.integers(0, len(sound)))
    noise = data.draw(st.binary(max_size=40) | st.text(max_size=20).map(str.encode))
    try:
        batch = read(sound[:at] + noise + sound[at + data.draw(st.integers(0, 30)) :])
    except InputError as error:
        assert "orders" in str(error)  # noqa: PT017
    else:
        parts = batch.accepted.height + batch.rejected.height + len(batch.copies)
        assert parts == batch.layout.table.cells.height
