"""Frames in and out, as in a notebook."""

from datetime import date, time

import pandas as pd
import polars as pl
import pytest

from rvrp import InputError, tasks

DAY = date(2026, 2, 3)
ORDERS = pl.DataFrame(
    {
        "request_id": [7, 8, 9],
        "lat": [52.31, 52.32, 52.33],
        "lon": 4.9,
        "latest": [time(16), None, None],
        "demand": [1.25, 2, 99],
        "note": ["<b>", None, None],
    }
)
VANS = pl.DataFrame({"courier_id": "van", "lat": 52.3, "lon": 4.9, "shift": "8-17", "capacity": 9})


@pytest.mark.parametrize("form", [pl.DataFrame, pl.DataFrame.to_pandas, pl.DataFrame.to_arrow])
def test_a_frame_loads_as_its_file_would(depot, form):
    tasks.ingest(depot.root, form(ORDERS), couriers=form(VANS), date="2026-02-03")
    found = "select date, request_id, latest, demand, line from requests order by 2 limit 2"
    assert depot.rows(found) == [(DAY, "7", time(16), 1.25, 1), (DAY, "8", None, 2, 2)]
    assert depot.rows("select courier_id, capacity from couriers") == [("van", 9)]


def test_a_decimal_comma_is_for_text_and_not_for_numbers(depot):
    orders = ORDERS.head(2).with_columns(demand=1.234, service_minutes=pl.Series(["4,5", "1,250"]))
    tasks.ingest(depot.configure(ingest__decimal='","').root, orders, date=DAY)
    found = depot.rows("select demand, service_minutes from requests order by request_id")
    assert found == [(1.234, 4.5), (1.234, 1.25)]


def test_a_frame_of_text_with_decimal_commas_has_points_between_thousands(depot):
    orders = pl.DataFrame({"lat": "52,31", "lon": "4,9", "demand": "1.234"})
    tasks.ingest(depot.root, orders, date=DAY)
    assert depot.value("select demand from requests") == 1234


def test_pandas_may_mix_types_and_keep_the_key_in_its_index(depot):
    cells = {"order": [7.0, "B"], "lat": [52.3, "52.4"], "lon": 4.9, "kg": [1, float("nan")]}
    tasks.ingest(depot.root, pd.DataFrame(cells).set_index("order"), date=DAY)
    found = "select request_id, lat, demand from requests order by 1"
    assert depot.rows(found) == [("7", 52.3, 1), ("B", 52.4, None)]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda root: tasks.schedule(root, "tomorrow"), "date is 'tomorrow'"),
        (lambda root: tasks.schedule(root), "missing a required argument: 'date'"),
        (lambda root: tasks.ingest(root, {"lat": [1]}), "files is a dict.*DataFrame"),
        (lambda root: tasks.ingest(root, couriers=3), "couriers is 3"),
        (lambda root: tasks.ingest(root, pd.Series([52.3], name="lat")), "no column for"),
        (lambda root: tasks.undo(None), "workspace is None"),
        (lambda root: tasks.query(root, "drop view runs"), "only reads"),
        (lambda root: tasks.route(ORDERS, VANS, settings={"speed": 1}), "no setting speed"),
    ],
)
def test_a_wrong_argument_is_an_input_error(depot, call, said):
    with pytest.raises(InputError, match=said):
        call(depot.root)


def test_a_result_keeps_its_own_routes_and_a_query_is_current(depot):
    tasks.ingest(depot.root, ORDERS, couriers=VANS, date=DAY)
    first = tasks.schedule(depot.root, "2026-02-03")
    tasks.cancel(depot.root, DAY, "7")
    tasks.schedule(depot.root, DAY)
    assert sorted(first.stops["request_id"]) == ["7", "8"]
    assert (first.routes["stops"].to_list(), first.unserved["request_id"].to_list()) == ([2], ["9"])
    assert tasks.query(depot.root, "from schedule_stops")["request_id"].to_list() == ["8"]
    assert first.findings["message"].to_list() == first.warnings != []
    assert "Unserved" in repr(first)
    assert "&lt;b&gt;" in tasks.Summary(lines=["<b>"])._repr_html_()


def test_the_end_of_the_day_stays_a_time(depot):
    found = tasks.query(depot.root, "select time '24:00' as latest, null::time as earliest, 1 + 1")
    assert found.rows() == [(time.max, None, 2)]


def test_one_day_needs_no_workspace(tmp_path, monkeypatch):
    monkeypatch.setenv("RVRP_DESTINATION__URL", f"sqlite:///{tmp_path}/real.db")
    slow = tasks.route(ORDERS, VANS, settings={"travel.speed_kmh": 20})
    assert sorted(slow.stops["request_id"]) == ["7", "8"]
    assert slow.routes["drive_minutes"].item() == pytest.approx(
        3 * slow.routes["kilometres"].item()
    )
    assert list(tmp_path.iterdir()) == []
