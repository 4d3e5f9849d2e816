"""Putting things right: cancelling requests, taking back a load, and erasing a customer."""

from rvrp.tasks._correct.cancel import cancel_requests
from rvrp.tasks._correct.undo import undo_load

# `forget` is a whole module, imported on demand: it needs the libraries of reports and exports.
__all__ = ["cancel_requests", "forget", "undo_load"]
