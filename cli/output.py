"""Results to standard output; progress and warnings to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rvrp.tasks import Summary

_CONTROL = {code: f"\\x{code:02x}" for code in (*range(32), *range(127, 160)) if code != 10}


def show(summary: Summary) -> None:
    for line in summary.lines:
        print(line.translate(_CONTROL))
    if summary.table:
        names = list(summary.table[0])
        print_table(names, [[row[name] for name in names] for row in summary.table])
    sys.stdout.flush()
    for warning in summary.warnings:
        print(f"Warning: {warning}".translate(_CONTROL), file=sys.stderr)


def print_table(names: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table as wide as its text, with numbers aligned to the right."""
    from rich.cells import cell_len

    lines = [[c.translate(_CONTROL).replace("\n", "\\n") for c in row] for row in (names, *rows)]
    columns = list(zip(*lines, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    numeric = [not any(cell.strip("0123456789.,-+%") for cell in column[1:]) for column in columns]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        parts = zip(line, gaps, numeric, strict=True)
        print("  ".join(gap + cell if right else cell + gap for cell, gap, right in parts).rstrip())


@contextmanager
def progress_bars() -> Iterator[None]:
    from rich import progress
    from rich.console import Console

    from rvrp.tasks.workspace import showing_progress

    console = Console(stderr=True)
    bars = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    shown: dict[str, progress.TaskID] = {}

    def update(what: str, done: int, total: int) -> None:
        if what not in shown:
            shown[what] = bars.add_task(what, total=total or None)
        bars.update(shown[what], completed=done)
        if 0 < total <= done:
            bars.remove_task(shown.pop(what))

    with bars, showing_progress(update):
        yield
