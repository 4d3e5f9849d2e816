"""VRPLIB and Solomon files. vrplib parses them; what it would pass over in silence is refused."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from vrplib.parse import parse_solomon, parse_vrplib

from rvrp import InputError
from rvrp.tasks._reading import limits
from rvrp.tasks._reading.files import read_bytes
from rvrp.tasks._research.solve.edge_weights import full_matrix
from rvrp.tasks._research.solve.fleet_file import (
    VEHICLE_AMOUNTS,
    VEHICLE_LISTS,
    VEHICLE_SECTIONS,
    FleetInstance,
    fleet_instance,
    has_fleet_rules,
)
from rvrp.tasks._workspace import decode
from rvrp_model import cvrp

Floats = NDArray[np.float64]

MOST_NODES = 5000
ROUNDINGS: dict[str, Callable[[Floats], Floats]] = {
    "nearest": lambda cost: np.floor(cost + 0.5),
    "down": lambda cost: np.floor(cost + 1e-9),
    "one-decimal": lambda cost: np.floor(cost * 10 + 1e-9) / 10,
    "three-decimals": lambda cost: np.round(cost, 3),
    "none": lambda cost: cost,
}
_NUMBERS_IN_A_ROW = {
    "NODE_COORD": 3,
    "DEMAND": 2,
    "TIME_WINDOW": 3,
    "SERVICE_TIME": 2,
    "DISPLAY_DATA": 3,
    "RELEASE_TIME": 2,
    "BACKHAUL": 2,
}
_SECTIONS = {*_NUMBERS_IN_A_ROW, *VEHICLE_SECTIONS, "DEPOT", "EDGE_WEIGHT"}
# Multi-depot, multi-trip, site-dependent and mixed fleets state their rules in sections.
_TYPE = re.compile(r"|(A?C|DC?)?VRP|CVRPTW|(MD|MT|SD|HF?)*(?P<open>O)?VRP(SPD)?(TW)?R?")
_AMOUNTS = {"DIMENSION", "CAPACITY", "VEHICLES", "SERVICE_TIME", "DISTANCE", *VEHICLE_AMOUNTS}
_MAY_BE_ZERO = {"SERVICE_TIME", "VEHICLES_MAX_RELOADS", "VEHICLES_FIXED_COST"}
_WORDS = {
    "NAME",
    "COMMENT",
    "TYPE",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
}


def read_instance(path: Path, vehicles: int | None = None, rounding: str = "auto") -> cvrp.Instance:
    if isinstance(instance := read_any(path, vehicles, rounding), FleetInstance):
        raise InputError(f"{path} describes a fleet. Give one with one depot and equal vehicles.")
    return instance


def read_any(
    path: Path, vehicles: int | None = None, rounding: str = "auto"
) -> cvrp.Instance | FleetInstance:
    """`vehicles` asks for exactly so many routes; a number in the file is only a limit."""
    if rounding != "auto" and rounding not in ROUNDINGS:
        raise InputError(f"There is no rounding {rounding}. Choose auto, {', '.join(ROUNDINGS)}.")
    text = _text(path)
    lines = {n: line.strip() for n, line in enumerate(text.split("\n"), start=1) if line.strip()}
    lines = {number: line for number, line in lines.items() if not line.startswith("#")}
    is_solomon = "CUST NO." in " ".join(" ".join(list(lines.values())[:6]).split())
    try:
        if is_solomon:
            _check_rows(path, dict(list(lines.items())[6:]), 7, first=0, whole=True)
            data = parse_solomon(text, compute_edge_weights=False)
        else:
            data = _parsed_vrplib(path, lines)
        return _instance(path, data, vehicles, rounding)
    except (ValueError, RuntimeError, IndexError, TypeError) as error:
        raise InputError(
            f"{path} is no sound VRPLIB or Solomon file: {str(error).rstrip('.')}. Compare it "
            "with the example in docs/solve.md."
        ) from error


def _text(path: Path) -> str:
    data = read_bytes(path)
    try:  # only the comments go beyond ASCII, so any code page will do
        return decode(data, str(path), legacy="Latin-1").text
    except InputError as error:
        raise InputError(f"{path} is not text. Give a VRPLIB or Solomon file.") from error


def _parsed_vrplib(path: Path, lines: dict[int, str]) -> dict[str, Any]:
    """vrplib gets the specifications first, and no free text, where it would see an EOF."""
    specifications: dict[str, str] = {}
    sections: dict[str, dict[int, str]] = {}
    rows: dict[int, str] | None = None
    for number, line in lines.items():
        if line.upper() == "EOF":
            break
        key, colon, value = (part.strip() for part in line.upper().partition(":"))
        where, section = f"{path}, line {number}", key.removesuffix("_SECTION")
        if section != key and section in _SECTIONS - sections.keys():
            rows = sections[section] = {}
        elif colon and key in (_AMOUNTS | _WORDS) - specifications.keys():
            if (
                key in _AMOUNTS
                and not _number(value) > 0
                and not (key in _MAY_BE_ZERO and _number(value) == 0)
            ):
                raise InputError(f"{where}: {key} is '{value[:40]}'. Give a number above zero.")
            if key == "TYPE" and not _TYPE.fullmatch(value := value.partition(" ")[0]):
                raise InputError(
                    f"{where}: TYPE is '{value[:40]}', whose rules rvrp does not know. If it is "
                    "one of CVRP, VRPTW and OVRP, write that."
                )
            specifications[key] = value
        elif colon or section != key:
            raise InputError(
                f"{where}: {key[:40]} is given twice, or is a rule that rvrp does not apply. "
                "Remove it."
            )
        elif rows is None:
            raise InputError(
                f"{where}: '{line[:40]}' is not KEY : VALUE. Give a VRPLIB or Solomon file."
            )
        else:
            rows[number] = line
    costs = "EDGE_WEIGHT" if specifications.get("EDGE_WEIGHT_TYPE") == "EXPLICIT" else "NODE_COORD"
    missing = [
        key for key in ("CAPACITY", "EDGE_WEIGHT_TYPE") if key not in specifications | sections
    ]
    missing += [f"{name}_SECTION" for name in (costs, "DEMAND") if not sections.get(name)]
    if missing:
        raise InputError(
            f"{path} has no {' and no '.join(missing)}. Add that, or fetch the whole file again."
        )
    size = (
        _number(specifications.get("DIMENSION", ""))
        if "DIMENSION" in specifications
        else len(sections["DEMAND"])
    )
    by_vehicle = _vehicle_rows(path, specifications, sections, size)
    for name, rows in sections.items():
        _check_rows(path, rows, _NUMBERS_IN_A_ROW.get(name), first=1)
        if name in _NUMBERS_IN_A_ROW and len(rows) != size:
            raise InputError(
                f"{path}, line {max(rows, default=max(lines))}: {name}_SECTION ends after "
                f"{len(rows)} rows, but there are {size:g} nodes. Correct it, or DIMENSION."
            )
    parts = [
        f"{key} : {value}"
        for key, value in specifications.items()
        if key not in ("NAME", "COMMENT")
    ]
    weights = " ".join(sections.pop("EDGE_WEIGHT", {}).values())  # its rows may wrap anywhere
    for name, rows in sections.items():
        parts += [f"{name}_SECTION", *rows.values()]
    data: dict[str, Any] = parse_vrplib("\n".join(parts), compute_edge_weights=False)
    return data | {"edge_weight": np.array(weights.split(), float), "by_vehicle": by_vehicle}


def _vehicle_rows(
    path: Path, specifications: dict[str, str], sections: dict[str, dict[int, str]], nodes: float
) -> dict[str, list[list[float]]]:
    """They are taken out of the sections. A specification stands for a row for each vehicle."""
    vehicles = _number(specifications.get("VEHICLES", ""))
    names = (VEHICLE_SECTIONS & sections.keys()) | (VEHICLE_AMOUNTS & specifications.keys())
    if names and not (vehicles.is_integer() and vehicles <= MOST_NODES):
        raise InputError(
            f"{path} has {min(names)}. Add VEHICLES, a whole number up to {MOST_NODES:,}."
        )
    found = {
        name: [[_number(specifications[name])]] * int(vehicles) for name in names - sections.keys()
    }
    for name in sorted(names & sections.keys()):
        rows, is_list = sections.pop(name), name in VEHICLE_LISTS
        _check_rows(path, rows, None if is_list else 2, first=1, what="vehicle")
        if name in specifications or len(rows) != vehicles:
            raise InputError(
                f"{path}, line {max(rows, default=1)}: {name}_SECTION should have a row for each "
                f"of the {vehicles:g} vehicles, and no {name} line. Correct it, or VEHICLES."
            )
        cells = {number: [*map(_number, line.split())] for number, line in rows.items()}
        for vehicle, (number, (own, *rest)) in enumerate(cells.items(), start=1):
            are_nodes = all(node.is_integer() and 1 <= node <= nodes for node in rest)
            if own != vehicle or ((is_list or name == "VEHICLES_DEPOT") and not are_nodes):
                raise InputError(
                    f"{path}, line {number}: this should be vehicle {vehicle}, and then nodes from "
                    f"1 to {nodes:g}. Correct it."
                )
        found[name] = [row[1:] for row in cells.values()]
    return found


def _check_rows(
    path: Path,
    rows: dict[int, str],
    width: int | None,
    *,
    first: int,
    whole: bool = False,
    what: str = "node",
) -> None:
    if width:
        limits.require_at_most(len(rows), MOST_NODES, "nodes", str(path))
    for node, (number, line) in enumerate(rows.items(), start=first):
        cells, where = line.split(), f"{path}, line {number}"
        for cell in cells:
            if not math.isfinite(_number(cell)) or (whole and not re.fullmatch(r"-?\d+", cell)):
                kind = "whole number" if whole else "number"
                raise InputError(f"{where}: '{cell[:40]}' is not a {kind}. Correct it.")
        if width and (len(cells) != width or _number(cells[0]) != node):
            raise InputError(
                f"{where}: this should be {what} {node} and {width - 1} more numbers. Correct it."
            )
        if width == 2 and _number(cells[1]) < 0:
            raise InputError(f"{where}: {cells[1]} is negative. Give zero or more.")


def _number(text: str) -> float:
    return (
        float(text)
        if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", text)
        else math.nan
    )


def _instance(
    path: Path, data: dict[str, Any], vehicles: int | None, rounding: str
) -> cvrp.Instance | FleetInstance:
    size, depots = len(data["demand"]), np.ravel(data.get("depot", [0]))
    if not 0 < len(depots) == len(set(depots) & set(range(size))):
        raise ValueError("DEPOT_SECTION must name one node or more, each once")
    order = [*map(int, depots), *(node for node in range(size) if node not in depots)]
    kind, points = (
        data.get("edge_weight_type", "EUC_2D"),
        data.get("node_coord", data.get("display_data")),
    )
    if kind == "EXPLICIT":
        cost = full_matrix(data["edge_weight"], data.get("edge_weight_format", ""), size)
    elif kind in ("EUC_2D", "FLOOR_2D", "CEIL_2D"):
        cost = {"FLOOR_2D": np.floor, "CEIL_2D": np.ceil}.get(kind, np.asarray)(
            cdist(points, points)
        )
    else:
        raise ValueError(f"EDGE_WEIGHT_TYPE is {kind}, not EUC_2D, FLOOR_2D, CEIL_2D or EXPLICIT")
    rounding = _usual_rounding(data) if rounding == "auto" else rounding
    is_open = bool((found := _TYPE.fullmatch(data.get("type", ""))) and found["open"])
    if has_fleet_rules(data):
        cost = ROUNDINGS[rounding](cost[np.ix_(order, order)])
        return fleet_instance(path.stem, data, order, cost, is_open=is_open)
    if is_open:
        cost[:, order[0]] = 0  # a route ends at its last customer
    return cvrp.Instance(
        name=path.stem,
        cost=ROUNDINGS[rounding](cost[np.ix_(order, order)]),
        demand=data["demand"][order],
        capacity=float(data["capacity"]),
        vehicles=vehicles or (min(int(data["vehicles"]), size) if "vehicles" in data else None),
        use_all=vehicles is not None,
        windows=_windows(data, order),
        coordinates=None if points is None else points[order],
    )


def _usual_rounding(data: dict[str, Any]) -> str:
    """As the published solutions of each family have it."""
    if data.get("edge_weight_type", "EUC_2D") != "EUC_2D":
        return "none"
    if has_fleet_rules(data) and "VEHICLES_RELOAD_DEPOT" not in data["by_vehicle"]:
        return "three-decimals"
    return "one-decimal" if "time_window" in data else "nearest"


def _windows(data: dict[str, Any], order: list[int]) -> cvrp.Windows | None:
    """A limit on a route's length is a window of the depot."""
    if "time_window" in data and "distance" in data:
        raise ValueError("rvrp applies DISTANCE or time windows, but not both")
    if "time_window" not in data and "distance" not in data:
        return None
    hours = np.broadcast_to(data.get("time_window", [0, data.get("distance")]), (len(order), 2))[
        order
    ]
    service = np.broadcast_to(data.get("service_time", 0), len(order))[order]
    return cvrp.Windows(earliest=hours[:, 0], latest=hours[:, 1], service=np.append(0, service[1:]))
