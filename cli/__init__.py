"""The `rvrp` command."""

from rvrp.cli.app import main

__all__ = ["main"]
