"""Rows that are marked as not to be routed, and several rows for one order."""

import pytest

from rvrp import InputError
from rvrp.tasks.ingestion.schemas import COURIERS
from support.files import one_column

HINT = 'ingest.repeated_rows = "sum"'
ITEMS = "Order No,Customer,lat,lon,Item,Weight\n"


@pytest.mark.parametrize(
    ("header", "kept", "marked"),
    [
        ("Status", "open", "Cancelled"),
        ("Order status", "not cancelled", "canceled by customer"),
        ("Statut", "ouverte", "Annulée"),
        ("Auftragsstatus", "offen", "storniert"),
        ("is_cancelled", "false", "TRUE"),
        ("Cancelled at", "1900-01-01", "2026-01-02 10:02"),
    ],
)
def test_a_cancelled_row_is_listed_and_never_refuses_the_file(read, header, kept, marked):
    validated = one_column(read, header, [kept, marked, marked])
    assert validated.accepted["request_id"].to_list() == ["0"]
    assert (
        validated.rejected["reason"].to_list() == [f"not routed, since {header} is '{marked}'"] * 2
    )
    assert one_column(read, header, [kept, marked], unread=[header]).accepted.height == 2


def test_another_things_status_marks_nothing(read):
    assert one_column(read, "Payment Status", ["voided"]).accepted.height == 1


@pytest.mark.parametrize(("header", "cells"), [("Active", "yes no"), ("Status", "active inactive")])
def test_an_inactive_courier_is_listed(read, header, cells):
    rows = "".join(f"{cell},52,4,8-17,{cell}\n" for cell in cells.split())
    validated = read(f"id,lat,lon,shift,{header}\n{rows}", COURIERS)
    assert (validated.accepted["line"].to_list(), validated.rejected["line"].to_list()) == (
        [2],
        [3],
    )


def test_a_setting_names_other_marks_and_a_warning_names_the_setting(read):
    (warning,) = one_column(read, "Status", ["open", "On hold"]).warnings
    assert warning.endswith('ingest.not_routed = { "Status" = ["On hold"] }')
    validated = one_column(read, "Status", ["open", "On hold"], not_routed={"status": ["on HOLD"]})
    assert validated.rejected["line"].to_list() == [3]


def test_items_are_added_up(read):
    rows = "501,a,52,4,flour,250\n502,b,52,5,water,60\n501,,,,yeast,2\n502,b,52,5,water,60\n"
    validated = read(ITEMS + rows + ",c,52,6,pallet,400\n" * 2, repeated_rows="sum")
    assert validated.accepted["request_id", "demand", "extra"].rows() == [
        ("501", 252, '{"Item":"flour | yeast"}'),
        ("502", 120, '{"Item":"water"}'),
        (None, 800, '{"Item":"pallet"}'),
    ]
    assert validated.warnings == []


def test_a_sum_never_lacks_an_item_in_silence(read):
    rows = "1,a,52,4,x,1\n1,a,52,4,y,?\n2,b,52,4,x,1\n2,b,52,5,y,1\n3,c,52,4,x,\n4,d,52,4,x,1\n"
    validated = read(ITEMS + rows, repeated_rows="sum")
    assert validated.accepted["request_id", "demand"].rows() == [("2", 1), ("3", None), ("4", 1)]
    bad_order, _, elsewhere = validated.rejected["reason"]
    assert bad_order == "line 3 is a bad row of the same order"
    assert "line 4 has the same request_id with another customer, place" in elsewhere


def test_a_cancelled_item_leaves_the_rest_of_its_order(read):
    text = "order,lat,lon,Status,Weight\n1,52,4,cancelled,5\n1,52,4,,7\n1,52,4,,2\n"
    assert read(text, repeated_rows="sum").accepted["demand"].to_list() == [9]


def test_where_a_file_looks_like_items_the_message_names_the_setting(read):
    assert HINT in read(ITEMS + "1,a,52,4,x,1\n1,a,52,4,y,2\n").warnings[0]
    assert HINT in read(ITEMS + ",a,52,4,x,400\n" * 2).warnings[0]
    four = "".join(f"1,a,52,4,{item},1\n" for item in "wxyz")
    with pytest.raises(InputError, match=HINT):
        read(ITEMS + four)
    assert read(ITEMS + four, repeated_rows="last").accepted["line"].to_list() == [5]
    guessed = read(ITEMS.replace("Order No", "Auftrag") + four)
    assert guessed.accepted["demand"].sum() == 4
    assert HINT in guessed.warnings[0]
