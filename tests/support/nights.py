"""Nights at chosen moments, and files that came at chosen moments."""

import json
import os
from datetime import UTC, datetime, time

from rvrp.tasks.nights import jobs
from rvrp.tasks.workspace import open_workspace


def at(day, hour, minute=0):
    return datetime.combine(day, time(hour, minute), UTC)


def night(depot, evening, asked=None, hour=22):
    return jobs.nightly(open_workspace(depot.root), asked, at(evening, hour), None)


def drop(depot, name, content, moment):
    path = depot.write(f"inbox/{name}", content)
    os.utime(path, (moment.timestamp(), moment.timestamp()))


def posts(received):
    return [json.loads(body) for _, body in received]


def sheets(depot, folder="reports/sheets"):
    return {path.name: path.read_text() for path in sorted((depot.root / folder).glob("*"))}
