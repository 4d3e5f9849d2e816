"""The commands that change a workspace."""

import datetime
from pathlib import Path
from typing import Annotated

import typer

from rvrp.cli.arguments import DaskAddress, Now, Workers, date_argument, date_option
from rvrp.cli.output import show
from rvrp.cli.running import run_and_show, run_on_dask


def init(
    context: typer.Context,
    folder: Annotated[Path | None, typer.Argument(help="The folder to make or to use.")] = None,
) -> None:
    """Make a folder a workspace."""
    from rvrp import tasks

    show(tasks.init(folder or context.obj))


def ingest(
    context: typer.Context,
    files: Annotated[list[Path] | None, typer.Argument(help="Files of requests.")] = None,
    couriers: Annotated[Path | None, typer.Option(help="The whole fleet.")] = None,
    customers: Annotated[Path | None, typer.Option(help="A list of customers.")] = None,
    depots: Annotated[Path | None, typer.Option(help="A list of depots.")] = None,
    date: Annotated[datetime.date | None, date_option(help="For files with no date.")] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Cancel other requests on the files' dates.")
    ] = False,
    source: Annotated[
        bool, typer.Option("--source", help="Pull source.url for --date, or else for tomorrow.")
    ] = False,
    to: Annotated[datetime.date | None, date_option(help="With --source, the last day.")] = None,
) -> None:
    """Load requests, couriers, customers and depots."""
    lists = {"couriers": couriers, "customers": customers, "depots": depots}
    options = {"date": date, "replace": replace, "source": source, "to": to}
    run_and_show("ingest", context.obj, files=files or [], **lists, **options)


def plan(
    context: typer.Context,
    start: Annotated[datetime.date, date_option(help="The horizon's first day.")],
    end: Annotated[datetime.date | None, date_option(help="Its last day.")] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Ignore the last plan and served_by.")
    ] = False,
    draft: Annotated[bool, typer.Option("--draft", help="Do not put it in force.")] = False,
) -> None:
    """Make a master plan from the requests before --start."""
    run_and_show("plan", context.obj, start=start, end=end, fresh=fresh, draft=draft)


def schedule(
    context: typer.Context,
    date: Annotated[datetime.date, date_argument(help="The day to route.")],
    to: Annotated[datetime.date | None, date_option(help="The last day of a range.")] = None,
    keep: Annotated[
        bool, typer.Option("--keep", help="Fit changes into the published routes.")
    ] = False,
    now: Now = None,
) -> None:
    """Make the routes of a day, or of a range of days."""
    run_and_show("schedule", context.obj, date=date, to=to, keep=keep, now=now)


def backtest(
    context: typer.Context,
    start: Annotated[datetime.date, date_option(help="The first day to replay.")],
    end: Annotated[datetime.date, date_option(help="The last day to replay.")],
    method: Annotated[
        list[str] | None, typer.Option(help="Repeat it; all by default, and hindsight.")
    ] = None,
    same_courier: Annotated[
        list[float] | None, typer.Option(help="Repeat it; the setting and 0 by default.")
    ] = None,
    arrival_shift: Annotated[
        list[float] | None, typer.Option(help="Repeat it: minutes; the setting by default.")
    ] = None,
    couriers: Annotated[
        list[int] | None, typer.Option(help="Repeat it: fleet sizes to try instead of yours.")
    ] = None,
    without: Annotated[
        list[str] | None, typer.Option(metavar="COURIER", help="Also try the fleet less these.")
    ] = None,
    blind: Annotated[
        bool, typer.Option("--blind", help="Route without the loads and service times.")
    ] = False,
    protection: Annotated[
        list[str] | None, typer.Option(help="Repeat it, with --blind: a chance or a set.")
    ] = None,
    workers: Workers = None,
    dask: DaskAddress = None,
) -> None:
    """Compare methods on past days. Changes no live plan."""
    chosen = {
        "start": start,
        "end": end,
        "methods": method or [],
        "same_courier": same_courier or [],
        "couriers": couriers or [],
        "arrival_shift": arrival_shift or [],
        "without": without or [],
        "blind": blind,
        "protection": protection or [],
    }
    if workers or dask:
        show(run_on_dask("backtest", workers, dask, workspace=context.obj.absolute(), **chosen))
    else:
        run_and_show("backtest", context.obj, **chosen)
