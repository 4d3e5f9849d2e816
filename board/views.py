"""What the page reads, all of it from the published snapshot."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any

from starlette.background import BackgroundTask
from starlette.responses import HTMLResponse, Response

from rvrp import MissingError
from rvrp.board import forms
from rvrp.board.edit_sessions import require_seen
from rvrp.board.guard import POLICY
from rvrp.board.responses import account, as_json
from rvrp.board.state import Board
from rvrp.geo.maps.stored import stored_map
from rvrp.sql import snapshot
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.dispatching.edit_session import EditSession
from rvrp.tasks.publishing.open_problems import troubles
from rvrp.tasks.publishing.report.days import Directory, with_routes
from rvrp.tasks.publishing.report.page import PAGE_FOLDER, assets
from rvrp.tasks.publishing.routes import read_routes
from rvrp.tasks.publishing.sheets import in_one_page
from rvrp.tasks.publishing.streets import background
from rvrp.tasks.publishing.templates import templates_in
from rvrp.tasks.workspace import Workspace, revision_of

FOLDER = Path(__file__).parent
_OWN = (
    "board.css",
    "server.js",
    "edits.js",
    "move.js",
    "drag.js",
    "files.js",
    "place.js",
    "board.js",
)
_MOST_ROWS = 500
_TEMPLATES = templates_in(FOLDER, PAGE_FOLDER)


def page(board: Board, form: forms.Showing) -> Response:
    return signed_page(
        "board.html",
        name=board.root.name,
        most_bytes=forms.MOST_UPLOAD_BYTES,
        too_large=forms.too_large(forms.MOST_UPLOAD_BYTES),
        **assets(FOLDER / name for name in _OWN),
    )


def signed_page(template: str, **values: object) -> Response:
    """A page in which only its own script and style may run."""
    nonce = secrets.token_urlsafe(16)
    text = _TEMPLATES.get_template(template).render(nonce=nonce, **values)
    own = (
        f"script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src 'self'; img-src data:"
    )
    return HTMLResponse(text, headers={"Content-Security-Policy": f"{POLICY}; {own}"})


def sheets(board: Board, form: forms.OfDay) -> Response:
    workspace = board.workspace()
    with snapshot.reading(workspace.snapshot) as warehouse:
        found = read_routes(warehouse, form.day, form.day)
    if not found.routes:
        raise MissingError(f"{form.day} has no routes, and so no sheets. Route the day first.")
    policy = f"{POLICY}; style-src 'unsafe-inline'; img-src data:"
    return HTMLResponse(in_one_page(workspace, found), headers={"Content-Security-Policy": policy})


def revision(board: Board, form: forms.Form) -> Response:
    clock = datetime.now(board.workspace().settings.zone)
    return as_json({"revision": board.revision(), "clock": f"{clock:%H:%M}"})


def day(board: Board, form: forms.Showing) -> Response:
    workspace = board.workspace()
    with snapshot.reading(workspace.snapshot) as warehouse:
        today = workspace.settings.today()
        shown = (
            form.day or board.first_day or warehouse.row("board/days.sql", date=today)["nearest"]
        )
        state = _routes(workspace, warehouse, shown) | _files(warehouse, shown)
        state |= warehouse.row("board/days.sql", date=shown) | warehouse.row(
            "select (select coalesce(list(moves order by request_id), []) from moves where "
            "date = $date) as moves, (select coalesce(list(absences order by courier_id), []) "
            "from absences where date = $date) as absences",
            date=shown,
        )
        undone = warehouse.rows("dispatching/load_to_undo.sql", load_id=None)
        state |= {
            "revision": revision_of(warehouse),
            "is_today": shown == today,
            "troubles": troubles(workspace, warehouse),
            "undo": undone[0] if undone and undone[0]["kind"] != "erasure" else None,
        }
    answer = as_json(state)
    if state["day"]["routes"]:
        seeing = board.workspace(state["revision"])
        answer.background = BackgroundTask(board.sessions.warm, seeing, shown)
    return answer


def _routes(workspace: Workspace, warehouse: Warehouse, shown: date) -> dict[str, Any]:
    directory, source = Directory(), stored_map(workspace)
    figures = warehouse.rows("select * from daily_kpis where date = $date", date=shown) or [
        {"date": shown}
    ]
    bounds = warehouse.rows("board/bounds.sql", date=shown)
    return {
        "day": with_routes(warehouse, figures, directory)[0],
        "customers": directory.entries,
        "fleet": warehouse.rows("publishing/report_couriers.sql"),
        "streets_key": f"{source.name} {bounds}" if source and bounds else None,
    }


def _files(warehouse: Warehouse, shown: date) -> dict[str, Any]:
    return {
        "rejected": warehouse.rows("board/rejected.sql", date=shown, most=_MOST_ROWS),
        "addresses": warehouse.rows("board/addresses.sql", date=shown),
        "mended": warehouse.rows("board/files_to_load_again.sql", date=shown),
    }


def streets(board: Board, form: forms.OfDay) -> Response:
    workspace = board.workspace()
    with snapshot.reading(workspace.snapshot) as warehouse:
        bounds = warehouse.rows("board/bounds.sql", date=form.day)
    source = stored_map(workspace)
    return as_json(background(source, **bounds[0]) if source and bounds else None)


def preview(board: Board, form: forms.Moving) -> Response:
    with _session(board, form) as session:
        return account(session.preview(form.move))


def why(board: Board, form: forms.OfStop) -> Response:
    with _session(board, form) as session:
        return as_json({"lines": session.why(form.request_id)})


@contextmanager
def _session(board: Board, form: forms.Seen) -> Iterator[EditSession]:
    workspace = board.workspace(form.revision)
    require_seen(workspace, board.revision())
    with board.sessions.at(workspace, form.day, form.now) as session:
        yield session
