"""The text of an instance. vrplib parses it; what that would pass over in silence is refused."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from rvrp import InputError
from rvrp.research.solve.fleet_file import VEHICLE_AMOUNTS, VEHICLE_LISTS, VEHICLE_SECTIONS
from rvrp.tasks.ingestion.reading import limits
from rvrp.tasks.ingestion.reading.files import read_bytes
from rvrp.tasks.workspace import decode

MOST_NODES = 10_000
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
TYPE = re.compile(r"|(A?C|DC?)?VRP|CVRPTW|(MD|MT|SD|HF?)*(?P<open>O)?VRP(SPD)?(TW)?R?")
_PROMISED = {
    "MT": "VEHICLES_RELOAD_DEPOT",
    "SD": "VEHICLES_ALLOWED_CLIENTS",
    "SPD": "BACKHAUL",
}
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


def text_of(path: Path) -> str:
    data = read_bytes(path)
    try:  # only the comments go beyond ASCII, so any code page will do
        return decode(data, str(path), legacy="Latin-1").text
    except InputError as error:
        raise InputError(f"{path} is not text. Give a VRPLIB or Solomon file.") from error


def parsed_vrplib(path: Path, lines: dict[int, str]) -> dict[str, Any]:
    """Parse with vrplib, which needs the specifications first and no free text that says EOF."""
    specifications: dict[str, str] = {}
    places: dict[str, str] = {}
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
            if key == "TYPE" and not TYPE.fullmatch(value := value.partition(" ")[0]):
                raise InputError(
                    f"{where}: TYPE is '{value[:40]}', whose rules rvrp does not know. If it is "
                    "one of CVRP, VRPTW and OVRP, write that."
                )
            specifications[key], places[key] = value, where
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
    kind = specifications.get("TYPE", "")
    for mark, name in _PROMISED.items():
        if mark in kind and name not in sections:
            raise InputError(
                f"{places['TYPE']}: TYPE is '{kind}', but the file has no {name}_SECTION. "
                "Add that, or correct TYPE."
            )
    by_vehicle = _vehicle_rows(path, specifications, sections, size)
    for name, rows in sections.items():
        check_rows(path, rows, _NUMBERS_IN_A_ROW.get(name), first=1)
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
    """Take the vehicles' rows out of the sections. A specification applies to every vehicle."""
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
        check_rows(path, rows, None if is_list else 2, first=1, what="vehicle")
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


def check_rows(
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
