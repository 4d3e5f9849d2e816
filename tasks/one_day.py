"""Routing one day from frames, with no workspace to keep."""

import datetime
import tempfile
from collections.abc import Mapping
from dataclasses import replace

from rvrp import InputError
from rvrp.tasks.arguments import Data, checked
from rvrp.tasks.commands import ingest, query, schedule
from rvrp.tasks.publishing.results import Routed
from rvrp.tasks.workspace import create_workspace
from rvrp.tasks.workspace.settings_file import all_settings


@checked
def route(
    orders: Data,
    couriers: Data,
    *,
    customers: Data | None = None,
    date: datetime.date | None = None,
    settings: Mapping[str, object] | None = None,
) -> Routed:
    """Route the orders' day, or `date`; tomorrow if neither gives one.

    `settings` are those of rvrp.toml, as in {"travel.speed_kmh": 25}.
    """
    if unknown := sorted((settings or {}).keys() - {own.key for own in all_settings()}):
        raise InputError(f"There is no setting {unknown[0]}. Name each like travel.speed_kmh.")
    with tempfile.TemporaryDirectory(prefix="rvrp-") as folder:
        made = create_workspace(folder, settings or {})
        # A variable may name the destination of the user's real workspace.
        workspace = replace(made, settings=made.settings.changed(destination={"url": ""}))
        usual = date or workspace.settings.today() + datetime.timedelta(1)
        loaded = ingest(workspace, orders, couriers=couriers, customers=customers, date=usual)
        days = query(workspace, "select distinct date from requests order by date")["date"]
        if not date and len(days) > 1:
            raise InputError(f"The orders are for {len(days)} days. Choose one: date='{days[0]}'")
        routed = schedule(workspace, date or next(iter(days), usual))
        _ = routed.stops, routed.routes, routed.unserved  # while their database is there
    routed.lines = [line for line in loaded.lines + routed.lines if folder not in line]
    routed.warnings[:0] = loaded.warnings
    routed.found[:0] = [own for own in loaded.found if own.code != "new_layout"]
    return routed
