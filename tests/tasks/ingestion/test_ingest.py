import json
from datetime import date, time

import polars as pl
import pytest

from rvrp import tasks
from support.depot import COURIERS, HISTORY
from support.findings import codes, finding, refused

HEADER = "date,request_id,customer_id,lat,lon,earliest,latest,service_minutes\n"
A, B, C = (f"2026-01-05,{n},c{n},52.1,4.9,09:00,12:00,5\n" for n in "123")
SERVICE = "select request_id, service_minutes from requests order by all"


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("2026-02-30,9,c,52.1,4.9,,,5", "unreadable"),
        (",9,c,52.1,4.9,,,5", "missing"),
        ("2026-01-05,9,c,,,,,5", "missing"),
        ("2026-01-05,9,c,95,4.9,,,5", "out_of_range"),
        ("2026-01-05,9,c,NaN,4.9,,,5", "out_of_range"),
        ("2026-01-05,9,c,52.1,east,,,5", "unreadable"),
        ("2026-01-05,9,c,52.1,4.9,noonish,,5", "unreadable"),
        ("2026-01-05,9,c,52.1,4.9,12:00,10:00,5", "crossed"),
        ("2026-01-05,9,c,52.1,4.9,,,-1", "out_of_range"),
        ("2026-01-05,9,c,52.1,4.9,,,NaN", "out_of_range"),
        ("2026-01-05,9,c,52.1,4.9,,,inf", "out_of_range"),
    ],
)
def test_a_bad_row_is_set_aside_and_the_rest_load(depot, row, code):
    summary = depot.ingest(HEADER + A + "\n" + row + "\n" + B)
    assert "2 loaded, 1 rejected" in summary.lines[0]
    ((file, line, stored, cells),) = depot.rows(
        "select file, line, code, row_as_read from rejected_rows"
    )
    assert (file, line) == (str(depot.root / "requests.csv"), 4)
    assert (stored, finding(summary, code).line) == (code, 4)
    assert [cell or "" for cell in json.loads(cells).values()] == row.split(",")
    assert depot.value("select count(*) from requests") == 2


def test_a_mostly_bad_file_is_refused_with_the_files_beside_it(depot):
    files = [depot.write("good.csv", HEADER + C), depot.write("bad.csv", HEADER + A + "x,,\ny,,\n")]
    with refused("unreadable", line=3) as raised:
        tasks.ingest(depot.root, files)
    assert raised.value.finding.file == str(files[1])
    tasks.init(depot.root)
    assert depot.rows("from requests") == depot.rows("from runs") == []


def test_a_file_loaded_twice_changes_nothing_even_after_a_correction(depot):
    depot.ingest(HEADER + A + B + "bad,,\n")
    depot.ingest(HEADER + A.replace(",5\n", ",7\n") + B, "correction.csv")
    assert "already loaded" in depot.ingest(HEADER + A + B + "bad,,\n").lines[0]
    assert depot.rows(SERVICE) == [("1", 7), ("2", 5)]
    assert depot.value("select count(*) from all_runs.requests") == 3
    assert depot.value("select count(*) from rejected_rows") == 1


def test_replace_cancels_on_its_own_dates_only_and_spares_a_rejected_row(depot):
    other_day = A.replace("01-05,1", "01-06,4")
    depot.ingest(HEADER + A + B + C + other_day)
    summary = depot.ingest(HEADER + A + B.replace("52.1", "?"), replace=True)
    assert "Cancelled 1 request " in summary.lines[-1]
    assert depot.column("select request_id from requests order by all") == ["1", "2", "4"]


def test_files_given_together_are_together_the_truth(depot):
    depot.ingest(HEADER + A + B + C)
    files = [depot.write("a.csv", HEADER + A), depot.write("b.csv", HEADER + B)]
    tasks.ingest(depot.root, files, replace=True)
    assert depot.rows(SERVICE) == [("1", 5), ("2", 5)]


def test_one_key_twice_in_a_file(depot):
    summary = depot.ingest(HEADER + A + B + B + A.replace(",5\n", ",7\n"))
    assert "2 loaded, 1 rejected, 1 repeated" in summary.lines[0]
    assert depot.rows(SERVICE) == [("1", 7), ("2", 5)]
    assert depot.value("select line || ': ' || reason from rejected_rows").startswith(
        "2: line 5 has"
    )


def test_made_keys_do_not_depend_on_row_order(depot):
    rows = ["c,52.1,4.9,3\n", "c,52.1,4.9,8\n"]
    for order in (rows, rows[::-1]):
        depot.ingest(
            "customer_id,lat,lon,service_minutes\n" + "".join(order), date=date(2026, 1, 5)
        )
        assert depot.rows(SERVICE) == [("c#1", 3), ("c#2", 8)]


def test_text_stays_text_and_other_columns_are_carried(depot):
    depot.ingest(
        "date,request_id,customer_id,lat,lon,latest,it's {a} note\n"
        "2026-01-05,007,NA,52.1,4.9,24:00,'); drop table store.runs; --\n"
    )
    ((request, customer, latest, extra),) = depot.rows(
        "select request_id, customer_id, latest::varchar, extra from requests"
    )
    assert (request, customer, latest) == ("007", "NA", "24:00:00")
    assert json.loads(extra) == {"it's {a} note": "'); drop table store.runs; --"}


def test_parquet_gives_what_csv_gives(depot, tmp_path):
    other = depot.copy(tmp_path / "other")
    typed = HISTORY.with_columns(pl.col("earliest", "latest").str.to_time("%H:%M"))
    typed.write_parquet(tmp_path / "history.parquet")
    tasks.ingest(other.root, tmp_path / "history.parquet")
    depot.ingest(HISTORY)
    query = "select * exclude (file, line) from requests order by all"
    assert other.rows(query) == depot.rows(query)
    assert len(depot.rows(query)) == HISTORY.height


def test_a_couriers_file_replaces_the_fleet(depot):
    depot.hire()
    depot.hire(COURIERS.head(1))
    assert depot.rows("select courier_id, shift_end from couriers") == [("K01", time(20))]
    depot.hire()
    assert depot.value("select count(*) from couriers") == 3


def test_a_missing_column_lists_those_found_and_a_mapping_mends_it(depot):
    text = "date,customer_id,breadth,lon\n2026-01-05,c,52.1,4.9\n"
    with refused("missing_column"):
        depot.ingest(text)
    depot.configure(ingest__columns='{ lat = "breadth" }').ingest(text)
    assert depot.value("select lat from requests") == 52.1


@pytest.mark.parametrize(
    ("place", "reason"),
    [
        ("0,0", "failed address"),
        ("-124.15,40.8", "swapped"),
        ("48.8,2.3", "500 km from every depot"),
    ],
)
def test_a_place_that_cannot_be_meant_is_rejected(depot, place, reason):
    depot.hire()
    depot.ingest(f"lat,lon\n40.8,-124.1\n{place}\n40.9,-124.1\n", date=date(2026, 1, 5))
    assert reason in depot.value("select reason from rejected_rows where line = 3")
    assert depot.column("select customer_id from requests order by all") == [
        "40.8,-124.1",
        "40.9,-124.1",
    ]


def test_a_whole_file_of_swapped_coordinates_is_refused(depot):
    depot.hire()
    with refused("out_of_range", line=2):
        depot.ingest(HISTORY.rename({"lat": "lon", "lon": "lat"}))


def test_a_move_and_a_column_like_a_rule_are_named_but_jitter_is_not(depot):
    depot.ingest(HEADER + A + B)
    rows = "2026-01-06,c1,52.1001,4.9,\n2026-01-06,c2,52.2,4.9,14:00\n"
    summary = depot.ingest("date,customer_id,lat,lon,Pickup time\n" + rows)
    assert codes(summary) == ["unread_rule", "customer_moved"]
    moved = finding(summary, "customer_moved")
    assert (moved.line, "c2 is 11.1 km" in moved.message) == (3, True)


def test_a_folder_or_a_pattern_names_files(depot):
    (depot.root / "in").mkdir()
    for name, content in {
        "a.csv": HEADER + A,
        "b.csv": HEADER + B,
        "~$a.csv": "?",
        "couriers.pdf": "?",
    }.items():
        depot.write(f"in/{name}", content)
    tasks.ingest(depot.root, depot.root / "in" / "a*.csv")
    assert depot.rows(SERVICE) == [("1", 5)]
    tasks.ingest(depot.root, depot.root / "in")
    assert depot.rows(SERVICE) == [("1", 5), ("2", 5)]


def test_a_shift_over_midnight(depot):
    depot.hire("courier_id,depot_lat,depot_lon,shift\nowl,52.1,4.9,22:00-06:00\n")
    windows = {"dawn": "04:00,05:00", "across": "23:30,00:30", "evening": ",22:30"}
    rows = [
        f"2026-01-0{d},{name},52.1,4.9,{window}\n" for d in "56" for name, window in windows.items()
    ]
    depot.ingest("date,customer_id,lat,lon,earliest,latest\n" + "".join(rows))
    tasks.nightly(depot.root, date(2026, 1, 6))
    assert depot.rows(
        "select customer_id, service_start::varchar, late_minutes from schedule_stops order by 2"
    ) == [
        ("evening", "2026-01-06 22:15:00", 0),
        ("across", "2026-01-06 23:30:00", 0),
        ("dawn", "2026-01-07 04:00:00", 0),
    ]
