"""The commands that write files for dispatchers."""

import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rvrp.cli.arguments import date_argument, date_option
from rvrp.cli.output import show


class Format(StrEnum):
    SHEETS = "sheets"
    CSV = "csv"
    XLSX = "xlsx"
    PARQUET = "parquet"
    GEOJSON = "geojson"
    GPX = "gpx"
    NOTICES = "notices"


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
    date: Annotated[datetime.date | None, date_argument(help="By default the latest.")] = None,
    to: Annotated[datetime.date | None, date_option(help="The last day of a range.")] = None,
    format: Annotated[Format, typer.Option(help="sheets are pages to print.")] = Format.SHEETS,
    out: Annotated[Path | None, typer.Option(help="A file, or a folder for sheets.")] = None,
) -> None:
    """Write run sheets, customers' notices, or the routes as a table, a map layer or GPX."""
    from rvrp import tasks

    show(tasks.export(context.obj, date, to, format=format.value, out=out))
