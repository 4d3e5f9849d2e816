"""rvrp: familiar routes, learnt from the delivery history."""

from rvrp.errors import InputError, MissingError, RvrpError, TransientError

__all__ = ["InputError", "MissingError", "RvrpError", "TransientError"]
