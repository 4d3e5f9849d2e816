"""Results to standard output; progress and warnings to standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rvrp.text_table import printable, table_lines

if TYPE_CHECKING:
    from rvrp.tasks import Summary


def show(summary: Summary) -> None:
    for line in summary.shown():
        print(line)
    sys.stdout.flush()
    for warning in summary.warnings:
        print(printable(f"Warning: {warning}"), file=sys.stderr)


def print_table(names: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(*table_lines(names, rows), sep="\n")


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
