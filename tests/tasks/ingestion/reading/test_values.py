"""Windows, priorities, places and lists as people write them."""

import time
from datetime import date

import pytest

from rvrp.tasks.ingestion.schemas import COURIERS
from support.files import one_column
from support.findings import refused

WINDOWS = {
    "1-3pm": (780, 900),
    "1:00-3:00 PM": (780, 900),
    "8-10pm": (1200, 1320),
    "11-1pm": (660, 780),
    "9-5pm": (540, 1020),
    "9am-5": (540, 1020),
    "12-2pm": (720, 840),
    "9-11am": (540, 660),
    "0900-1200": (540, 720),
    "1000-1230": (600, 750),
    "before 12:00": (None, 720),
    "by noon": (None, 720),
    "avant 12h": (None, 720),
    "bis 12 Uhr": (None, 720),
    "voor 12.00": (None, 720),
    "antes de las 12:00": (None, 720),
    "after 2pm": (840, None),
    "ab 14:00": (840, None),
    "from 9 to 12": (540, 720),
    "von 9 bis 12 Uhr": (540, 720),
    "09:00-": (540, None),
    "all day": (None, None),
}


def test_windows_in_one_cell(read):
    accepted = one_column(read, "window", WINDOWS).accepted
    assert dict(zip(WINDOWS, accepted["earliest", "latest"].rows(), strict=True)) == WINDOWS


def test_a_slot_may_be_a_label_beside_a_start_or_one_moment(read):
    batch = read("lat,lon,earliest,slot\n52,4,9:00,Morning\n52,5,,2026-01-05 10:00")
    assert batch.accepted["earliest", "latest"].rows() == [(540, None), (600, None)]


def test_a_cell_that_is_no_window_is_quoted_as_it_stands(read):
    (reason,) = one_column(read, "window", ["", "soonish", ""]).rejected["reason"]
    assert reason == "window is 'soonish', but should be two times such as 09:00-12:00"


@pytest.mark.parametrize(
    ("header", "cells", "setting", "minutes"),
    [
        ("Latest (minutes after midnight)", ["450", "20"], "", [450, 20]),
        ("WINDOW_TO_SEC", ["27000"], "", [450]),
        ("latest", ["450", "20", "9:30"], "minutes", [450, 20, 570]),
        ("latest", ["9.5"], "hours", [570]),
        ("latest", ["0930", "1200", "800"], "", [570, 720, 480]),
        ("window", ["450-720", "1000-1200"], "minutes", [720, 1200]),
        ("latest", ["before 12:00"], "", [720]),
    ],
)
def test_bare_numbers_as_times(read, header, cells, setting, minutes):
    assert (
        one_column(read, header, cells, time_unit=setting).accepted["latest"].to_list() == minutes
    )


@pytest.mark.parametrize(
    "words",
    ["L M H C", "Low normal HIGH urgent", "basse moyenne haute critique", "niedrig mittel hoch 2"],
)
def test_priorities_in_words(read, words):
    assert one_column(read, "Priority", words.split()).accepted["priority"].to_list() == [
        -1,
        0,
        1,
        2,
    ]


@pytest.mark.parametrize(
    ("header", "cell", "mapping"),
    [
        ("latlng", "52.381,-4.881", {}),
        ("Location", "(52.381, -4.881)", {}),
        ("GPS", "52,381; -4,881", {}),
        ("LonLat", "-4.881 52.381", {}),
        ("geometry", "POINT (-4.881 52.381)", {}),
        ("where", "52.381,-4.881", {"lat": "where", "lon": "where"}),
        ("where", "52.381,-4.881", {"coordinates": "where"}),
    ],
)
def test_a_place_in_one_cell(read, header, cell, mapping):
    batch = read(f"customer\t{header}\na\t{cell}\nb\t52,381\n", columns=mapping)
    assert batch.accepted["lat", "lon"].rows() == [(52.381, -4.881)]
    assert batch.rejected["code", "column"].rows() == [("unreadable", "coordinates")]


def test_lists_take_any_separator(read):
    cells = ["cold;tail lift", "cold, tail lift", "cold|tail lift"]
    assert (
        one_column(read, "skills", cells).accepted["skills"].to_list()
        == [["cold", "tail lift"]] * 3
    )


@pytest.mark.parametrize("days", ["Mon, Wed-Thu", "Mo;Mi bis Do", "ma, wo t/m do", "lun, mer, jeu"])
def test_weekdays_and_days_off_in_lists(read, days):
    text = (
        f"id\tlat\tlon\tshift\tweekdays\tdays_off\nida\t52\t4\t8-17\t{days}\t2026-01-05, 7.1.2026"
    )
    row = read(text, COURIERS).accepted["weekdays", "days_off"].row(0)
    assert row == ([1, 3, 4], [date(2026, 1, 5), date(2026, 1, 7)])


@pytest.fixture
def machine_in_amsterdam(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "Europe/Amsterdam")
        time.tzset()
        yield
    time.tzset()


def test_without_a_timezone_offsets_go_to_the_machines(read, machine_in_amsterdam):
    batch = read(
        "date,lat,lon,earliest,latest\n"
        "2026-07-06T22:00:00Z,52,4,2026-07-07T07:00:00Z,2026-07-07T11:00:00+02:00"
    )
    assert batch.accepted["date", "earliest", "latest"].row(0) == (date(2026, 7, 7), 540, 660)
    assert batch.warnings[0].code == "machine_zone"


def test_a_time_that_this_puts_on_another_day_is_not_read_as_it_stands(read, machine_in_amsterdam):
    with refused("other_day", line=2):
        read("date,lat,lon,earliest\n2026-07-06,52,4,2026-07-06T17:00:00-07:00")
