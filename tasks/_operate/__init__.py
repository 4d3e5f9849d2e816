"""From a command to its sequence of steps, attended or by night."""

# Whole modules: the commands' functions have the names of these modules' own.
__all__ = ["alerts", "make_up", "nights", "sequences", "unattended"]
