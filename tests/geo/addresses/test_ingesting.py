from datetime import date

import polars as pl
import pytest

from rvrp import InputError, tasks
from rvrp.geo.addresses.address_line import address_lines
from support.maps import at, house, with_addresses
from support.orders import DAY, FLEET, NEXT_DAY, said

PLACES = "select customer_id, lat, lon from requests where date = '{}' order by all"
HEAD = "date,request_id,customer_id,address\n"
ONE, THREE, FIVE = (house("Müllerweg", number) for number in "135")


def orders(day, **addresses):
    return HEAD + "".join(f'{day},{name}1,{name},"{text}"\n' for name, text in addresses.items())


def test_rows_are_placed_flagged_or_rejected_and_each_is_shown(mapped):
    text = orders(DAY, a="Muellerweg 1", b="Mülerweg 3", c="Müllerweg 7", d="Hauptstr 1", e="")
    summary = mapped.ingest(text)
    assert mapped.rows(PLACES.format(DAY)) == [("a", *ONE), ("b", *THREE), ("c", *FIVE)]
    assert mapped.rows(
        "select customer_id, quality, is_flagged, source, line from addresses order by all"
    ) == [
        ("a", "exact", False, "map", 2),
        ("b", "close", False, "map", 3),
        ("c", "rough", True, "map", 4),
        ("d", "ambiguous", True, None, 5),
        (None, "exact", False, "map", 2),
    ]
    ambiguous, empty = mapped.column("select reason from rejected_rows order by line")
    assert "Hauptstraße 1, Neuhof (50.040100 8.001000)" in ambiguous
    assert ambiguous.endswith("rvrp locate 'Hauptstr 1' LAT LON")
    assert empty == "the address should not be empty"
    assert "1 exact, 1 close, 1 rough, 1 ambiguous" in said(summary)
    assert any("line 4: 'Müllerweg 7' is placed roughly" in own for own in summary.problems)
    assert mapped.rows("select depot_lat, depot_lon from couriers") == [house("Hauptstraße", "1")]
    assert mapped.rows("select address, extra from requests where customer_id = 'a'") == [
        ("Muellerweg 1", None)
    ]
    assert "already loaded" in said(mapped.ingest(text))


def test_parts_below_a_title_make_an_address_and_coordinates_come_first(mapped):
    mapped.ingest("Tour\n\nStraße;Nr.;PLZ;Ort\nHauptstr.;1;;Neuhof\nHauptstr. 3;;1111;\n", date=DAY)
    assert mapped.rows(PLACES.format(DAY)) == [
        ("50.0001,8.001", *house("Hauptstraße", "3")),
        ("50.0401,8.001", *at(40.1, 1)),
    ]
    text = (
        "customer,lat,lon,Address,City\na,50.02,8.02,Müllerweg 1,Altdorf\nb,,,Müllerweg 3,Altdorf"
    )
    mapped.ingest(text + "\nc,50.02,,Müllerweg 5,Altdorf\n", "mixed.csv", date=NEXT_DAY)
    assert mapped.rows(PLACES.format(NEXT_DAY)) == [("a", 50.02, 8.02), ("b", *THREE)]
    assert mapped.column("select reason from rejected_rows") == ["lon should not be empty"]


@pytest.mark.parametrize(
    ("parts", "line"),
    [
        ({"street": "Rue de Berne", "number": "5", "city": "Berne"}, "Rue de Berne 5, Berne"),
        ({"address": "Cafe, 5 Rue de Berne", "city": "Berne"}, "Cafe, 5 Rue de Berne, Berne"),
        ({"street": "Straße des 17. Juni", "number": "17"}, "Straße des 17. Juni 17"),
        (
            {"address": "Weg 1\n1111 Alt", "number": "1", "postcode": "1111", "city": "ALT"},
            "Weg 1, 1111 Alt",
        ),
        ({"street": None, "number": "1", "city": "Alt"}, None),
    ],
)
def test_parts_make_one_line(parts, line):
    assert address_lines(pl.DataFrame([parts], dict.fromkeys(parts, str))).to_list() == [line]


def test_a_mapping_names_the_address_and_items_share_their_orders(mapped):
    mapped.configure(ingest__columns='{ address = "Wohin" }', ingest__repeated_rows='"sum"')
    mapped.ingest("request_id,Address,Wohin,demand\n7,x,Müllerweg 5,1\n7,x,,2\n", date=DAY)
    assert mapped.rows("select lat, lon, demand from requests") == [(*FIVE, 3)]


def test_a_known_customer_at_a_known_address_needs_no_map(depot):
    depot.hire(FLEET.format(9))
    known = "".join(f"{name},52.3{n},4.9,Kerkstraat {n},Ede\n" for n, name in enumerate("abcde", 1))
    depot.ingest("customer,lat,lon,Street,City\n" + known, "past.csv", date=date(2026, 2, 2))
    same = {"a": "1 KERKSTR., EDE", "b": "Cafe B, Kerkstraat 2, 3rd floor", "c": "Kekrstraat 3"}
    depot.ingest(orders(DAY, **same, d="Oude Kerkstraat 4, Ede", x="Kerkstraat 5, Ede"))
    assert depot.rows(PLACES.format(DAY)) == [
        ("a", 52.31, 4.9),
        ("b", 52.32, 4.9),
        ("c", 52.33, 4.9),
    ]
    moved, stranger = depot.column("select reason from rejected_rows order by line")
    assert "the customer's Kerkstraat 4, Ede (52.340000 4.900000)" in moved
    assert "there is no map (rvrp map FILE" in stranger
    with pytest.raises(InputError, match="rvrp map FILE"):
        depot.ingest(orders(NEXT_DAY, a="Kerkstraat 1, Venlo"), "other.csv")


@pytest.mark.slow
def test_the_order_of_the_sources(mapped):
    given = "customer,lat,lon,address\na,50.01,8.01,Müllerweg 1\nb,50.02,8.02,Müllerweg 3\n"
    mapped.ingest(given, "past.csv", date=date(2026, 2, 2))
    tasks.locate(mapped.root, "muellerweg 1", 50.03, 8.03)
    mapped.ingest(orders(DAY, a="Müllerweg 1", b="Müllerweg 3", c="Müllerweg 3"))
    assert mapped.rows(PLACES.format(DAY)) == [
        ("a", 50.03, 8.03),
        ("b", 50.02, 8.02),
        ("c", *THREE),
    ]
    assert mapped.rows(PLACES.format("2026-02-02"))[0] == ("a", 50.01, 8.01)
    with_addresses(mapped, moved=1).ingest(orders(NEXT_DAY, c="Müllerweg 3"), "next.csv")
    assert mapped.rows(PLACES.format(NEXT_DAY)) == [("c", *at(1.1, 2))]
    (mapped.root / ".rvrp/map/current.json").unlink()
    mapped.ingest(orders("2026-02-05", c="Müllerweg 3"), "restored.csv")
    assert mapped.rows(PLACES.format("2026-02-05")) == [("c", *at(1.1, 2))]


def test_a_file_of_updates_with_addresses_still_only_updates(mapped):
    rows = "".join(f"{DAY},{n},c{n},50.0{n},8.01,12:00,Nowhere {n}\n" for n in range(1, 5))
    mapped.ingest("date,request_id,customer_id,lat,lon,latest,address\n" + rows)
    changes = {1: "Nowhere 1", 2: "Müllerweg 3", 3: "Elsewhere 3", 5: "Müllerweg 5", 6: "Nowhere 6"}
    text = "date,request_id,demand,address\n" + "".join(
        f"{DAY},{n},2,{a}\n" for n, a in changes.items()
    )
    summary = mapped.ingest(text, "update.csv", replace=True)
    assert mapped.rows(
        "select customer_id, lat, demand, latest::text from requests order by request_id"
    ) == [
        ("c1", 50.01, 2, "12:00:00"),
        ("c2", THREE[0], 2, "12:00:00"),
        ("c3", 50.03, 2, "12:00:00"),
        ("c4", 50.04, None, "12:00:00"),
        ("50.0011,8.002", FIVE[0], 2, None),
    ]
    assert "line 4: its address is not the stored one" in said(summary)
    assert "--replace cancels nothing" in said(summary)
    mapped.ingest(orders(NEXT_DAY, c1="Nowhere 1", c3="Elsewhere 3"), "next.csv")
    assert mapped.rows(PLACES.format(NEXT_DAY)) == [("c1", 50.01, 8.01)]  # and not c3's old place


@pytest.mark.slow
def test_an_export_of_addresses_replaces_the_last_and_a_result_moves_nothing(mapped):
    mapped.ingest(orders(DAY, a="Müllerweg 1", b="Müllerweg 3", c="Müllerweg 5"))
    mapped.ingest(orders(DAY, a="Müllerweg 5", b="Nowhere 3"), "again.csv", replace=True)
    assert mapped.rows(PLACES.format(DAY)) == [("a", *FIVE), ("b", *THREE)]
    mapped.ingest(f"date,request_id,address,served_by\n{DAY},a1,see note,ida\n", "results.csv")
    assert mapped.rows(
        "select customer_id, lat, lon, placed_address from requests where served_by = 'ida'"
    ) == [("a", *FIVE, "Müllerweg 5")]


def test_with_a_matrix_an_address_is_only_carried_along(mapped):
    mapped.configure(travel__source='"matrix"').ingest(orders(DAY, a="Müllerweg 1", b="Nowhere 1"))
    assert mapped.rows(PLACES.format(DAY)) == [("a", None, None), ("b", None, None)]


@pytest.mark.slow
def test_a_correction_loads_rejected_orders_moves_stored_ones_and_can_be_undone(mapped, rvrp):
    odd = 'Zum "Hof"; O\'Neil -- 4'
    text = orders(DAY, a="Müllerweg 7, 1111 Altdorf", b="Müllerweg 1", c=odd.replace('"', '""'))
    mapped.ingest(text)
    shown = rvrp("-w", mapped.root, "locate", "Müllerweg 7")
    assert shown.out.startswith("50.001100 8.002000: rough, by the map's Müllerweg, 1111 Altdorf")
    assert "Nearest: Müllerweg 3" in rvrp("-w", mapped.root, "locate", "Möllersweg 3").out
    outcome = rvrp("-w", mapped.root, "locate", odd, "50,02,", "8.02")
    assert f"rvrp ingest {mapped.root}/requests.csv\n" in outcome.out
    mapped.ingest(text)
    assert mapped.rows("from rejected_rows") == []
    assert "Moved 1 request: a1" in said(
        tasks.locate(mapped.root, "Müllerweg 7, Altdorf", 50.01, 8)
    )
    assert mapped.rows(PLACES.format(DAY)) == [("a", 50.01, 8), ("b", *ONE), ("c", 50.02, 8.02)]
    assert mapped.rows("from addresses where is_flagged") == []
    tasks.undo(mapped.root)
    assert mapped.rows(PLACES.format(DAY))[0] == ("a", *FIVE)
    assert mapped.column("select customer_id from addresses where is_flagged") == ["a"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["Weg 1", "50"], "a latitude from -90 to 90 and a longitude"),
        (["Weg 1", "nan", "8"], "a latitude from -90 to 90"),
        (["Weg 1", "8", "50"], "look swapped"),
        (["Weg 1", "-50", "-8"], "over 500 km from every depot"),
        (["Weg", "eins", "8"], "Put the address in quotes"),
        ([" "], "Give an address"),
    ],
)
def test_a_senseless_correction_is_refused(shared_map, rvrp, arguments, message):
    outcome = rvrp("-w", shared_map.root, "locate", *arguments)
    assert outcome.code == 2
    assert message in outcome.err
    assert shared_map.rows("from addresses where source = 'correction'") == []


@pytest.mark.slow
def test_a_correction_for_a_firm_or_for_no_town_goes_no_further(mapped):
    tasks.locate(mapped.root, "Gate B, Müllerweg 1, Altdorf", 50.01, 8.01)
    tasks.locate(mapped.root, "Hauptstraße 1", 50.02, 8.02)
    mapped.ingest(orders(DAY, a="Müllerweg 1, Altdorf", b="Hauptstraße 1, Neuhof"))
    assert mapped.rows(PLACES.format(DAY)) == [("a", *ONE), ("b", *at(40.1, 1))]
