"""What every study is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

Case = dict[str, Any]  # its values are what JSON holds
Row = dict[str, Any]


class Chart(NamedTuple):
    """Columns of the study's summary: a panel for each measure and group, with its lines."""

    x: str
    measures: tuple[str, ...]
    lines: str
    groups: str | None = None


@dataclass(frozen=True)
class Study:
    """An experiment: its cases, and a chart of the query that sums up their rows."""

    cases: Callable[[bool, Path | None], list[Case]]  # whether at full size, and the data folder
    run: Callable[[Case], list[Row]]
    chart: Chart


def grid(**choices: Any) -> list[Case]:
    return [dict(zip(choices, chosen, strict=True)) for chosen in product(*choices.values())]
