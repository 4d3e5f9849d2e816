import base64
import itertools
import time
from datetime import date, timedelta
from types import SimpleNamespace

import httpx
import numpy as np
import pytest

import rvrp_model as model
from rvrp import InputError, TransientError, tasks
from rvrp.geo.travel import osrm as client
from rvrp.tasks.workspace import TravelSettings
from support.osrm import corner, free_port, osrm_server
from support.web import web_server

DAY = date(2026, 1, 6)
STOPS = {f"c{r}{c}": corner(r, c) for r, c in itertools.product((1, 2, 5), (1, 3, 4, 6))}
UNSERVED = "select customer_id, reason from unserved order by all"


@pytest.fixture(scope="module")
def osrm(tmp_path_factory):
    with osrm_server(tmp_path_factory.mktemp("osrm"), table_size=5) as server:
        yield server


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr("rvrp.web.BACKOFF_SECONDS", 0.005)


def load(depot, day, stops):
    rows = "".join(f"{name},{lat},{lon}\n" for name, (lat, lon) in stops.items())
    depot.ingest("customer_id,lat,lon\n" + rows, date=day)


def on_roads(depot, url, **settings):
    depot.configure(
        travel__source='"osrm"',
        travel__osrm_url=f'"{url}"',
        **{"travel__osrm_table_size": 5} | settings,
    )
    depot.hire("courier_id,depot_lat,depot_lon,shift_start,shift_end\nk,52,5,09:00,17:00\n")
    load(depot, date(2026, 1, 5), STOPS)
    load(depot, DAY, STOPS)
    return depot


def test_legs_are_the_servers_and_respect_one_way_streets(depot, osrm):
    def minutes(*points):
        path = ";".join(f"{lon},{lat}" for lat, lon in points)
        return (
            httpx.get(f"{osrm[0]}/table/v1/driving/{path}", trust_env=False).json()["durations"][0][
                1
            ]
            / 60
        )

    tasks.plan(on_roads(depot, osrm[0]).root, DAY)
    tasks.schedule(depot.root, DAY)
    stops = depot.rows("select lat, lon, drive_minutes from schedule_stops order by sequence")
    legs = list(itertools.pairwise([corner(0, 0), *(stop[:2] for stop in stops)]))
    assert [stop[2] for stop in stops] == pytest.approx([minutes(*leg) for leg in legs])
    assert len(stops) == len(STOPS)
    assert minutes(STOPS["c13"], STOPS["c14"]) > 2 * minutes(STOPS["c14"], STOPS["c13"])


def test_a_night_asks_only_for_new_pairs(depot, osrm):
    with web_server(lambda path: (200, httpx.get(osrm[0] + path, trust_env=False).content)) as (
        url,
        asked,
    ):
        tasks.plan(on_roads(depot, url).root, DAY)
        asked.clear()
        tasks.schedule(depot.root, DAY)
        assert ["&sources=" in path for path, _ in asked] == [False]  # whether the map is the same
        load(depot, DAY, {"new": corner(3, 3)})
        tasks.schedule(depot.root, DAY)
    tables = [path for path, _ in asked if "&sources=" in path]
    sizes = [[len(part.split(";")) for part in path.split("&")[-2:]] for path in tables]
    assert sum(rows * columns for rows, columns in sizes) == 2 * (len(STOPS) + 1) + 1


def test_stops_that_no_road_leads_to_are_left_out_with_the_reason(depot, osrm):
    on_roads(depot, osrm[0])
    for day in (date(2026, 1, 5), DAY):
        load(depot, day, {"at sea": (53.2, 5), "island": corner(20, 0.5)})
    tasks.plan(depot.root, DAY)
    tasks.schedule(depot.root, DAY)
    assert depot.rows(UNSERVED) == [("at sea", "too far from any road"), ("island", "unreachable")]
    assert depot.value("select count(*) from schedule_stops") == len(STOPS)


def test_a_table_over_the_servers_limit_names_the_setting(depot, osrm):
    with pytest.raises(InputError, match=r"TooBig.*travel\.osrm_table_size"):
        tasks.plan(on_roads(depot, osrm[0], travel__osrm_table_size=50).root, DAY)


def test_a_passing_fault_and_a_slow_answer_are_tried_again(depot, osrm):
    def flaky(path):
        if len(asked) == 1:
            time.sleep(3)
        return (
            (503, b"")
            if len(asked) <= 2
            else (200, httpx.get(osrm[0] + path, trust_env=False).content)
        )

    with web_server(flaky) as (url, asked):
        summary = tasks.plan(on_roads(depot, url, travel__osrm_timeout_seconds=2).root, DAY)
    assert asked[0] == asked[1] == asked[2]
    assert not any("fell back" in warning for warning in summary.warnings)


@pytest.mark.slow
def test_a_dead_server_is_an_error_or_a_recorded_fall_back(depot):
    url = f"http://127.0.0.1:{free_port()}"
    with pytest.raises(TransientError, match=r"does not answer.*travel\.fall_back"):
        tasks.plan(on_roads(depot, url).root, DAY)
    tasks.plan(on_roads(depot, url, travel__fall_back="true").root, DAY)
    tasks.schedule(depot.root, DAY)
    assert "fell back" in depot.value("select message from runs where kind = 'schedule'")
    assert depot.value("select count(*) from schedule_stops") == len(STOPS)


def places(points):
    return model.Places([str(i) for i in range(len(points))], *zip(*points, strict=True))


def roads(url, cache, size):
    settings = TravelSettings(osrm_url=url, osrm_table_size=size)
    return client.Osrm(settings, cache, places([corner(0, 0)]))


def test_another_map_on_the_server_voids_the_cache_and_a_dead_server_does_not(osrm, tmp_path):
    def asked_of(server):
        behind.append(server)
        with roads(url, tmp_path / "cache", 5) as own:
            return own.minutes(two, two).tolist(), own.name

    def answer(path):
        return (
            (200, httpx.get(behind[-1] + path, trust_env=False).content)
            if behind[-1]
            else (503, b"")
        )

    two, behind = places([corner(1, 4), corner(1, 3)]), []
    with osrm_server(tmp_path, 5, one_way=False) as (other, _), web_server(answer) as (url, _):
        first, down, again, changed = map(asked_of, (osrm[0], None, osrm[0], other))
    assert first == down == again
    assert changed[0][1][0] < first[0][1][0] / 2
    assert changed[1] != first[1]


@pytest.mark.slow
def test_a_large_table_size_stays_within_the_servers_limit_on_a_request(tmp_path):
    # Far from 0, 0, where a point takes the most bytes.
    many = places([(-80 - i / 1e4, -170 - i / 1e4) for i in range(700)])
    with osrm_server(tmp_path, table_size=600) as (url, _):
        with roads(url, tmp_path / "a", 600) as osrm:
            assert osrm.minutes(many, many).shape == (700, 700)
        with (
            pytest.raises(TransientError, match=r"dropped a request.*Lower travel.osrm_table_size"),
            roads(url, tmp_path / "b", 1000) as osrm,
        ):
            osrm.minutes(many, many)


@pytest.mark.slow
def test_a_stops_snap_does_not_depend_on_what_else_is_asked(tmp_path):
    island, both = places([corner(20, 0.5)]), places([corner(20, 0.5), corner(1, 1)])
    with osrm_server(tmp_path, table_size=5, small_component=10) as (url, _):
        for number, asked in enumerate((island, both)):
            with roads(url, tmp_path / str(number), 5) as osrm:
                osrm.minutes(asked, asked)
                assert osrm.is_off_road(island).tolist() == [True]


@pytest.mark.parametrize(
    ("answer", "error", "message"),
    [
        ((401, b"<html>"), InputError, "HTTP 401 Unauthorized.*password"),
        ((403, b'{"code": "Forbidden"}'), InputError, "HTTP 403 Forbidden.*password"),
        ((404, b"[]"), InputError, "HTTP 404 Not Found.*travel.osrm_url"),
        ((414, b""), InputError, "HTTP 414.*Lower travel.osrm_table_size"),
        ((200, b"<html>"), InputError, "HTTP 200 OK and no table"),
        ((502, b""), TransientError, "answers with HTTP 502 Bad Gateway"),
        ((429, b"", ("Retry-After", "3600")), TransientError, "asks for a wait of 3,600 seconds"),
    ],
)
def test_an_http_error_is_named_and_no_secret_is(tmp_path, answer, error, message):
    logins = []
    with web_server(lambda _: answer, logins) as (url, asked):
        url = url.replace("//", "//ann:hush!%2F@") + "/hush?key=hush"
        with pytest.raises(error, match=message) as raised, roads(url, tmp_path / "c", 5) as osrm:
            osrm.minutes(places([corner(1, 1)]), places([corner(1, 1)]))
    assert "hush" not in str(raised.value)
    assert b"hush" not in (tmp_path / "c").read_bytes()
    assert set(logins) == {f"Basic {base64.b64encode(b'ann:hush!/').decode()}"}
    assert asked[0][0].startswith("/hush/table/v1/driving/")
    assert "?key=hush&" in asked[0][0]


@pytest.mark.slow
def test_no_secret_of_a_setting_is_stored_or_shown(depot):
    with web_server(lambda _: (401, b"")) as (url, _):
        secrets = {"report__tiles_url": '"https://tiles.test/{z}/{x}/{y}.png?key=hush"'}
        on_roads(depot, url.replace("//", "//ann:hush@"), travel__fall_back="true", **secrets)
        assert any("HTTP 401" in warning for warning in tasks.plan(depot.root, DAY).warnings)
    assert depot.rows("from runs where runs::varchar like '%hush%'") == []
    for wrong in (
        '"htp://ann:hush@host"',
        '"http://ann:hu/hush@host"',
        '"ann:hush@host"',
        '["hush"]',
    ):
        with pytest.raises(InputError, match=r"travel\.osrm_url is") as raised:
            tasks.schedule(depot.configure(travel__osrm_url=wrong).root, DAY)
        assert "hush" not in str(raised.value)


def test_retry_after_is_waited_for(osrm, tmp_path, monkeypatch):
    def busy_at_first(path):
        if len(asked) == 1:
            return 429, b"", ("Retry-After", "7")
        return 200, httpx.get(osrm[0] + path, trust_env=False).content

    waits, two = [], places([corner(1, 1), corner(2, 2)])
    monkeypatch.setattr("httpx_retries.retry.time", SimpleNamespace(sleep=waits.append))
    with web_server(busy_at_first) as (url, asked), roads(url, tmp_path / "cache", 5) as patient:
        assert np.isfinite(patient.minutes(two, two)).all()
    assert waits == [7]


RING = "from,to,minutes\ndepot,a,1\na,b,2\nb,depot,3\ndepot,b,30\nb,a,30\na,depot,30\n"


def by_matrix(depot, matrix):
    depot.configure(travel__source='"matrix"').write("matrix.csv", matrix)
    depot.hire("courier_id,shift_start,shift_end\nk,09:00,17:00\n")
    depot.ingest("date,customer_id\n" + "".join(f"2026-01-0{d},{c}\n" for d in "56" for c in "bac"))
    tasks.plan(depot.root, DAY)


@pytest.mark.slow
def test_a_matrix_file_needs_no_coordinates(depot):
    by_matrix(depot, RING)
    depot.ingest("date,customer_id\n2026-01-06,new\n")
    tasks.nightly(depot.root, DAY)
    assert depot.column("select customer_id from schedule_stops order by sequence") == ["a", "b"]
    assert depot.value("select drive_minutes from daily_kpis") == 6
    assert depot.rows(UNSERVED) == [("c", "unreachable"), ("new", "unreachable")]
    tasks.export(depot.root, format="geojson", out=depot.root / "routes.json")
    assert "NaN" not in (depot.root / "routes.json").read_text()


@pytest.mark.slow
def test_an_empty_cell_of_a_matrix_is_no_way(depot):
    by_matrix(depot, RING + "c,depot,\n")
    warnings = "\n".join(tasks.nightly(depot.root, DAY).warnings)
    assert "matrix.csv, line 8: minutes is empty, so there is no way" in warnings
    assert depot.rows(UNSERVED) == [("c", "unreachable")]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (RING + "a,c,-1\n", r"matrix\.csv, line 8: minutes is '-1'"),
        ("from,to,minutes\na,b,1\n", "depot_id"),
    ],
)
def test_a_faulty_matrix_is_named(depot, matrix, message):
    with pytest.raises(InputError, match=message):
        by_matrix(depot, matrix)


def test_a_fall_back_after_some_days_begins_them_all_again(depot, osrm):
    def until_told(path):
        return (404, b"") if is_down else (200, httpx.get(osrm[0] + path, trust_env=False).content)

    is_down, later = False, DAY + timedelta(1)
    with web_server(until_told) as (url, _):
        tasks.plan(on_roads(depot, url, travel__fall_back="true").root, DAY)
        tasks.schedule(depot.root, DAY)  # so that this day's travel times are in the cache
        depot.ingest(
            "date,customer_id,lat,lon\n{},new,{},{}\n".format(later, *corner(4, 2)), "new.csv"
        )
        is_down = True
        assert "fell back" in tasks.schedule(depot.root, DAY, later).warnings[-1]
    assert depot.column("select requests from daily_kpis order by date") == [len(STOPS), 1]
    assert depot.value("select count(*) from schedule_stops") == len(STOPS) + 1
