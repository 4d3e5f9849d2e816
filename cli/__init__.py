"""The `rvrp` command."""

from rvrp.cli.app import main, program

__all__ = ["main", "program"]
