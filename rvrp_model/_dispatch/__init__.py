"""Editing routes that are out, and perhaps under way. For rvrp's own commands; not public."""

from rvrp_model._dispatch.draft import Draft, Fees, Timed
from rvrp_model._dispatch.mending import fit_in, habit_fees, handed_over, keep_places, with_reasons
from rvrp_model._dispatch.placing import halves_of, moved, moved_to_best
from rvrp_model._dispatch.rules import Breach, BreachError, bars
from rvrp_model._dispatch.underway import Loaded, Underway
from rvrp_model._problem import FIRST, altered, stop_before, without
from rvrp_model._routes import first_visits, money, with_other_half

__all__ = [
    "FIRST",
    "Breach",
    "BreachError",
    "Draft",
    "Fees",
    "Loaded",
    "Timed",
    "Underway",
    "altered",
    "bars",
    "first_visits",
    "fit_in",
    "habit_fees",
    "halves_of",
    "handed_over",
    "keep_places",
    "money",
    "moved",
    "moved_to_best",
    "stop_before",
    "with_other_half",
    "with_reasons",
    "without",
]
