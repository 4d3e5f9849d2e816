import json
import logging
import time
from urllib.parse import parse_qs, urlsplit

import pytest

from rvrp import InputError
from rvrp.geo.addresses import geocoder
from support.orders import DAY, NEXT_DAY, said
from support.web import web_server

pytestmark = pytest.mark.slow

KEY = "hush-4471"
ANSWERS = {
    "Seeweg 4, Fernau": [("4, Seeweg, Fernau", 50.1)],
    "Seeweg 9, Fernau": [("Seeweg, Fernau", 50.2)],
    "Erfunden 1, Fernau": [("Fernau", 50.3)],
    "Seeweg 4, Bergen": [("4, Seeweg, Fernau", 50.1)],
    "Ring 2": [("2, Ring, Fernau", 50.4), ("2, Ring, Bergen", 50.5)],
}
ORDERS = "customer,address\n" + "".join(
    f'c{n},"{text}"\n' for n, text in enumerate([*ANSWERS, "Müllerweg 1", "Hauptstraße 1", "Nix 1"])
)


def asked_in(path):
    return parse_qs(urlsplit(path).query)["q"][0]


def answer(path):
    found = ANSWERS.get(asked_in(path), [])
    results = [{"formatted": name, "geometry": {"lat": lat, "lng": 8}} for name, lat in found]
    return 200, json.dumps({"status": {"code": 200, "message": "OK"}, "results": results}).encode()


def using(depot, url, gap=0):
    return depot.configure(
        geocoder__service='"opencage"',
        geocoder__url=f'"{url}"',
        geocoder__key=f'"{KEY}"',
        geocoder__seconds_between=gap,
        ingest__max_rejected_share=1,
    )


def files_with_key(depot):
    files = (path for path in depot.root.rglob("*") if path.is_file())
    return [path.name for path in files if KEY.encode() in path.read_bytes()]


def test_it_is_asked_last_once_and_slowly_and_its_answers_are_checked(mapped, caplog):
    caplog.set_level(logging.DEBUG)
    moments = []
    with web_server(lambda path: moments.append(time.monotonic()) or answer(path)) as (url, got):
        using(mapped, url, gap=0.2).ingest(ORDERS, date=DAY)
        mapped.ingest(ORDERS.replace("c", "d").replace("dustomer", "customer"), date=NEXT_DAY)
    assert [asked_in(path) for path, _ in got] == [*ANSWERS, "Nix 1"]
    assert all(KEY in path for path, _ in got)
    assert moments[-1] - moments[0] >= 5 * 0.2
    assert mapped.rows(
        "select quality, source, lat from addresses where customer_id like 'c%' order by line"
    ) == [
        ("exact", "geocoder", 50.1),
        ("rough", "geocoder", 50.2),
        ("unknown", None, None),
        ("unknown", None, None),
        ("ambiguous", None, None),
        ("exact", "map", 50.0011),
        ("ambiguous", None, None),
        ("unknown", None, None),
    ]
    assert files_with_key(mapped) == ["rvrp.toml"]
    assert KEY not in caplog.text


@pytest.mark.parametrize(
    ("status", "tries", "remedy"), [(401, 1, "geocoder.key"), (503, 3, "later")]
)
def test_a_failure_costs_only_its_rows_and_is_not_kept(
    mapped, monkeypatch, caplog, status, tries, remedy
):
    monkeypatch.setattr(geocoder, "RETRY_SECONDS", 0)
    caplog.set_level(logging.DEBUG)
    failing = [True]
    with web_server(lambda path: (status, path.encode()) if failing else answer(path)) as (
        url,
        got,
    ):
        summary = using(mapped, url).ingest(ORDERS, date=DAY)
        assert (len(got), mapped.value("select count(*) from requests")) == (tries, 1)
        failing.clear()
        mapped.ingest(ORDERS, date=DAY)
    assert remedy in said(summary)
    assert KEY not in said(summary) + caplog.text
    assert mapped.value("select count(*) from requests") == 3
    assert files_with_key(mapped) == ["rvrp.toml"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"geocoder__service": '"atlas"'}, "Choose one of: .*nominatim"),
        ({"geocoder__service": '"opencage"'}, "may need a key"),
        ({"geocoder__key": f'["{KEY}"]'}, "geocoder.key is not text"),
        ({"geocoder__url": f'"http://127.0.0.1/?key={KEY}"'}, "any key in geocoder.key"),
    ],
)
def test_wrong_settings_are_named(mapped, settings, message):
    with pytest.raises(InputError, match=message) as error:
        mapped.configure(**settings).ingest(ORDERS, date=DAY)
    assert KEY not in str(error.value)
