"""Kilometres from each source, and the places where routes end."""

import json

import httpx
import numpy as np
import pytest

import rvrp_model as model
from rvrp import InputError
from rvrp.findings import RefusedError
from rvrp.geo.travel.osrm import Osrm
from rvrp.tasks.planning.roster import read_roster
from rvrp.tasks.planning.travel import with_travel
from rvrp.tasks.workspace import Settings, TravelSettings, Workspace, open_workspace
from support.osrm import corner, osrm_server
from support.web import web_server

LOCATED = model.Places(["depot", "a"], [52, 52.1], [4, 4])
NAMED = model.Places(["depot", "a"], [np.nan] * 2, [np.nan] * 2)
STRAIGHT = 11.12 * 1.3


def by_matrix(folder, matrix, places, **rules):
    (folder / "matrix.csv").write_text(matrix)
    workspace = Workspace(folder, Settings(travel={"source": "matrix"}))
    fleet = model.Fleet(["k"], places.take([0]), shift_start=0, shift_end=60, **rules)
    return with_travel(workspace, fleet, lambda travel: travel.kilometres(places, places))


@pytest.mark.parametrize(
    ("header", "cells", "expected", "said"),
    [
        ("Distance (km)", (12, 13), (12, 13), None),
        ("km", (12, ""), (12, STRAIGHT), "line 3: km is empty"),
        ("metres", (12000, 13000), (12, 13), None),
        ("road", (12, 13), (STRAIGHT, STRAIGHT), None),
    ],
)
def test_a_matrix_gives_its_km_or_else_straight_lines(tmp_path, header, cells, expected, said):
    matrix = "from,to,minutes,{}\ndepot,a,20,{}\na,depot,20,{}".format(header, *cells)
    km, warnings = by_matrix(tmp_path, matrix, LOCATED)
    assert km.ravel() == pytest.approx([0, *expected, 0], abs=0.01)
    assert [said in warning for warning in warnings] == [True] * bool(said)


@pytest.mark.parametrize(
    ("cells", "code"),
    [(("A4", "N11"), "unreadable"), ((12, -1), "out_of_range"), ((12000, 13000), "matrix_km")],
)
def test_a_matrix_with_bad_km_is_refused(tmp_path, cells, code):
    matrix = "from,to,minutes,km\ndepot,a,20,{}\na,depot,20,{}".format(*cells)
    with pytest.raises(RefusedError) as refused:
        by_matrix(tmp_path, matrix, LOCATED)
    assert refused.value.finding.code == code


def test_a_matrix_in_seconds_is_noticed_and_the_answer_reads_it(tmp_path):
    (tmp_path / "matrix.csv").write_text("from,to,minutes\ndepot,a,1200\na,depot,1260")
    fleet = model.Fleet(["k"], LOCATED.take([0]), shift_start=0, shift_end=60)

    def minutes(**ingest):
        workspace = Workspace(tmp_path, Settings(travel={"source": "matrix"}, ingest=ingest))
        return with_travel(workspace, fleet, lambda travel: travel.minutes(LOCATED, LOCATED))[0]

    with pytest.raises(RefusedError) as refused:
        minutes()
    assert refused.value.finding.code == "matrix_unit"
    assert 'ingest.matrix_unit = "seconds"' in refused.value.finding.remedy
    assert minutes(matrix_unit="seconds").tolist() == [[0, 20], [21, 0]]


def test_a_cost_per_km_needs_kilometres(tmp_path):
    matrix = "from,to,minutes\ndepot,a,20\na,depot,20"
    assert np.isnan(by_matrix(tmp_path, matrix, NAMED)[0][0, 1])
    with pytest.raises(InputError, match=r"no km from 'depot' to 'a'\. Fill in a km column"):
        by_matrix(tmp_path, matrix, NAMED, cost_per_km=1)
    with pytest.raises(InputError, match=r"no row for 'yard', the end of k.*end_id"):
        by_matrix(tmp_path, matrix, NAMED, ends=model.Places(["yard"], np.nan, np.nan))


def test_the_ends_of_all_weekdays_need_a_place(depot):
    head = "courier_id,depot_id,lat,lon,shift,weekdays,end_id\n"
    depot.hire(
        head + "a,north,53,4,8-17,Mon-Fri,south\na,north,53,4,8-12,Sat,yard\nb,south,52,4,8-17,,"
    )
    workspace = open_workspace(depot.root)
    with workspace.transaction() as warehouse:
        roster = read_roster(warehouse, workspace.settings)
    assert roster.fleet.ends.lat.tolist() == [52, 52]
    with pytest.raises(InputError, match="The end of a, 'yard', has no coordinates"):
        with_travel(workspace, roster, print)


@pytest.mark.parametrize("refuses", [False, True])
def test_a_server_without_distances_leaves_straight_lines_and_a_warning(tmp_path, refuses):
    def answer(path):
        if refuses and "annotations" in path:
            return 400, b'{"code": "NotImplemented"}'
        snaps = [{"distance": 1}] * 2
        table = {"durations": [[0, 60], [60, 0]], "sources": snaps, "destinations": snaps}
        return 200, json.dumps(table | {"code": "Ok"}).encode()

    with (
        web_server(answer) as (url, _),
        Osrm(TravelSettings(osrm_url=url), tmp_path / "cache", LOCATED) as roads,
    ):
        assert roads.kilometres(LOCATED, LOCATED)[0, 1] == pytest.approx(STRAIGHT, abs=0.01)
    assert "gave no distances" in roads.warnings[0]


@pytest.mark.slow
def test_one_request_gives_the_roads_minutes_and_kilometres(tmp_path):
    two = model.Places(["a", "b"], *zip(corner(1, 3), corner(1, 4), strict=True))
    at_sea = model.Fleet(
        ["k"], two.take([0]), shift_start=0, shift_end=60, ends=model.Places(["e"], 53.2, 5)
    )
    with (
        osrm_server(tmp_path, table_size=5) as (real, _),
        web_server(lambda p: (200, httpx.get(real + p, trust_env=False).content)) as (url, asked),
    ):
        settings = Settings(travel={"source": "osrm", "osrm_url": url})
        with Osrm(settings.travel, tmp_path / "cache", two) as roads:
            roads.minutes(two, two)
            km = roads.kilometres(two, two)
        assert (len(asked), roads.warnings) == (2, [])  # the first is for the map's fingerprint
        workspace = Workspace(tmp_path, settings)
        workspace.private.mkdir()
        with pytest.raises(InputError, match="The end of k is too far from any road"):
            with_travel(workspace, at_sea, print)
    assert (km[1, 0], km[0, 1]) == pytest.approx((0.205, 0.873), abs=0.02)  # the street is one-way
