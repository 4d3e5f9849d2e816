"""From places, requests, couriers and a source of travel times to one day's problem."""

from rvrp_model.problem.columns import TOLERANCE, Floats, Indices, Names, altered
from rvrp_model.problem.day import RELOAD, Day, Proportional, part_of
from rvrp_model.problem.fleet import Fleet, fleets_by_day, has_other_ends
from rvrp_model.problem.generator import GeneratorParams, SyntheticFirm, generate_firm
from rvrp_model.problem.goods import Goods, binding_goods, goods_of
from rvrp_model.problem.load_errors import LoadErrors, UncertaintySet
from rvrp_model.problem.nearby import nearest
from rvrp_model.problem.places import Places
from rvrp_model.problem.requests import ALONE, Requests, partners, picks_up
from rvrp_model.problem.stop_lists import (
    FIRST,
    StopList,
    insertions,
    joined,
    stop_after,
    stop_before,
    trips_of,
    without,
)
from rvrp_model.problem.traffic import StartErrors, Traffic, sample_legs
from rvrp_model.problem.travel import GreatCircle, Travel, kilometres_by, on_unit_sphere
from rvrp_model.problem.weights import DEFAULT_WEIGHTS, EQUAL_WEIGHTS, Weights

__all__ = [
    "ALONE",
    "DEFAULT_WEIGHTS",
    "EQUAL_WEIGHTS",
    "FIRST",
    "RELOAD",
    "TOLERANCE",
    "Day",
    "Fleet",
    "Floats",
    "GeneratorParams",
    "Goods",
    "GreatCircle",
    "Indices",
    "LoadErrors",
    "Names",
    "Places",
    "Proportional",
    "Requests",
    "StartErrors",
    "StopList",
    "SyntheticFirm",
    "Traffic",
    "Travel",
    "UncertaintySet",
    "Weights",
    "altered",
    "binding_goods",
    "fleets_by_day",
    "generate_firm",
    "goods_of",
    "has_other_ends",
    "insertions",
    "joined",
    "kilometres_by",
    "nearest",
    "on_unit_sphere",
    "part_of",
    "partners",
    "picks_up",
    "sample_legs",
    "stop_after",
    "stop_before",
    "trips_of",
    "without",
]
