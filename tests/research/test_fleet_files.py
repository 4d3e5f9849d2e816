"""rvrp solve on the fleets' dialect. PyVRP reads and judges what it writes."""

import json

import pytest

pytestmark = pytest.mark.slow

FLEET = """NAME: street
TYPE: MDVRPTW
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 5
VEHICLES: 2
CAPACITY: 5
NODE_COORD_SECTION
1 0 0
2 100 0
3 10 0
4 20 0
5 90 0
DEMAND_SECTION
1 0
2 0
3 5
4 5
5 1
VEHICLES_DEPOT_SECTION
1 2
2 1
VEHICLES_RELOAD_DEPOT_SECTION
1 2
2 1
DEPOT_SECTION
1
2
EOF
"""


@pytest.fixture
def solve(rvrp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*options, old="DEPOT_SECTION\n1\n2\n", new=None, section=""):
        text = FLEET.replace(old, f"{section}\n{old}" if new is None else new)
        (tmp_path / "street.vrp").write_text(text)
        outcome = rvrp("solve", "street.vrp", "--format", "json", *options)
        return outcome, json.loads(outcome.out or "{}")

    return run


@pytest.mark.parametrize(
    ("section", "cost"),
    [
        ("", 80),
        ("VEHICLES_MAX_RELOADS: 0", None),
        ("VEHICLES_MAX_DURATION: 60", 80),
        ("VEHICLES_MAX_DURATION: 59", None),
        ("VEHICLES_ALLOWED_CLIENTS_SECTION\n1 4 5\n2 3", 200),
        ("VEHICLES_FIXED_COST_SECTION\n1 500\n2 7", 247),
        ("VEHICLES_UNIT_DISTANCE_COST_SECTION\n1 2\n2 3", 220),
    ],
)
def test_each_section_binds(solve, section, cost):
    outcome, answer = solve(section=section)
    assert outcome.code == 0
    if cost is None:
        assert (answer["status"], len(answer["unserved"])) == ("unknown", 1)
        assert "is left out" in outcome.err
    else:
        assert (answer["status"], answer["cost"]) == ("feasible", cost)


def test_routes_are_by_vehicle_with_the_depot_for_a_reload(solve, tmp_path):
    _, answer = solve("--plot", "x.png", section="RELEASE_TIME_SECTION\n1 0\n2 0\n3 0\n4 0\n5 0")
    assert answer["routes"] in ([[4], [2, 0, 3]], [[4], [3, 0, 2]])
    assert (tmp_path / "x.png").read_bytes().startswith(b"\x89PNG")


def test_open_routes(solve):
    assert solve(old="MDVRPTW", new="MDOVRP")[1]["cost"] == 50


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"section": "PRIZE_SECTION\n1 0"}, "line 25: PRIZE_SECTION is given twice, or is a rule"),
        ({"section": "VEHICLES_FIXED_COST_SECTION\n1 5"}, "line 26: VEHICLES_FIXED_COST_SECTION"),
        ({"section": "VEHICLES_ALLOWED_CLIENTS_SECTION\n1 3\n2 9"}, "line 27: this should be"),
        ({"old": "VEHICLES: 2\n", "new": ""}, "Add VEHICLES"),
        ({"old": "S_DEPOT_SECTION\n1 2", "new": "S_DEPOT_SECTION\n1 3"}, "must start at a depot"),
        ({"old": "3 5\n", "new": "3 6\n"}, "client 2 is left out (heavier than any vehicle)"),
    ],
)
def test_what_cannot_be_solved_is_refused(solve, change, said):
    outcome, _ = solve(**change)
    assert outcome.code == 2
    assert said in outcome.err


def test_only_the_search_solves_a_fleet(solve):
    outcome, _ = solve("--exact")
    assert (outcome.code, "Leave out --exact" in outcome.err) == (2, True)


def test_pyvrp_finds_the_published_instances_solved_at_the_stated_cost(
    rvrp, data, tmp_path, monkeypatch
):
    import pyvrp

    monkeypatch.setattr("rvrp.research.solve.fleet_run._EFFORT", 2.0)
    paths = sorted((data / "fleets").glob("*.vrp"))
    assert paths
    for path in paths:
        outcome = rvrp("solve", path, "--format", "json", "--out", tmp_path / "x.sol")
        rounding, scale = ("dimacs", 10) if "R0." in path.name else ("exact", 1000)
        instance, costs = pyvrp.read(path, rounding), pyvrp.CostEvaluator([0], 0, 0)
        found, best = (
            pyvrp.read_solution(p, instance) for p in (tmp_path / "x.sol", path.with_suffix(".sol"))
        )
        assert found.is_feasible(), path
        assert costs.cost(found) / scale == pytest.approx(json.loads(outcome.out)["cost"])
        assert costs.cost(found) < 1.1 * costs.cost(best), path
