"""Dispatchers' edits to a day's routes: moves and absences."""

from rvrp.tasks._edit.absences import mark_absent
from rvrp.tasks._edit.desk import Desk, Move, open_desk
from rvrp.tasks._edit.moves import move_stop, release_stop
from rvrp.tasks._edit.taking_back import take_back

__all__ = ["Desk", "Move", "mark_absent", "move_stop", "open_desk", "release_stop", "take_back"]
