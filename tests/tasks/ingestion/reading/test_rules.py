"""Further rules are read, and a file that means something else by their names still loads."""

import json

import pytest

from rvrp import InputError
from rvrp.tasks.ingestion.file_kind import recognise
from rvrp.tasks.ingestion.plausibility import IngestContext
from rvrp.tasks.ingestion.schemas import COURIERS, REQUESTS
from rvrp.tasks.workspace import IngestSettings


def with_columns(read, headers, *rows, layout=REQUESTS, **options):
    """Under a key and a place, or a courier's needs."""
    if layout is COURIERS:
        lines = [f"courier_id,lat,lon,shift,{headers}"]
        lines += [f"c{n},52,4,8-17,{row}" for n, row in enumerate(rows)]
    else:
        lines = [f"request_id,lat,lon,{headers}"]
        lines += [f"{n},52.{n},4,{row}" for n, row in enumerate(rows)]
    return read("\n".join(lines), layout, **options)


def windows_of(validated):
    rows = validated.accepted["earliest", "latest", "further_windows"].rows()
    return [[(a, b), *(tuple(w.values()) for w in rest or ())] for a, b, rest in rows]


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("window", "09:00-12:00|14:00-17:00"),
        ("Time Windows", '"9-12, 2-5pm"'),
        ("window", "0900-1200; 1400-1700;"),
        ("window,window 2", "9-12,14-17"),
        ("earliest,latest,earliest_2,latest_2", "9:00,12:00,14:00,17:00"),
        ("TW1 Start,TW1 End,Time window start 2,TW2 End", "9:00,12:00,14:00,17:00"),
    ],
)
def test_a_second_window_is_read(read, headers, row):
    validated = with_columns(read, headers, row)
    assert (windows_of(validated), validated.warnings) == ([[(540, 720), (840, 1020)]], [])


def test_a_cell_holds_any_number_of_windows(read):
    validated = with_columns(read, "window", "before 8:00|9-10|11-12|22:00-00:00", "9-10", "")
    assert windows_of(validated) == [
        [(None, 480), (540, 600), (660, 720), (1320, 1440)],
        [(540, 600)],
        [(None, None)],
    ]


@pytest.mark.parametrize(
    ("layout", "headers", "good", "bad", "why"),
    [
        (REQUESTS, "window", "9-10|11-12", "9-10|14:00-27:00", "should be windows such as"),
        (REQUESTS, "window", "9-10|11-12", "9-10|15:00-14:00", "should not end before it starts"),
        (REQUESTS, "earliest_2,latest_2", "9:00,10:00", "15:00,14:00", "should not end before"),
        (REQUESTS, "pickup", "", "-3", "zero or more"),
        (REQUESTS, "demand_kg,demand_m3", "1,2", "1,much", "demand_m3 is 'much'"),
        (REQUESTS, "ready_at", "9:00", "2026-01-06 09:00", "a time of that day"),
        (COURIERS, "max_trips", "2", "1.5", "a whole number"),
        (COURIERS, "returns", "no", "maybe", "yes or no"),
        (COURIERS, "speed_factor", "0.5", "0", "half as fast"),
        (COURIERS, "end_lat,end_lon", "52,4", "52,", "end_lon is empty"),
    ],
)
def test_a_bad_value_costs_its_row(read, layout, headers, good, bad, why):
    validated = with_columns(read, headers, good, bad, good, layout=layout)
    ((line, reason),) = validated.bad["line", "reason"].rows()
    assert (validated.accepted.height, line) == (2, 3)
    assert why in reason


@pytest.mark.parametrize(
    ("layout", "header", "cells", "why"),
    [
        (REQUESTS, "pickup", ["1 Quay", "2 Quay"], "pickup is '1 Quay'"),
        (REQUESTS, "pickup", ["09:00", ""], "pickup is '09:00'"),
        (REQUESTS, "pickup", ["yes", "no"], "pickup is 'yes'"),
        (COURIERS, "fixed_cost", ["1.234", "2"], "ingest.decimal"),
        (REQUESTS, "pickup", ["-1", "-1"], "zero or more"),
        (REQUESTS, "pair", ["yes", "no"], "yes or no"),
        (REQUESTS, "pair", ["a"] * 4, "many rows"),
        (REQUESTS, "pair", ["a", "a"], "no request has a pickup"),
        (REQUESTS, "ready_at", ["dock 4", "soon"], "ready_at is 'dock 4'"),
        (REQUESTS, "demand_type", ["1", "2"], "not that of a load"),
        (REQUESTS, "pickup_lat", ["52.1", "-52.2"], "not that of a load"),
        (COURIERS, "returns", ["0", "1", "7"], "counts"),
        (COURIERS, "capacity_unit", ["kg", "kg"], "not that of a load"),
        (COURIERS, "end_lat", ["52", "52"], "end_lon is empty"),
    ],
)
def test_a_column_that_means_something_else_is_left_unread_aloud(read, layout, header, cells, why):
    validated = with_columns(read, header, *cells, layout=layout)
    (warning,) = validated.warnings
    assert (validated.accepted.height, header in validated.headers.of.values()) == (
        len(cells),
        False,
    )
    assert why in warning
    assert json.loads(validated.accepted["extra"][0]) == {header: cells[0]}


def test_the_settings_choose_and_silence_further_columns(read):
    mapping = {"demand_Pallets": "PAL", "pair": "link", "ready_at": ""}
    validated = with_columns(
        read,
        "demand_kg,PAL,link,ready_at,pickup",
        "1,2,a,9:00,3",
        columns=mapping,
        unread=["Pickup"],
    )
    row = validated.accepted["demand", "demands", "pair", "ready_at", "pickup"].row(0)
    assert (row, validated.warnings) == ((1, [{"key": "pallets", "value": 2}], "a", None, None), [])
    with pytest.raises(InputError, match="pickup is 'yes'"):
        with_columns(read, "out", "yes", columns={"pickup": "out"})


def test_a_capacity_mapped_to_nothing_is_not_read_by_its_name_either(read):
    validated = with_columns(read, "capacity_kg", "5", layout=COURIERS, columns={"capacity": ""})
    assert (validated.accepted["capacity", "capacities"].row(0), validated.warnings) == (
        (None, None),
        [],
    )


def test_a_second_load_under_another_header_gets_the_line_that_reads_it(read):
    (warning,) = with_columns(read, "Load #1,Load #2", "1,2").warnings
    assert 'ingest.columns = { demand_2 = "Load #2" }' in warning
    validated = with_columns(read, "Load #1,Load #2", "1,2", columns={"demand_2": "Load #2"})
    assert validated.accepted["demand", "demands"].row(0) == (1, [{"key": "2", "value": 2}])


def test_half_a_pair_is_read_where_other_files_have_pickups(read):
    validated = with_columns(read, "pair", "a", around=IngestContext(has_pickups=True))
    assert (validated.accepted["pair"][0], validated.warnings) == ("a", [])


def test_goods_of_an_earlier_day_are_ready(read):
    validated = with_columns(read, "ready_at", "2026-01-04 16:00", "2026-01-05 10:00")
    assert validated.accepted["ready_at"].to_list() == [None, 600]


def test_items_add_up_each_kind_and_never_join_two_pairs(read):
    validated = read(
        "lat,lon,window,pickup_kg,pickup_m3,pair,ready_at\n"
        "52,4,9-10|11-12,1,2,a,8:00\n52,4,9-10|11-12,3,4,a,9:00\n52,4,9-10|11-12,5,,b,\n"
        "52,4,9-10|13-14,6,,b,",
        repeated_rows="sum",
    )
    assert validated.accepted["pickup", "pair", "ready_at"].rows() == [
        (4, "a", 540),
        (5, "b", None),
        (6, "b", None),
    ]
    assert validated.accepted["pickups"].to_list()[0] == [{"key": "m3", "value": 6}]


def test_only_rows_that_share_a_weekday_replace_each_other(read):
    validated = read(
        "courier_id,lat,lon,shift,weekdays\n"
        "ida,52,4,8-17,Mon-Fri\nida,52,4,8-12,Sat\nbo,52,4,8-17,\nbo,52,4,8-12,Sat",
        COURIERS,
    )
    assert validated.accepted["line"].to_list() == [2, 3, 5]
    assert validated.bad["reason"][0].startswith("line 5 has the same courier_id")


def test_a_fleet_with_rows_by_weekday_is_recognised(tmp_path):
    rows = "ida,52,4,8:00,17:00,Mon-Fri\nida,52,4,8:00,12:00,Sat"
    (path := tmp_path / "new.csv").write_text(f"id,lat,lon,start,end,weekdays\n{rows}")
    assert recognise(path, IngestSettings(), set()) == "fleet"
