import json

import pytest
import vrplib

from rvrp.research.solve.instance_file import read_instance

pytestmark = pytest.mark.slow

STREET = """NAME : street
COMMENT : three customers, HEREOF one far
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 8
NODE_COORD_SECTION
1 0 0
2 1 0
3 2 0
4 3.26 0
DEMAND_SECTION
1 0
2 4
3 4
4 4
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """street

VEHICLE
NUMBER     CAPACITY
  3         100

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0    0     0     0   100     0
    1     10    0     1     0    10     5
    2    -10    0     1     0    15     5
"""


@pytest.fixture
def solve(rvrp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*options, text=STREET, encoding="utf-8"):
        (tmp_path / "street.vrp").write_text(text, encoding)
        outcome = rvrp("solve", "street.vrp", "--format", "json", *options)
        return outcome, json.loads(outcome.out or "{}")

    return run


@pytest.mark.parametrize(
    ("options", "status", "cost"),
    [
        ([], "feasible", 8),
        (["--exact"], "optimal", 8),
        (["--formulation", "two-commodity", "--solver", "highs"], "optimal", 8),
        (["--vehicles", 3], "feasible", 12),
        (["--rounding", "one-decimal"], "feasible", 8.4),
        (["--rounding", "none", "--seconds", 0.1], "feasible", 8.52),
        (["--exact", "--delay", 100, "--delayed-legs", 1], "optimal", 11),
    ],
)
def test_options(solve, options, status, cost):
    outcome, answer = solve(*options)
    assert (outcome.code, answer["status"], answer["cost"]) == (0, status, cost)


def test_the_files_that_it_writes_are_read_by_vrplib(solve, tmp_path):
    _, answer = solve(
        "--out",
        "x.sol",
        "--plot",
        "x.png",
        "--deviation",
        10,
        text=STREET.lower(),
        encoding="utf-16",
    )
    assert vrplib.read_solution(tmp_path / "x.sol") == {
        "routes": answer["routes"],
        "cost": answer["cost"],
    }
    assert (tmp_path / "x.png").read_bytes().startswith(b"\x89PNG")


def test_a_comment_may_be_in_any_code_page(solve):
    _, answer = solve(text=STREET.replace("three customers", "東京、三軒"), encoding="cp932")
    assert answer["cost"] == 8


def test_solomon_windows_are_hard(solve):
    assert solve(text=SOLOMON)[1]["routes"] == [[1], [2]]
    assert solve("--vehicles", 1, text=SOLOMON.replace(" 15 ", " 35 "))[1]["routes"] == [[1, 2]]
    assert solve("--exact", "--vehicles", 1, text=SOLOMON)[1]["status"] == "infeasible"


def test_scenarios_come_through_the_one_reader(solve, tmp_path):
    (tmp_path / "s.csv").write_text("Scenario;Customer;Demand\nwet;3;4,5\ndry;3;3\ndry;1;3,5\n")
    _, answer = solve("--scenarios", "s.csv")
    assert (answer["cost"], answer["deterministic"]["cost"]) == (10, 8)
    assert answer["ratios"]["r_ud"] == pytest.approx(0.5 / 12)
    assert (
        answer["simulation"]["overload_share"]
        == 0
        < answer["deterministic"]["simulation"]["overload_share"]
    )
    (tmp_path / "s.csv").write_text("scenario,customer,demand\n1,1,9\n1,4,1\n")
    assert "s.csv, line 3: there is no customer 4" in solve("--scenarios", "s.csv")[0].err
    (tmp_path / "s.csv").write_text("scenario,customer,demand\n1,1,3\n1,2,3\nTotal,3,6\n")
    assert "line 4: this looks like a row of totals" in solve("--scenarios", "s.csv")[0].err
    (tmp_path / "s.csv").write_text("scenario,customer,deviation\n1,1,5\n")
    outcome, answer = solve("--scenarios", "s.csv")
    assert (outcome.code, answer["status"], answer["unmet_demand"]) == (0, "infeasible", 1)
    assert "customer 1 needs 9" in outcome.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 2 0", "3 two 0", "line 10: 'two' is not a number"),
        ("3 2 0\n", "", "line 10: this should be node 3"),
        ("3 4\n", "3 -4\n", "line 15: -4 is negative"),
        ("DIMENSION : 4", "DIMENSION : 5", "there are 5 nodes"),
        ("CAPACITY : 8\n", "", "has no CAPACITY"),
        ("CAPACITY : 8", "CAPACITY : lots", "line 6: CAPACITY"),
        ("DEPOT_SECTION", "PRIZE_SECTION", "line 17: PRIZE_SECTION"),
        ("CVRP", "MTVRP", "line 3: TYPE is 'MTVRP'"),
        ("EUC_2D", "GEO", "EDGE_WEIGHT_TYPE is GEO"),
        ("1\n-1", "1\n2\n-1", "one node"),
        ("4 4\n", "4 9\n", "infeasible: customer 3 needs 9, and a vehicle holds 8"),
        (STREET, "date,customer\n", "line 1"),
        ("street", "str\x01eet", "is not text. Give a VRPLIB"),
    ],
)
def test_a_bad_instance_names_its_fault(solve, old, new, message):
    outcome, _ = solve(text=STREET.replace(old, new))
    assert outcome.code == 2
    assert message in outcome.err


@pytest.mark.parametrize("options", [[], ["--exact"]])
def test_an_open_route_ends_at_its_last_customer(solve, options):
    _, answer = solve(*options, text=STREET.replace("CVRP", "OVRP"))
    assert (answer["cost"], answer["routes"]) == (4, [[1], [2, 3]])


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 4 1 0 8 16 2 8 0 32 4 16 32 0"),
        ("UPPER_ROW", "1 2 4 8 16 32"),
        ("LOWER_COL", "1 2 4 8 16 32"),
        ("LOWER_ROW", "1 2 8 4 16 32"),
        ("UPPER_COL", "1 2 8 4 16 32"),
        ("UPPER_DIAG_ROW", "0 1 2 4 0 8 16 0 32 0"),
        ("LOWER_DIAG_COL", "0 1 2 4 0 8 16 0 32 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 8 0 4 16 32 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 8 0 4 16 32 0"),
    ],
)
def test_each_layout_of_a_matrix(tmp_path, layout, numbers):
    text = STREET.replace("EUC_2D", f"EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}")
    (path := tmp_path / "m.vrp").write_text(
        text.replace("\nEOF", f"\nEDGE_WEIGHT_SECTION\n{numbers}")
    )
    whole = [[0, 1, 2, 4], [1, 0, 8, 16], [2, 8, 0, 32], [4, 16, 32, 0]]
    assert read_instance(path).cost.tolist() == whole


def test_published_optima(rvrp, data):
    for name, options in (("augerat/A-n32-k5", ["--vehicles", 5]), ("benchmarks/C204", [])):
        answer = json.loads(rvrp("solve", data / f"{name}.vrp", "--format", "json", *options).out)
        assert answer["cost"] == vrplib.read_solution(data / f"{name}.sol")["cost"]
