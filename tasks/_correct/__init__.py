"""Putting things right: cancelling requests, taking back a load, placing an address, erasing."""

from rvrp.tasks._correct.cancel import cancel_requests
from rvrp.tasks._correct.undo import undo_load

# `forget` and `locate` are whole modules, imported on demand: they need many more libraries.
__all__ = ["cancel_requests", "forget", "locate", "undo_load"]
