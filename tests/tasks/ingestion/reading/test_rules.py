"""A cell that carries a rule is read, or its row is rejected."""

import pytest

from rvrp.tasks.ingestion.schemas import COURIERS, CUSTOMERS, REQUESTS
from rvrp.tasks.ingestion.time_windows import windows_among
from support.findings import answers, codes, refused


def with_columns(read, headers, *rows, schema=REQUESTS, **options):
    """Under a key and a place, or a courier's needs."""
    if schema is COURIERS:
        lines = [f"courier_id,lat,lon,shift,{headers}"]
        lines += [f"c{n},52,4,8-17,{row}" for n, row in enumerate(rows)]
    else:
        lines = [f"{schema.key[-1]},lat,lon,{headers}"]
        lines += [f"{n},52.{n},4,{row}" for n, row in enumerate(rows)]
    return read("\n".join(lines), schema, **options)


def windows_of(batch):
    names = windows_among(batch.rows.columns)
    rows = ([(row[a], row[b]) for a, b in names] for row in batch.accepted.to_dicts())
    return [[window for window in row if window != (None, None)] for row in rows]


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("window", "09:00-12:00|14:00-17:00"),
        ("opening_hours", "09:00-12:00|14:00-17:00"),
        ("Öffnungszeiten", '"Mo-Fr 09:00-12:00,14:00-17:00; Sa 9-11"'),
        ("earliest", "09:00-12:00|14:00-17:00"),
        ("Time Windows", '"9-12, 2-5pm"'),
        ("window", "0900-1200; 1400-1700;"),
        ("window,window 2", "9-12,14-17"),
        ("earliest,latest,earliest_2,latest_2", "9:00,12:00,14:00,17:00"),
        ("TW1 Start,TW1 End,Time window start 2,TW2 End", "9:00,12:00,14:00,17:00"),
    ],
)
def test_a_second_window_is_read(read, headers, row):
    batch = with_columns(read, headers, row)
    assert (windows_of(batch), batch.warnings) == ([[(540, 720), (840, 1020)]], [])


def test_a_cell_holds_any_number_of_windows(read):
    batch = with_columns(read, "window", "before 8:00|9-10|11-12|22:00-00:00", "9-10", "")
    assert windows_of(batch) == [
        [(None, 480), (540, 600), (660, 720), (1320, 1440)],
        [(540, 600)],
        [],
    ]


def test_the_end_of_the_day_is_no_deadline(read):
    batch = with_columns(read, "Delivery Deadline", "10:30 AM", "EOD", "by end of day", "eod")
    assert (windows_of(batch), batch.warnings) == ([[(None, 630)], [], [], []], [])


@pytest.mark.parametrize(
    ("headers", "good", "bad", "code"),
    [
        ("window", "9-10|11-12", "9-10|14:00-27:00", "out_of_range"),
        ("window", "9-10|11-12", "9-10|soon", "unreadable"),
        ("window", "9-10|11-12", "9-10|15:00-14:00", "crossed"),
        ("window", "Mo 9-10", "Tu-Fr 9-10", "customer_shut"),
        ("earliest_2,latest_2", "9:00,10:00", "15:00,14:00", "crossed"),
        ("open,close", "8:00,9:00", "call,9:00", "unreadable"),
        ("Deliver by", "12:00", "12:6o", "unreadable"),
        ("Gewicht", "90 kg", "heavy", "unreadable"),
        ("Gewicht", "90 kg", "2 pallets", "unreadable"),
        ("Time at stop", "5", "a while", "unreadable"),
        ("pickup", "", "-3", "out_of_range"),
        ("demand_kg,demand_m3", "1,2", "1,much", "unreadable"),
        ("ready_at", "9:00", "2026-01-06 09:00", "other_day"),
    ],
)
def test_a_bad_cell_costs_its_row_however_its_header_was_known(read, headers, good, bad, code):
    batch = with_columns(read, headers, good, bad, good)
    assert (batch.accepted.height, batch.bad["line", "code"].rows()) == (2, [(3, code)])


@pytest.mark.parametrize(
    ("headers", "good", "bad", "code"),
    [
        ("max_trips", "2", "1.5", "out_of_range"),
        ("returns", "no", "maybe", "unreadable"),
        ("speed_factor", "0.5", "0", "out_of_range"),
        ("end_lat,end_lon", "52,4", "52,", "missing"),
        ("cost_per_km,fixed_cost", "0.3,", ",", "no_costs"),
        ("Amount", "2", "some", "unreadable"),
    ],
)
def test_a_fleet_with_a_bad_row_is_refused_whole(read, headers, good, bad, code):
    with refused(code, line=3):
        with_columns(read, headers, good, bad, good, good, schema=COURIERS)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("pickup", "1 Quay"), ("pickup", "yes"), ("ready_at", "dock 4"), ("Time Windows", "mornings")],
)
def test_a_column_that_means_something_else_is_refused_with_the_line_that_loads_it(
    read, header, cell
):
    with refused("unreadable", line=2) as raised:
        with_columns(read, header, cell, cell)
    (answer,) = answers(raised.value.finding)
    batch = with_columns(read, header, cell, cell, **answer)
    assert (batch.accepted["extra"][0], batch.warnings) == (f'{{"{header}":"{cell}"}}', [])


@pytest.mark.parametrize(
    ("header", "cells", "column", "values"),
    [
        ("Gewicht", ["90 kg", "12", "1.2 t", "500g"], "demand_kg", [90, 12, 1200, 0.5]),
        ("pickup", ["80 kg"], "pickup_kg", [80]),
        ("Weight (t)", ["0.5", "200 kg"], "demand_t", [0.5, 0.2]),
        ("Menge", ["3 Paletten", "1 pallet"], "demand_pallets", [3, 1]),
        ("Volume", ["1.5 m3", "2 m³"], "demand_m3", [1.5, 2]),
        (
            "Max distance",
            ["0.35 km", "350 m", "120", "10 miles"],
            "max_km",
            [0.35, 0.35, 120, 16.09344],
        ),
        ("Max distance (miles)", ["100"], "max_km", [160.9344]),
        ("costo_km", ["€1.60", "0.9 EUR"], "cost_per_km", [1.6, 0.9]),
        ("max_time", ["300", "8:30"], "max_duty_minutes", [300, 510]),
        ("Max shift", ["8", "9.5"], "max_duty_minutes", [480, 570]),
    ],
)
def test_amounts_as_people_type_them(read, header, cells, column, values):
    schema = REQUESTS if column.startswith(("demand", "pickup")) else COURIERS
    batch = with_columns(read, header, *cells, schema=schema)
    assert (batch.accepted[column].to_list(), batch.warnings) == (values, [])


def test_bare_numbers_beside_tonnes_are_a_question(read):
    with refused("load_unit") as raised:
        with_columns(read, "Weight", "500", "1.2 t")
    in_kg = with_columns(read, "Weight", "500", "1.2 t", **answers(raised.value.finding)[0])
    assert in_kg.accepted["demand_kg"].to_list() == [500, 1200]


def test_a_negative_demand_and_a_type_of_stop_make_collections(read):
    batch = with_columns(read, "DEMAND,Order type", "4,D", "-2,D", "3,P")
    assert batch.accepted["demand", "pickup"].rows() == [(4, None), (None, 2), (None, 3)]
    assert [(own.code, own.line) for own in batch.warnings] == [("negative_demand", 3)]


def test_the_settings_choose_and_silence_columns(read):
    mapping = {"demand_Pallets": "PAL", "pair": "link", "ready_at": ""}
    batch = with_columns(
        read,
        "demand_kg,PAL,link,ready_at,pickup",
        "1,2,a,9:00,3",
        columns=mapping,
        unread=["Pickup"],
    )
    row = batch.accepted["demand_kg", "demand_pallets", "pair", "extra"].row(0)
    assert (row, batch.warnings) == ((1, 2, "a", '{"ready_at":"9:00","pickup":"3"}'), [])


def test_a_capacity_mapped_to_nothing_is_not_read_by_its_name_either(read):
    batch = with_columns(read, "capacity_kg", "5", schema=COURIERS, columns={"capacity": ""})
    assert (batch.accepted["extra"][0], batch.warnings) == ('{"capacity_kg":"5"}', [])


def test_each_named_or_numbered_load_is_a_kind(read):
    batch = with_columns(read, "Load #1,Load #2,Paletten,Volume", "1,2,3,4")
    assert batch.accepted["demand", "demand_2", "demand_pallets", "demand_volume"].row(0) == (
        1,
        2,
        3,
        4,
    )


def test_goods_of_an_earlier_day_are_ready(read):
    batch = with_columns(read, "ready_at", "2026-01-04 16:00", "2026-01-05 10:00")
    assert batch.accepted["ready_at"].to_list() == [None, 600]


def test_items_add_up_each_kind_and_never_join_two_pairs(read):
    batch = read(
        "lat,lon,window,pickup_kg,pickup_m3,pair,ready_at\n"
        "52,4,9-10|11-12,1,2,a,8:00\n52,4,9-10|11-12,3,4,a,9:00\n52,4,9-10|11-12,5,,b,\n"
        "52,4,9-10|13-14,6,,b,",
        repeated_rows="sum",
    )
    assert batch.accepted["pickup_kg", "pickup_m3", "pair", "ready_at"].rows() == [
        (4, 6, "a", 540),
        (5, None, "b", None),
        (6, None, "b", None),
    ]


def test_only_rows_that_share_a_weekday_clash(read):
    rows = (
        "courier_id,lat,lon,shift,weekdays\nida,52,4,8-17,Mon-Fri\nida,52,4,8-12,Sat\nbo,52,4,8-17,"
    )
    assert read(rows, COURIERS).accepted.height == 3
    with refused("courier_twice", line=5):
        read(rows + "\nbo,52,4,8-12,Sat", COURIERS)


def test_a_count_stands_for_so_many_couriers(read):
    text = "ID,LAT,LNG,CAPACITY,TW_START,TW_END,AMOUNT\n"
    text += "".join(
        f"{kind},52,5,30,08:00,17:00,{n}\n" for kind, n in (("s", 2), ("m", 1), ("l", 0))
    )
    assert read(text, COURIERS).accepted["courier_id"].to_list() == ["s-1", "s-2", "m"]


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("Mo-Tu 08:00-12:00,14:00-17:00; Sa 08:00-12:00", "1:8-12 1:14-17 2:8-12 2:14-17 6:8-12"),
        ("Mo-We 8-12; Tu off", "1:8-12 3:8-12"),
        ("Mo 8-12; Di 9-13", "1:8-12 2:9-13"),
        ("Mon, Wed: 9am-5pm, Sun 10-12", "1:9-17 3:9-17 7:10-12"),
        ("8:00-12:00", " ".join(f"{day}:8-12" for day in range(1, 8))),
    ],
)
def test_opening_hours_by_weekday(read, cell, hours):
    (found,) = with_columns(read, "Opening hours", f'"{cell}"', schema=CUSTOMERS).accepted[
        "opening_hours"
    ]
    assert (
        " ".join(f"{h['weekday']}:{h['earliest'] / 60:g}-{h['latest'] / 60:g}" for h in found)
        == hours
    )


@pytest.mark.parametrize("cell", ["Mo-Fr", "Xy 8-12", "Mo 8-25", "Mo 12-8", "by appointment"])
def test_opening_hours_that_cannot_be_read_reject_the_customer(read, cell):
    batch = with_columns(read, "opening_hours", "", cell, "", schema=CUSTOMERS)
    assert batch.bad["line"].to_list() == [3]
    assert codes(batch.warnings) in (["unreadable"], ["crossed"])
