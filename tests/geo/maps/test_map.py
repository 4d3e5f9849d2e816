"""With OSRM's real programs."""

import gzip
import json
import re
import shlex
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import osmium
import polars as pl
import psutil
import pytest

from rvrp import InputError, MissingError, tasks
from rvrp.geo.addresses.match import Point
from rvrp.geo.maps.stored import stored_map
from rvrp.research.demo_data import write_sample
from rvrp.tasks.workspace import open_workspace, showing_progress
from support.depot import Depot
from support.maps import FLEET, at, house, invented_map
from support.orders import DAY, said
from support.osrm import HOME

pytestmark = pytest.mark.slow

# Against Müllerweg's one way, the 143 m from its 5 to its 1 are a drive round the block.
ORDERS = """request_id,customer_id,address,lat,lon,window
1,Zoë,"Zoës Laden, Müllerweg 5",,,08:00-09:00
2,bo,Müllerweg 3,,,10:00-11:00
3,cy,"Hauptstr. 77, Neuhof",,,12:00-13:00
4,isle,,50.020,8.041,
5,yard,,50.0055,8.009,14:00-15:00
6,field,,50.060,8.060,
"""


@pytest.fixture(scope="module", autouse=True)
def _programs():
    if not (HOME / "bin").is_dir():
        pytest.skip("OSRM is not installed; make test-all installs it where there is a build")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RVRP_TRAVEL__OSRM_FOLDER", str(HOME))
        yield


@pytest.fixture(scope="module")
def driven(_empty, tmp_path_factory):
    depot = _empty.copy(tmp_path_factory.mktemp("streets") / "depot")
    tasks.prepare_map(depot.root, depot.write("-my map", invented_map(with_city=True)))
    depot.hire(FLEET)
    depot.ingest(ORDERS, date=DAY)
    depot.summary = tasks.schedule(depot.root, DAY)
    return depot


@pytest.fixture
def streets(driven, tmp_path):
    return driven.copy(tmp_path / "streets")


def line_of(depot):
    tasks.export(depot.root, format="geojson", out=(path := depot.root / "routes.json"))
    geometry = json.loads(path.read_text())["features"][-1]["geometry"]
    return [Point(lat, lon) for lon, lat in geometry["coordinates"]]


def servers_in(folder):
    found = psutil.process_iter(["name", "cwd"])
    return [
        p for p in found if p.info["name"] == "osrm-routed" and str(folder) in (p.info["cwd"] or "")
    ]


def test_minutes_kilometres_and_the_drawn_route_follow_the_streets(driven):
    km = dict(driven.rows("select request_id, kilometres from schedule_stops"))
    east, north = 0.0715, 0.1112
    assert km["1"] == pytest.approx(0.9 * north + 2 * east, rel=0.02)
    assert km["2"] == pytest.approx((4 + 6 + 1) * east + 2 * north, rel=0.02)
    line = line_of(driven)
    assert all(a.lat == b.lat or a.lon == b.lon for a, b in pairwise(line))
    length = sum(a.metres_to(b) for a, b in pairwise(line)) / 1000
    ((kilometres, minutes),) = driven.rows("select kilometres, drive_minutes from schedule_routes")
    assert length == pytest.approx(kilometres, rel=0.005)
    assert 15 < 60 * length / minutes < 30  # km/h; OSRM takes 25 for such roads
    assert not servers_in(driven.root)


def test_stops_that_the_network_does_not_reach_are_told_apart(driven):
    assert driven.rows("select request_id, reason from unserved order by all") == [
        ("4", "unreachable"),
        ("6", "too far from any road"),
    ]
    lost, near = driven.summary.problems
    assert "cut off from the depot's on the map: 4." in lost
    assert f"On a cut-off piece of road on {DAY}: 5 (21" in near


def test_a_new_map_for_walking_drops_the_old_times_and_is_kept_for_the_next(streets):
    old, bars = stored_map(open_workspace(streets.root)), set()
    with showing_progress(lambda what, done, total: done == total > 0 and bars.add(what)):
        packed = streets.write("map.bin", gzip.compress(invented_map().encode()))
        tasks.prepare_map(streets.root, packed, vehicle="foot")
    assert bars == {"Road network", "Addresses and streets"}
    assert not old.folder.exists()
    assert not list(streets.root.glob(".rvrp/osrm-cache*"))
    assert "a road network for foot" in said(tasks.prepare_map(streets.root, packed))
    summary = tasks.schedule(streets.root, DAY)
    assert stored_map(open_workspace(streets.root)).name != old.name  # so what was learnt is void
    leg = streets.rows(
        "select kilometres, drive_minutes from schedule_stops where request_id = '2'"
    )
    assert leg == [pytest.approx((0.0715, 60 * 0.0715 / 5), rel=0.03)]
    assert "cut off from the depot's on the map: 4, 5." in said(summary)


def test_a_bad_file_leaves_the_old_map_in_force(streets, tmp_path, monkeypatch):
    xml, pbf = invented_map(), tmp_path / "whole.osm.pbf"
    with osmium.SimpleWriter(pbf) as writer:
        for thing in osmium.FileProcessor(streets.write("whole.osm", xml)):
            writer.add(thing)
    data, old = pbf.read_bytes(), stored_map(open_workspace(streets.root))
    for content, message in (
        (b"", "is empty"),
        ("<html>Not found</html>", "is not an OpenStreetMap extract"),
        (data[:-100], "is broken .* Download it again"),
        (data[:300] + bytes(200) + data[500:], "is broken"),
        (xml[:-500], "is broken"),
        (gzip.compress(xml.encode())[:-100], "is broken"),
        (xml[: xml.index("<way")] + "</osm>", "holds no roads"),
        (xml.replace("residential", "footway"), "gave no road network.* roads for car"),
    ):
        with pytest.raises(InputError, match=f"bad.pbf {message}"):
            tasks.prepare_map(streets.root, streets.write("bad.pbf", content))
    monkeypatch.setenv("RVRP_TRAVEL__MAX_MAP_MB", "0.001")
    with pytest.raises(InputError, match=r"the limit is 0\.001 MB.* osmium extract --bbox"):
        tasks.prepare_map(streets.root, pbf)
    assert [path for path in old.folder.parent.iterdir() if path.is_dir()] == [old.folder]
    before = streets.rows("select request_id, kilometres from schedule_stops order by all")
    (streets.root / ".rvrp/osrm-cache.sqlite").unlink()
    tasks.schedule(streets.root, DAY)
    assert streets.rows("select request_id, kilometres from schedule_stops order by all") == before
    old.network.with_suffix(".osrm.hsgr").write_bytes(b"of another version")
    with pytest.raises(MissingError, match="Prepare it again: rvrp map"):
        tasks.schedule(streets.root, DAY)
    (old.folder.parent / "current.json").unlink()
    with pytest.raises(MissingError, match="has no map"):
        tasks.schedule(streets.root, DAY)


SERVING = """
import sys
from rvrp.geo.maps.osrm_programs import find_programs
from rvrp.geo.maps.osrm_server import serving
from rvrp.geo.maps.stored import required_map
from rvrp.tasks.workspace import open_workspace
workspace = open_workspace(sys.argv[1])
with serving(find_programs(workspace), required_map(workspace), 10) as url:
    print(url, flush=True)
    sys.stdin.read()
"""


@pytest.mark.parametrize("with_tether", [False, True])
def test_osrm_listens_on_loopback_and_dies_with_a_killed_run(driven, with_tether):
    command = [sys.executable, "-c", SERVING, driven.root]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        tether, server = psutil.Process(run.pid).children(recursive=True)
        assert [own.laddr.ip for own in server.net_connections()] == ["127.0.0.1"]
        if with_tether:
            tether.kill()
        run.kill()
    psutil.wait_procs([server], timeout=2)
    assert not server.is_running() or server.status() == psutil.STATUS_ZOMBIE


def test_forgetting_takes_the_address_its_correction_and_the_streets_to_the_door(streets):
    tasks.locate(streets.root, "Zoës Laden, Müllerweg 5", 50.001123, 8.002456)
    tasks.locate(streets.root, "Müllerweg 3", *house("Müllerweg", "3"))
    streets.ingest(
        'customer,address\nZoë,Müllerweg 3\nZoë,"Zoës Hütte 4"\nbo,Müllerweg 1\n', date=DAY
    )
    tasks.schedule(streets.root, DAY)
    streets.write(".rvrp/geocoder-cache.sqlite", "Zoës Hütte 4")
    doors = "select count(*) from store.schedule_legs where list_contains(lons, 8.002456)"
    assert streets.value(doors) == 2
    tasks.forget(streets.root, "Zoë", yes=True)
    files = [path for path in streets.root.rglob("*") if path.is_file()]
    assert [p.name for p in files if b"Zo\xc3\xab" in p.read_bytes()] == ["requests.csv"]
    assert streets.rows("from store.addresses where address like 'Zo%' or lat = 50.001123") == []
    assert streets.value(doors) == 0
    assert streets.value("select count(*) from store.schedule_legs") > 0
    assert "your correction" in said(tasks.locate(streets.root, "Müllerweg 3"))  # bo needs it


def test_the_report_draws_streets_offline_with_their_credit(driven, page):
    tasks.report(driven.root)
    page.goto((driven.root / "reports" / "report.html").as_uri())
    page.wait_for_selector("#map .point")
    assert "© OpenStreetMap contributors" in page.inner_text("#map-note")
    *background, route = page.evaluate(
        "$('map').data.filter(t => t.mode === 'lines').map(t => t.x)"
    )
    drawn = iter(round(360 * (x - 0.5), 5) for x in route)  # with the way to each door too
    assert all(round(point.lon, 5) in drawn for point in line_of(driven))
    assert at(20, 42)[1] in {round(360 * (x - 0.5), 5) for xs in background for x in xs if x}
    assert page.problems == []


def test_the_manuals_example(rvrp, tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs" / "maps.md").read_text()
    monkeypatch.chdir(tmp_path)
    Path("region.osm.pbf").write_text(invented_map())
    for name, content in re.findall(r"`(\w+\.csv)`\n\n```csv\n(.*?)```", page, re.DOTALL):
        Path(name).write_text(content)
    lines = re.findall(r"^ *rvrp (?!map FILE)(.*)", page, re.MULTILINE)
    assert [rvrp(*shlex.split(line)).code for line in lines] == [0] * 6
    assert Depot(tmp_path).rows(
        "select customer_id, lat, lon from schedule_stops order by all"
    ) == [
        ("bakery", *house("Müllerweg", "3")),
        ("garage", *at(40.1, 1)),
    ]


def test_the_demos_town_has_each_customer_at_an_address(tmp_path):
    sample = write_sample(tmp_path / "demo", 2)
    assert "lat" not in pl.read_csv(sample.future).columns
    tasks.prepare_map(sample.root, sample.map)
    tasks.ingest(sample.root, [sample.history, sample.future], couriers=sample.couriers)
    demo = Depot(sample.root)
    assert demo.column("select distinct quality from addresses") == ["exact"]
    assert demo.rows("select count(*), count(distinct (lat, lon)) > 2000 from requests") == [
        (31 * 471, True)
    ]
    assert stored_map(open_workspace(sample.root)).credit == "are synthetic"


def test_real_addresses_are_placed_and_invented_ones_are_not(data, tmp_path):
    truth = pl.read_csv(data / "liechtenstein" / "addresses.csv")
    tasks.prepare_map(tmp_path, data / "liechtenstein" / "map.osm.pbf")  # and no rvrp init
    depot = Depot(tmp_path)
    depot.ingest(truth.select("customer_id", "address"), date=DAY)
    found = {
        row[0]: row[1:]
        for row in depot.rows("select customer_id, lat, lon, is_flagged from addresses")
    }
    real = truth.drop_nulls().rows()
    placed = [
        (Point(*found[k][:2]).metres_to(Point(*true)), found[k][2])
        for k, _, *true in real
        if found[k][0]
    ]
    assert sum(metres <= 100 for metres, _ in placed) >= 0.98 * len(real)
    assert [metres for metres, is_flagged in placed if metres > 250 and not is_flagged] == []
    assert depot.value("select count(*) from requests") == len(placed)
