import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from rvrp.geo.addresses.map_matcher import Matcher
from rvrp.geo.addresses.same_address import Address
from rvrp.geo.addresses.spelling import is_slip, may_slip
from rvrp.geo.maps.stored import stored_map
from rvrp.tasks.workspace import open_workspace
from support.maps import STREETS, at, house


@pytest.fixture(scope="module")
def match(shared_map):
    return Matcher(stored_map(open_workspace(shared_map.root))).match


EXACT = {
    house("Hauptstraße", "3"): [
        "Hauptstraße 3, 1111 Altdorf",
        "HAUPTSTRASSE 3 ALTDORF",
        "hauptstr.  3 , 1111",
        "3 Haupt Str, Altdorf 1111",
        "Hauptstr.3,D-1111 Altdorf, Germany",
        "1111 Altdorf, Hauptstraße Nr. 3",
        "Altdorf Hauptstraße 03",
        "Bäckerei Neuhof, Hauptstraße 3, 2nd floor, Altdorf",
        "Studio 54 GmbH Hauptstraße 3 2. OG links Altdorf",
        "Flat 5, 3 Hauptstraße, Altdorf",
        "Hauptstraße 3/12, Top 5, Altdrof",
        "Hauptstraße 3 A 12\n1111 Altdorf",
    ],
    house("Müllerweg", "12a"): [
        "Müllerweg 12a",
        "Muellerweg 12 A",
        "MULLERWEG 12-A",
        "Mu\u0308llerweg 12a",
        "Mjölnarvägen 12a",
    ],
    house("Rue de la Paix", "5"): ["5, rue de la Paix, 1111 Altdorf", "5 r. de la paix 2e étage"],
    house("Saint John's Road", "1"): ["1 St Johns Rd", "1 St. John\u2019s Road #5"],
    house("5th Avenue", "3"): ["3 5th Ave", "3 Fifth Avenue, Apt 5"],
    house("улица Жукова", "5"): ["ул. Жукова, 5", "ulitsa Zhukova 5"],
    house("Im Stock", "5"): ["Im Stock 5, Altdorf"],
    house("Søndergade", "1"): ["Soendergade 1", "Sondergade 1"],
    house("Karl Johans gate", "3"): ["Karl Johans gate 3, 1111 Altdorf"],
    house("Carrer de la Unió", "5"): ["C/ de la Unio, 5, 2º, Altdorf"],
    at(11, 6.2): ["Bödaweg 1", "Boedaweg 1"],
    at(-0.1, 3): ["Hauptstraße 20-24, Altdorf", "Hauptstraße 22, Altdorf"],
    at(-0.1, 4): ["Hauptstraße 32, Altdorf"],
    at(0.3, 3.3): ["Hauptstraße 7, Altdorf"],  # a building
    at(0.3, 4.3): ["Hauptstraße 9, Altdorf"],  # a relation
    at(3.1, 4): ["8 Rue de la Paix, Altdorf", "8 Rue de la Paix, 1111"],  # by its neighbours
    at(40.1, 1): ["Hauptstraße 1, Neuhof"],  # by a border
    at(80.1, 0): ["Weiler 16"],
}
CLOSE = {
    house("Hauptstraße", "3"): [
        "Huaptstraße 3, Altdorf",
        "Hauptstrßae 3, Altdorf",
        "Haupstr. 3, Altdorf",
        "Hauptstraße 3, 1112 Altdorf",
        "Anna Muster Hauptstraße 3 Altdorf",
    ],
    house("Johann-Sebastian-Bach-Straße", "1"): ["Joh.-Seb.-Bach-Str. 1", "J. S. Bach Straße 1"],
    house("Rue de la Paix", "5"): ["5 rue Paix"],
    house("улица Жукова", "5"): ["улица Лукова 5", "Жукова ул. 5"],
}
ROUGH = {
    "Müllerweg 7": house("Müllerweg", "5"),
    "Müllerweg 12": house("Müllerweg", "12a"),
    "Müllerweg 3b": house("Müllerweg", "3"),
    "Hauptstraße 26, Altdorf": at(-0.1, 3.6),  # between 20 and 30
    "Hauptstraße 77, Altdorf": at(-0.1, 0),  # and not at Neuhof's 77
    "Feldgasse 4, Neuhof": pytest.approx(at(41, 6), abs=0.0006),
    "Müllerweg, 1111 Altdorf": pytest.approx(at(1, 3), abs=0.0012),
    "Hauptstraße 3, 9999 Altdorf": house("Hauptstraße", "3"),
    "Müllerweg 3, 1111 Neuhof": house("Müllerweg", "3"),
    "Bodaweg 1": house("Bodaweg", "1"),
}
REFUSED = {
    "Hauptstraße 1": ("ambiguous", "Hauptstraße 1, Neuhof"),
    "Hauptstraße 77": ("ambiguous", "Hauptstraße 77, Neuhof"),
    "Hauptstraße 40, Altdorf": ("ambiguous", "Hauptstraße 40, 1111 Altdorf"),
    "Möllersweg 3, Altdorf": ("unknown", "Müllerweg 3, 1111 Altdorf"),
    "Alte Hauptstraße 3, Altdorf": ("unknown", "Hauptstraße 3"),
    "Ganz Alte Hauptstraße 3, Altdorf": ("unknown", "Hauptstraße 3"),
    "Pelikan-Müllerweg 3, Altdorf": ("unknown", "Müllerweg 3"),
    "3 Müllerweg Nord, Altdorf": ("unknown", "Müllerweg 3"),
    "3 6th Avenue": ("unknown", "5th Avenue 3"),
    "Müllerweg 3, Neuhof": ("unknown", "Müllerweg 3, 1111 Altdorf"),
    "Müllerweg 3, Paris": ("unknown", "Müllerweg 3, 1111 Altdorf"),
    "Müllerweg 3, 8001": ("unknown", "Müllerweg 3, 1111 Altdorf"),
    "Pelikanweg 16, Weiler": ("unknown", "weg"),
    "Pelikanweg 16 Weiler": ("unknown", "weg"),
    "Pelikanweg, 16, Weiler": ("unknown", "weg"),
    "Müllerweg, Pelikanweg 3, Altdorf": ("unknown", "weg"),
    "1111 Altdorf": ("unknown", ""),
}


@pytest.mark.parametrize(("quality", "cases"), [("exact", EXACT), ("close", CLOSE)])
def test_a_house_is_found_however_it_is_typed(match, quality, cases):
    wanted = {text: (quality, place) for place, texts in cases.items() for text in texts}
    assert {text: (match(text).quality, match(text).point) for text in wanted} == wanted


def test_what_is_guessed_is_rough_and_says_why(match):
    found = {text: match(text) for text in ROUGH}
    assert {text: (m.quality, m.point) for text, m in found.items()} == {
        text: ("rough", place) for text, place in ROUGH.items()
    }
    assert all(m.note for m in found.values())


def test_a_doubtful_address_gets_no_place_but_candidates(match):
    found = {text: match(text) for text in REFUSED}
    assert {text: (m.quality, m.point) for text, m in found.items()} == {
        text: (quality, None) for text, (quality, _) in REFUSED.items()
    }
    assert [t for t, (_, offer) in REFUSED.items() if offer not in str(found[t].candidates)] == []


ODD = "1 3 12a 0 00 0a 1111 Altdorf Weiler OG floor no , - / # . ' \\ ( ß \U0001d7d9 \u0663"
PIECES = [*STREETS, *ODD.split()]


@given(st.lists(st.sampled_from(PIECES) | st.text(max_size=4), max_size=9), st.sampled_from(" ,"))
def test_any_text_gets_an_answer_and_is_like_itself(match, pieces, gap):
    text = gap.join(pieces)
    found, address = match(text), Address(text)
    assert (found.point is None) == (found.quality in ("ambiguous", "unknown"))
    assert address.is_like(Address(text))
    assert address.parts.houses == Address(text.upper()).parts.houses or not text.isascii()


@given(*[st.text("ab1", min_size=3, max_size=6)] * 2)
def test_our_slip_is_rapidfuzzs(one, other):
    assert is_slip(one, other) == (OSA.distance(one, other) <= 1 and may_slip(one, other))
