"""The commands that write files for dispatchers."""

import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rvrp.cli.arguments import date_option, parse_date
from rvrp.cli.output import show


class Format(StrEnum):
    SHEETS = "sheets"
    CSV = "csv"
    XLSX = "xlsx"
    PARQUET = "parquet"
    GEOJSON = "geojson"
    GPX = "gpx"
    NOTICES = "notices"
    DATABASE = "database"


def report(
    context: typer.Context,
    out: Annotated[Path | None, typer.Option(help="By default reports/report.html.")] = None,
    to: Annotated[datetime.date | None, date_option(help="The last day to show.")] = None,
    streets: Annotated[
        bool, typer.Option("--streets", help="Load a street map when opened.")
    ] = False,
) -> None:
    """Write the HTML report."""
    from rvrp import tasks

    show(tasks.report(context.obj, out, to=to, streets=streets))


def export(
    context: typer.Context,
    date: Annotated[
        str | None,
        typer.Argument(metavar="DATE", help="By default the latest. After --plan, a plan's id."),
    ] = None,
    to: Annotated[datetime.date | None, date_option(help="The last day of a range.")] = None,
    plan: Annotated[
        bool, typer.Option("--plan", help="The rounds of the master plan instead.")
    ] = False,
    format: Annotated[Format, typer.Option(help="sheets are pages to print.")] = Format.SHEETS,
    out: Annotated[Path | None, typer.Option(help="A file, or a folder for sheets.")] = None,
) -> None:
    """Write run sheets, customers' notices, or the routes as a table, a map layer or GPX."""
    from rvrp import tasks

    is_id = plan and date is not None and date.isdecimal()
    day, rounds = (None, int(date or 0)) if is_id else (parse_date(date) if date else None, plan)
    show(tasks.export(context.obj, day, to, format=format.value, out=out, plan=rounds))
