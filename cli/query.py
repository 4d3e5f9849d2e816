"""The commands that only read."""

import csv
import io
import json
import math
import sys
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rvrp import InputError
from rvrp.cli.output import print_table, show


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def sql(
    context: typer.Context,
    query: Annotated[str, typer.Argument(help="For example: from daily_kpis")],
    format: Annotated[Format, typer.Option(help="csv and json keep every digit.")] = Format.TABLE,
) -> None:
    """Query plans.duckdb, read-only."""
    print_answer(context.obj, query, format)


def status(context: typer.Context) -> None:
    """Show what the workspace holds."""
    from rvrp.tasks.publishing.status import status
    from rvrp.tasks.workspace import open_workspace

    show(status(open_workspace(context.obj)))


def print_answer(workspace: Path, query: str, style: Format) -> None:
    from rvrp.sql.snapshot import ask

    answer = ask(workspace / "plans.duckdb", query)
    match style:
        case Format.TABLE:
            print_table(answer.columns, [[_brief(cell) for cell in row] for row in answer.rows])
        case Format.CSV:
            text = io.StringIO()
            writer = csv.writer(text, lineterminator="\n")
            writer.writerow(answer.columns)
            writer.writerows([_flat(cell) for cell in row] for row in answer.rows)
            _print_exactly(text.getvalue())
        case Format.JSON:
            rows = [dict(zip(answer.columns, row, strict=True)) for row in answer.rows]
            print(json.dumps(_finite(rows), default=str, indent=1))


def _print_exactly(text: str) -> None:
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError as error:
        raise InputError(
            f"The answer has letters that this locale's {error.encoding} lacks. "
            "Set PYTHONIOENCODING=utf-8, or use --format json."
        ) from error
    sys.stdout.write(text)


def _flat(cell: object) -> object:
    return "|".join(map(str, cell)) if isinstance(cell, list) else cell


def _brief(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.7g}" if abs(cell) < 1e7 else f"{cell:.0f}"
    if hasattr(cell, "microsecond"):
        return str(cell).split(".")[0]
    return "" if cell is None else str(_flat(cell))


def _finite(value: object) -> object:
    """Replace NaN and infinity, which JSON cannot hold."""
    if isinstance(value, list):
        return [_finite(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _finite(item) for key, item in value.items()}
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value
