"""Notices: when each customer can expect the courier, for a mail or text service to send."""

import io
import re
from collections.abc import Iterable
from datetime import date
from typing import BinaryIO

import polars as pl

from rvrp.tasks.publishing.contacts import emails_of
from rvrp.tasks.publishing.links import with_call_links
from rvrp.tasks.publishing.routes import Routes, read_routes
from rvrp.tasks.publishing.spreadsheets import write_csv
from rvrp.tasks.workspace import Summary, Workspace, alarm, write_whole

_WHO = ("customer_id", "name", "address", "phone", "email")


def write_notices(found: Routes, file: BinaryIO) -> None:
    """One row for each visit. A recipient's orders that follow each other on a route are one."""
    stops = found.details.with_columns(
        phone=pl.Series(
            [_first_number(own or "") or None for own in found.details["phone"]], dtype=pl.String
        ),
        email=pl.Series(emails_of(found.details["extra"]), dtype=pl.String),
    )
    key = pl.struct("date", "courier_id", "lat", "lon", *_WHO)
    is_next = (key != key.shift()).fill_null(True) | (
        pl.col("told_from") > pl.col("told_until").shift()
    )
    visits = stops.group_by(visit=is_next.fill_null(True).cum_sum(), maintain_order=True).agg(
        pl.col("date").first(),
        pl.col("request_id").str.join(" | "),
        pl.col(*_WHO, "courier_id").first(),
        promised_from=pl.col("told_from").first().dt.to_string("%H:%M"),
        promised_until=pl.col("told_until").first().dt.to_string("%H:%M"),
        changed=pl.col("promise_changed_by").is_not_null().any(),
        changed_in_run=pl.col("promise_changed_by").max(),
    )
    write_csv(visits.drop("visit"), file, harmless=["phone"])


def _first_number(phones: str) -> str:
    """The first number as it is dialled: digits, with any plus sign before them."""
    links = (link for _, link in with_call_links(phones) if link)
    number = re.match(r"\+?\d+", next(links, "").removeprefix("tel:"))
    return number[0] if number else ""


def renew_notices(workspace: Workspace, days: Iterable[date], *, anew: bool = False) -> Summary:
    """Write each day's notices to reports/ where they already lie, or `anew` in any case."""
    summary = Summary()
    for day in sorted(days):
        if not ((path := workspace.reports / f"notices-{day}.csv").exists() or anew):
            continue
        with workspace.transaction() as warehouse:
            found, content = read_routes(warehouse, day, day), io.BytesIO()
        try:
            if found.routes:
                write_notices(found, content)
                write_whole(path, content.getvalue())
                summary.lines.append(f"Wrote the customers' notices to {path}")
            else:
                path.unlink(missing_ok=True)
        except OSError as error:
            remedy = f"Run: rvrp export {day} --format notices"
            summary.add(alarm(f"The notices of {day} are old: {error}. {remedy}"))
    return summary
