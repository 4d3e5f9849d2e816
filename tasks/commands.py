"""Each command as a function that takes the workspace's folder first.

The command line, the flows and the board all call these. Steps are imported where they are used,
because their libraries take seconds to load.
"""

import datetime
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rvrp import InputError
from rvrp.sql import snapshot
from rvrp.tasks.arguments import Data, checked
from rvrp.tasks.nights import jobs
from rvrp.tasks.publishing.results import Routed
from rvrp.tasks.run_once import run_once, update_destination_or_alert
from rvrp.tasks.sequences import plan_steps, require_in_order, schedule_steps
from rvrp.tasks.workspace import (
    Folder,
    Summary,
    Workspace,
    create_workspace,
    directly,
    open_workspace,
    read_settings,
    recorded,
)

if TYPE_CHECKING:
    import polars as pl


@checked
def init(workspace: Folder) -> Summary:
    """Make the folder a workspace. Whatever it already holds is kept."""
    made = create_workspace(workspace, {})
    return Summary(
        lines=[
            f"The workspace {made.root} is ready, in the time zone {made.settings.zone.key}.",
            "Check timezone and travel.speed_kmh in its rvrp.toml, then run:",
            f"  rvrp -w {workspace} ingest REQUESTS_FILE --couriers COURIERS_FILE",
        ]
    )


@checked
def prepare_map(workspace: Folder, file: Folder, *, vehicle: str | None = None) -> Summary:
    """Prepare an OpenStreetMap extract, for addresses and travel times. `vehicle` is car, bicycle
    or foot; by default that of the last map, or else car."""
    from rvrp.geo.maps.prepare import prepare_map as prepare

    root = Path(workspace).resolve()
    if root.is_dir() and not (root / "rvrp.toml").exists():
        return prepare(Workspace(root, read_settings(root / "rvrp.toml")), Path(file), vehicle)
    return prepare(open_workspace(workspace), Path(file), vehicle)


@checked
def locate(
    workspace: Folder, address: str, lat: float | None = None, lon: float | None = None
) -> Summary:
    """Show where an address is placed or, with `lat` and `lon`, correct that for good."""
    from rvrp.tasks.dispatching.locate import correct_address, show_address

    if lat is None and lon is None:
        return show_address(open_workspace(workspace), address)
    return _one_step(open_workspace(workspace), "locate", correct_address, address, lat, lon)


@checked
def ingest(
    workspace: Folder,
    files: Data | Sequence[Data] = (),
    *,
    couriers: Data | None = None,
    customers: Data | None = None,
    depots: Data | None = None,
    date: datetime.date | None = None,
    replace: bool = False,
    source: bool = False,
    to: datetime.date | None = None,
) -> Summary:
    """Load requests and lists from files or frames, or pull the `source` from `date` up `to` a day.

    With `replace`, the files are the whole truth for their dates, and a short answer is believed.
    """
    from rvrp.tasks.ingestion.given import sources_of, versions_of
    from rvrp.tasks.ingestion.load_files import load_files

    opened = open_workspace(workspace)
    lists = {"depots": depots, "couriers": couriers, "customers": customers}
    sources = sources_of(files if isinstance(files, list | tuple) else [files], lists)
    if source == bool(sources) or (to and not source):
        raise InputError(
            "Name what to load: rvrp ingest REQUESTS_FILE... --couriers FILE, or else "
            "rvrp ingest --source [--date DATE [--to DATE]]"
        )
    if not source:
        identity = (versions_of(sources), date, replace, opened.settings)
        return _one_step(opened, "ingest", load_files, sources, date, replace, identity=identity)
    from rvrp.tasks.databases.source import dates_asked, fetch_source, load_source

    dates = dates_asked(opened, date, to)
    for span in dates.values():
        require_in_order(*span, "--to")
    answers = opened.runner(fetch_source, opened, dates)
    pulled = ([own.sha256 for own in answers.values()], dates, replace, opened.settings)
    return _one_step(opened, "ingest", load_source, answers, dates, replace, False, identity=pulled)


@checked
def cancel(
    workspace: Folder,
    date: datetime.date,
    request_ids: Sequence[str] | str = (),
    *,
    all: bool = False,
) -> Summary:
    """Cancel these requests of that day, or `all` of them."""
    from rvrp.tasks.dispatching.cancel import cancel_requests

    opened = open_workspace(workspace)
    ids = [request_ids] if isinstance(request_ids, str) else request_ids
    if bool(ids) == all:
        raise InputError(f"Name the requests or give --all: rvrp cancel {date} REQUEST_ID...")
    return _one_step(opened, "cancel", cancel_requests, date, ids)


@checked
def undo(workspace: Folder, load_id: int | None = None) -> Summary:
    """Take back a load or a change by hand, by default the last, and restore what it replaced."""
    from rvrp.tasks.dispatching.undo import undo_load

    return _one_step(open_workspace(workspace), "undo", undo_load, load_id)


@checked
def forget(workspace: Folder, customer_id: str, *, yes: bool = False) -> Summary:
    """Erase a customer from all that rvrp has stored. Without `yes`, only say what would go."""
    from rvrp.tasks.dispatching.forget import forget as erase

    summary = erase(opened := open_workspace(workspace), customer_id, yes=yes)
    if yes:
        summary.add(update_destination_or_alert(opened, "forget"))
    return summary


@checked
def plan(
    workspace: Folder,
    start: datetime.date,
    end: datetime.date | None = None,
    *,
    fresh: bool = False,
    draft: bool = False,
) -> Summary:
    """Make the master plan for a horizon, from the requests before its start.

    With `fresh` it starts neither from the last plan nor from `served_by`. A `draft` is not
    put in force.
    """
    opened = open_workspace(workspace)
    act = partial(plan_steps, opened, start, end, "nothing" if fresh else "last plan", draft=draft)
    return run_once(opened, "plan", (start, end, fresh, draft, opened.settings), act)


@checked
def adopt(workspace: Folder, plan_id: int) -> Summary:
    """Put a stored plan in force: a draft, or an older one."""
    from rvrp.tasks.dispatching.adopt import adopt_plan

    return _one_step(open_workspace(workspace), "adopt", adopt_plan, plan_id)


@checked
def assign(
    workspace: Folder,
    customer_id: str,
    *,
    to: str | None = None,
    plan: int | None = None,
    dry_run: bool = False,
    release: bool = False,
) -> Summary:
    """Give a customer to the courier `to`, in a `plan` or in the one in force, and say its price.

    It holds through replanning, until a `release`. With `dry_run`, only say the price.
    """
    from rvrp.tasks.dispatching import assign as steps

    opened = open_workspace(workspace)
    if release and to is None and not dry_run:
        return _one_step(opened, "assign", steps.release_customer, customer_id, plan)
    if release or to is None:
        raise InputError("Give --to COURIER, or else --release alone: rvrp assign CUSTOMER_ID ...")
    if dry_run:
        return steps.price_assignment(opened, customer_id, to, plan)
    return _one_step(opened, "assign", steps.assign_customer, customer_id, to, plan)


@checked
def backtest(
    workspace: Folder,
    start: datetime.date,
    end: datetime.date,
    *,
    methods: Sequence[str] = (),
    same_courier: Sequence[float] = (),
    couriers: Sequence[int] = (),
    arrival_shift: Sequence[float] = (),
    blind: bool = False,
    protection: Sequence[str | float] = (),
    without: Sequence[str] = (),
) -> Summary:
    """Plan on the days before `start`, replay those up to `end`, and compare the planners.

    With `blind`, days are routed without their loads and service times, and judged with them. Each
    `protection` is then a chance or a set to try. Each planner is also tried `without` those
    couriers.
    """
    from rvrp.tasks.planning.backtest import replay_planner, store_backtest
    from rvrp.tasks.planning.backtest_planners import choose_planners
    from rvrp.tasks.planning.stored_days import Period

    opened, period = open_workspace(workspace), Period(start, end)
    require_in_order(start, end, "--end")
    asked = (methods, same_courier, arrival_shift, couriers, blind, protection, without)
    planners = opened.runner(choose_planners, opened, period, *asked)
    identity = (period, asked, opened.settings)
    # The replays read the snapshot and hold no lock, so they never keep a night's run waiting.
    results = opened.fan_out(replay_planner, [(opened, period, planner) for planner in planners])
    return _one_step(opened, "backtest", store_backtest, period, results, identity=identity)


@checked
def schedule(
    workspace: Folder,
    date: datetime.date,
    to: datetime.date | None = None,
    *,
    keep: bool = False,
    now: datetime.time | None = None,
) -> Routed:
    """Make the routes of each day in the range that has requests.

    With `keep`, added and cancelled requests are fitted into the routes already published. With
    `now` too, what is done or under way at that time of the day stays as it is.
    """
    opened, last = open_workspace(workspace), to or date
    if now and not (keep and last == date):
        raise InputError(
            f"--now is for one day, with --keep: rvrp schedule {date} --keep --now {now:%H:%M}"
        )
    act = partial(schedule_steps, opened, date, last, keep=keep, now=now)
    summary = run_once(opened, "schedule", (date, last, keep, now, opened.settings), act)
    return Routed.of(summary, opened.snapshot, date, last)


@checked
def move(
    workspace: Folder,
    date: datetime.date,
    request_id: str,
    *,
    to: str,
    after: str | None = None,
    first: bool = False,
    now: datetime.time | None = None,
    dry_run: bool = False,
) -> Summary:
    """Move a stop to the courier `to`, and hold it there: `after` that request, or `first`, or else
    at the cheapest place. With `dry_run`, only say what it would change."""
    from rvrp.tasks.dispatching.edit_session import Move, open_session
    from rvrp.tasks.dispatching.moves import move_stop

    opened, wanted = open_workspace(workspace), Move(request_id, to, after, first)
    if dry_run:  # it reads the snapshot, and leaves no record
        return open_session(opened, date, now).preview(wanted)
    return _one_step(opened, "move", move_stop, date, wanted, now)


@checked
def release(workspace: Folder, date: datetime.date, request_id: str) -> Summary:
    """Let later runs place a moved stop freely again."""
    from rvrp.tasks.dispatching.moves import release_stop

    return _one_step(open_workspace(workspace), "release", release_stop, date, request_id)


@checked
def absent(
    workspace: Folder, courier: str, date: datetime.date, *, now: datetime.time | None = None
) -> Summary:
    """Mark a courier off for that day and, if it has routes, share out the round."""
    from rvrp.tasks.dispatching.absences import mark_absent

    return _one_step(open_workspace(workspace), "absent", mark_absent, courier, date, now)


@checked
def nightly(workspace: Folder, date: datetime.date | None = None) -> Summary:
    """Load the inbox, route the next operating day or `date`, report, and replan if that is due."""
    return jobs.nightly(jobs.open_for("nightly", workspace, date), date, _now(), None)


@checked
def replan(workspace: Folder, date: datetime.date | None = None) -> Summary:
    """Plan a new horizon, from `date` or from the day after the last that has routes."""
    return jobs.replan(jobs.open_for("replan", workspace), date, _now())


@checked
def report(
    workspace: Folder,
    out: Folder | None = None,
    *,
    to: datetime.date | None = None,
    streets: bool = False,
) -> Summary:
    """Write the HTML report of the latest scheduled days, or of those up to `to`."""
    from rvrp.tasks.publishing.report import write_report

    return write_report(open_workspace(workspace), Path(out) if out else None, to, streets)


@checked
def export(
    workspace: Folder,
    date: datetime.date | None = None,
    to: datetime.date | None = None,
    *,
    format: str = "sheets",
    out: Folder | None = None,
    plan: bool | int = False,
) -> Summary:
    """Write the routes of a day or a range as sheets, csv, xlsx, parquet, geojson or gpx.

    The format notices has the ranges to tell customers, and database writes to the destination.
    With `plan`, write the rounds of the plan in force instead, or of the plan with that id.
    """
    from rvrp.tasks.publishing.export import export as write_routes
    from rvrp.tasks.publishing.rounds import export_rounds

    if plan is not False:
        if date or to:
            raise InputError("A plan's rounds have no date. Give --plan or a date, and not both.")
        plan_id = None if plan is True else plan
        return export_rounds(open_workspace(workspace), plan_id, format, Path(out) if out else None)
    if format == "database":
        from rvrp.tasks.databases.destination import export_days

        if out:
            raise InputError("The format database writes to destination.url. Leave out --out.")
        return export_days(open_workspace(workspace), date, to)
    return write_routes(open_workspace(workspace), date, to, format, Path(out) if out else None)


@checked
def query(workspace: Folder, sql: str) -> "pl.DataFrame":
    """Answer a query on the views as they are now."""
    return snapshot.ask_for_frame(Path(workspace) / "plans.duckdb", sql)


@checked
def study(
    workspace: Folder, name: str, *, size: str = "quick", data: Folder | None = None
) -> Summary:
    """Rerun an experiment of the dissertation into the folder's studies/, or carry on with it."""
    from rvrp.research.studies.steps import run_study

    return run_study(Path(workspace), directly, name, size, Path(data) if data else None)


def _one_step(
    workspace: Workspace,
    kind: str,
    step: Callable[..., Summary],
    *arguments: object,
    identity: object = None,
) -> Summary:
    """Run a command of one step. `identity` tells a repeat of it where the arguments cannot."""

    def act() -> Summary:
        with recorded(workspace, kind) as run:
            run.step(step, workspace, run.id, *arguments)
        return run.summary

    return run_once(workspace, kind, identity or arguments, act)


def _now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)
