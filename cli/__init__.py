"""The `rvrp` command."""

from rvrp.cli._main import main

__all__ = ["main"]
