"""Rows that are marked as not to be routed, and several rows for one order."""

import pytest

from rvrp.tasks.ingestion.schemas import COURIERS
from support.files import one_column
from support.findings import answers, codes, refused

ITEMS = "Order No,Customer,lat,lon,Item,Weight\n"


@pytest.mark.parametrize(
    ("header", "kept", "marked"),
    [
        ("Status", "open", "Cancelled"),
        ("Order status", "not cancelled", "canceled by customer"),
        ("Statut", "ouverte", "Annulée"),
        ("Auftragsstatus", "offen", "storniert"),
        ("Status", "To Deliver", "On hold"),
        ("Status", "wc-processing", "wc-cancelled"),
        ("Status", "unfulfilled", "Refunded"),
        ("is_cancelled", "false", "TRUE"),
        ("Cancelled at", "1900-01-01", "2026-01-02 10:02"),
    ],
)
def test_a_cancelled_row_is_listed_and_never_refuses_the_file(read, header, kept, marked):
    batch = one_column(read, header, [kept, marked, marked])
    assert batch.accepted["request_id"].to_list() == ["0"]
    assert batch.rejected["reason"].to_list() == [f"not routed, since {header} is '{marked}'"] * 2
    assert one_column(read, header, [kept, marked], unread=[header]).accepted.height == 2


def test_another_things_status_marks_nothing(read):
    assert one_column(read, "Payment Status", ["voided"]).accepted.height == 1


@pytest.mark.parametrize(("header", "cells"), [("Active", "yes no"), ("Status", "active inactive")])
def test_an_inactive_courier_is_listed(read, header, cells):
    rows = "".join(f"{cell},52,4,8-17,{cell}\n" for cell in cells.split())
    batch = read(f"id,lat,lon,shift,{header}\n{rows}", COURIERS)
    assert (batch.accepted["line"].to_list(), batch.rejected["line"].to_list()) == (
        [2],
        [3],
    )


def test_a_setting_names_other_marks(read):
    batch = one_column(read, "Phase", ["open", "Parked"], not_routed={"phase": ["PARKED"]})
    assert batch.rejected["line"].to_list() == [3]


def test_items_are_added_up(read):
    rows = "501,a,52,4,flour,250\n502,b,52,5,water,60\n501,,,,yeast,2\n502,b,52,5,water,60\n"
    batch = read(ITEMS + rows + ",c,52,6,pallet,400\n" * 2, repeated_rows="sum")
    assert batch.accepted["request_id", "demand", "extra"].rows() == [
        ("501", 252, '{"Item":"flour | yeast"}'),
        ("502", 120, '{"Item":"water"}'),
        (None, 800, '{"Item":"pallet"}'),
    ]
    assert batch.warnings == []


def test_a_sum_never_lacks_an_item_in_silence(read):
    rows = "1,a,52,4,x,1\n1,a,52,4,y,?\n2,b,52,4,x,1\n2,b,52,5,y,1\n3,c,52,4,x,\n4,d,52,4,x,1\n"
    batch = read(ITEMS + rows, repeated_rows="sum")
    assert batch.accepted["request_id", "demand"].rows() == [("2", 1), ("3", None), ("4", 1)]
    assert batch.rejected["code"].to_list() == ["bad_item", "unreadable", "stray_item"]


def test_a_cancelled_item_leaves_the_rest_of_its_order(read):
    text = "order,lat,lon,Status,Weight\n1,52,4,cancelled,5\n1,52,4,,7\n1,52,4,,2\n"
    assert read(text, repeated_rows="sum").accepted["demand"].to_list() == [9]


@pytest.mark.parametrize(
    ("rows", "total"), [("1,a,52,4,x,60\n1,a,52,4,y,30", 90), ("1,a,52,4,x,60\n" * 2, 120)]
)
def test_a_column_of_items_shows_that_rows_are_added_up(read, rows, total):
    assert read(ITEMS + rows).accepted["demand"].to_list() == [total]


@pytest.mark.parametrize(
    ("text", "summed", "last"),
    [
        ("Auftrag,lat,lon,Weight\n1,52,4,60\n1,52,4,30", 90, 30),
        ("Auftrag,lat,lon,Weight\n1,52,4,60\n1,52,4,60", 120, 60),
        ("Customer,lat,lon,Weight\na,52,4,400\na,52,4,400", 800, 400),
    ],
)
def test_without_one_a_repeated_load_is_a_question(read, text, summed, last):
    with refused("repeated_rows", line=3) as raised:
        read(text)
    found = [
        read(text, **own).accepted["demand"].to_list() for own in answers(raised.value.finding)
    ]
    assert found == [[summed], [last]]


def test_a_shop_gives_the_address_and_the_status_with_the_first_item(read):
    batch = read(
        "Name,Fulfillment Status,Lineitem quantity,Shipping Name,Shipping Street,"
        "Shipping Zip,lat,lon\n"
        "#1,unfulfilled,1,Ida Holm,3 High St,'01111,52,4\n#1,,2,,,,,\n"
        "#2,on hold,1,Bo,4 High St,,52,5\n#2,,3,,,,,"
    )
    assert batch.accepted["request_id", "demand", "name", "address"].rows() == [
        ("#1", 3, "Ida Holm", "3 High St, 01111")
    ]
    assert batch.marked["line"].to_list() == [4, 5]


def test_a_table_below_the_orders_is_left_out_aloud_and_a_repeated_header_is_no_row(read):
    help_ = "\nFurther columns:\nLatitude,Longitude,Window start,Service time\n50,8,8:00,6"
    batch = read(f"order,lat,lon\n1,52,4\n2,52,5\n\norder,lat,lon\n3,52,6\n{help_}")
    assert batch.accepted["request_id"].to_list() == ["1", "2", "3"]
    assert (codes(batch.warnings), batch.warnings[0].line) == (["second_table"], 8)


def test_a_row_with_two_places_is_a_pair(read):
    batch = read(
        "order,Pickup lat,Pickup lng,Pickup window,Pickup name,lat,lon,latest,kg\n"
        "A,52.1,4,8-9,Mill,52.2,4,12:00,30\nB,,,,,52.3,4,,5"
    )
    columns = ["request_id", "pair", "lat", "name", "latest", "demand_kg", "pickup_kg"]
    assert batch.accepted[columns].rows() == [
        ("A", "A", 52.2, None, 720, 30, None),
        ("B", None, 52.3, None, None, 5, None),
        ("A pickup", "A", 52.1, "Mill", 540, None, 30),
    ]
