"""How steps speak to whoever runs them: a summary at the end, warnings and progress on the way."""

from __future__ import annotations

import html
import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import astuple, dataclass, field, fields
from typing import TYPE_CHECKING, Any

from rvrp.findings import Finding
from rvrp.text_table import printable, table_lines

if TYPE_CHECKING:
    import polars as pl

log = logging.getLogger("rvrp")

Progress = Callable[[str, int, int], None]
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


@dataclass(kw_only=True, repr=False)
class Summary:
    """What a command did. The wording is for people, and may change; programs use the views."""

    run_id: int | None = None
    lines: list[str] = field(default_factory=list)
    table: list[dict[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    replan_reason: str | None = None
    problems: list[str] = field(default_factory=list)  # what a night tells the webhook
    found: list[Finding] = field(default_factory=list)

    @property
    def findings(self) -> pl.DataFrame:
        """A row for each finding, and for each other warning, which has no code."""
        import polars as pl

        worded = set(map(str, self.found))
        others = [Finding("", "warning", text) for text in self.warnings if text not in worded]
        schema = {
            own.name: pl.Int64 if own.name == "line" else pl.String for own in fields(Finding)
        }
        rows = [[value or None for value in astuple(own)] for own in (*self.found, *others)]
        return pl.DataFrame(rows, schema, orient="row")

    def shown(self) -> list[str]:
        """The lines and the table."""
        rows = [[row[name] for name in self.table[0]] for row in self.table]
        return [*map(printable, self.lines), *(table_lines([*self.table[0]], rows) if rows else ())]

    def __repr__(self) -> str:
        return "\n".join([*self.shown(), *(printable(f"Warning: {own}") for own in self.warnings)])

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(repr(self))}</pre>'

    def report(self, *findings: Finding) -> None:
        """Keep findings, and word each where its severity puts it."""
        self.found += findings
        self.lines += [f"  {own}" for own in findings if own.severity == "note"]
        self.warnings += [str(own) for own in findings if own.severity != "note"]
        self.problems += [str(own) for own in findings if own.severity == "alarm"]

    def add(self, other: Summary) -> None:
        self.run_id = other.run_id or self.run_id
        self.replan_reason = other.replan_reason or self.replan_reason
        self.lines += other.lines
        rows = [*self.table, *other.table]  # a column such as the cost may be in only some
        names = dict.fromkeys(name for row in rows for name in row)
        self.table = [{name: row.get(name, "-") for name in names} for row in rows]
        self.warnings += other.warnings
        self.problems += other.problems
        self.found += other.found


def alarm(*problems: str) -> Summary:
    """Mark warnings as ones that a night must send to the webhook."""
    return Summary(warnings=list(problems), problems=list(problems))


def report_progress(what: str, done: int, total: int) -> None:
    if show := _progress.get():
        show(what, done, total)


@contextmanager
def showing_progress(show: Progress) -> Iterator[None]:
    token = _progress.set(show)
    try:
        yield
    finally:
        _progress.reset(token)


def figures_row(figures: Mapping[str, Any]) -> dict[str, str]:
    """A row of a day's figures, without the cost where there is none."""

    def shown(name: str, style: str) -> str:
        return "-" if figures[name] is None else format(figures[name], style)

    return {
        "Requests": shown("requests", ","),
        "Unserved": shown("unserved", ","),
        "Avoidable min/day": shown("avoidable_minutes", ",.1f"),
        "Late min/day": shown("late_minutes", ",.1f"),
        "Same courier": shown("same_courier_share", ".3f"),
        "Arrival shift, min": shown("arrival_shift_minutes", ".0f"),
        "km/day": shown("kilometres", ",.1f"),
    } | ({} if figures["cost"] is None else {"Cost/day": shown("cost", ",.2f")})


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def some_of(items: list[str], most: int = 3) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
