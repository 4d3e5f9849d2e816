"""VRPLIB and Solomon files as instances."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from vrplib.parse import parse_solomon

from rvrp import InputError
from rvrp.research.solve.edge_weights import full_matrix
from rvrp.research.solve.fleet_file import FleetInstance, fleet_instance, has_fleet_rules
from rvrp.research.solve.instance_text import TYPE, check_rows, parsed_vrplib, text_of
from rvrp_model import cvrp

Floats = NDArray[np.float64]

ROUNDINGS: dict[str, Callable[[Floats], Floats]] = {
    "nearest": lambda cost: np.floor(cost + 0.5),
    "down": lambda cost: np.floor(cost + 1e-9),
    "one-decimal": lambda cost: np.floor(cost * 10 + 1e-9) / 10,
    "three-decimals": lambda cost: np.round(cost, 3),
    "none": lambda cost: cost,
}


def read_instance(path: Path, vehicles: int | None = None, rounding: str = "auto") -> cvrp.Instance:
    if isinstance(instance := read_any(path, vehicles, rounding), FleetInstance):
        raise InputError(f"{path} describes a fleet. Give one with one depot and equal vehicles.")
    return instance


def read_any(
    path: Path, vehicles: int | None = None, rounding: str = "auto"
) -> cvrp.Instance | FleetInstance:
    """Read an instance of either kind.

    `vehicles` asks for exactly so many routes; a number in the file is only a limit.
    """
    if rounding != "auto" and rounding not in ROUNDINGS:
        raise InputError(f"There is no rounding {rounding}. Choose auto, {', '.join(ROUNDINGS)}.")
    text = text_of(path)
    lines = {n: line.strip() for n, line in enumerate(text.split("\n"), start=1) if line.strip()}
    lines = {number: line for number, line in lines.items() if not line.startswith("#")}
    is_solomon = "CUST NO." in " ".join(" ".join(list(lines.values())[:6]).split())
    try:
        if is_solomon:
            check_rows(path, dict(list(lines.items())[6:]), 7, first=0, whole=True)
            data = parse_solomon(text, compute_edge_weights=False)
        else:
            data = parsed_vrplib(path, lines)
        return _instance(path, data, vehicles, rounding)
    except (ValueError, RuntimeError, IndexError, TypeError) as error:
        raise InputError(
            f"{path} is no sound VRPLIB or Solomon file: {str(error).rstrip('.')}. Compare it "
            "with the example in docs/research/solve.md."
        ) from error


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
    is_open = bool((found := TYPE.fullmatch(data.get("type", ""))) and found["open"])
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
    """The rounding of distances that the published solutions of this family use."""
    if data.get("edge_weight_type", "EUC_2D") != "EUC_2D":
        return "none"
    if has_fleet_rules(data) and "VEHICLES_RELOAD_DEPOT" not in data["by_vehicle"]:
        return "three-decimals"
    return "one-decimal" if "time_window" in data else "nearest"


def _windows(data: dict[str, Any], order: list[int]) -> cvrp.Windows | None:
    """The time windows. A limit on a route's length becomes a window of the depot."""
    if "time_window" in data and "distance" in data:
        raise ValueError("rvrp applies DISTANCE or time windows, but not both")
    if "time_window" not in data and "distance" not in data:
        return None
    hours = np.broadcast_to(data.get("time_window", [0, data.get("distance")]), (len(order), 2))[
        order
    ]
    service = np.broadcast_to(data.get("service_time", 0), len(order))[order]
    return cvrp.Windows(earliest=hours[:, 0], latest=hours[:, 1], service=np.append(0, service[1:]))
