"""The board's routes: which URL calls which function."""

from collections.abc import Callable
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from rvrp import RvrpError
from rvrp.board import edits, forms, rounds, uploads, views
from rvrp.board.responses import explained
from rvrp.board.state import Board

_Work = Callable[..., Response]
_ROUTES: list[tuple[str, str, _Work, type[forms.Form]]] = [
    ("GET", "/", views.page, forms.Showing),
    ("GET", "/sheets", views.sheets, forms.OfDay),
    ("GET", "/rounds", rounds.page, forms.Form),
    ("GET", "/api/rounds", rounds.rounds, forms.Comparing),
    ("GET", "/api/revision", views.revision, forms.Form),
    ("GET", "/api/day", views.day, forms.Showing),
    ("GET", "/api/streets", views.streets, forms.OfDay),
    ("POST", "/api/why", views.why, forms.OfStop),
    ("POST", "/api/preview", views.preview, forms.Moving),
    ("POST", "/api/move", edits.move, forms.Moving),
    ("POST", "/api/release", edits.release, forms.OfStop),
    ("POST", "/api/absent", edits.absent, forms.OfCourier),
    ("POST", "/api/route", edits.route, forms.Routing),
    ("POST", "/api/undo", edits.undo, forms.Undoing),
    ("POST", "/api/place", edits.place, forms.Placing),
    ("POST", "/api/assign", rounds.assign, forms.Assigning),
    ("POST", "/api/adopt", rounds.adopt, forms.OfPlan),
    ("POST", "/api/upload", uploads.upload, forms.Upload),
    ("POST", "/api/load-again", uploads.load_again, forms.OfLoad),
]


def make_app(board: Board) -> Starlette:
    def route(method: str, path: str, work: _Work, form: type[forms.Form]) -> Route:
        async def endpoint(request: Request) -> Response:
            arguments: list[Any] = [await forms.read_form(request, form)]
            if form is forms.Upload:
                arguments.append(await forms.read_body(request, forms.MOST_UPLOAD_BYTES))
            return await run_in_threadpool(work, board, *arguments)

        return Route(path, endpoint, methods=[method])

    app = Starlette(
        routes=[route(*entry) for entry in _ROUTES],
        exception_handlers=dict.fromkeys((HTTPException, RvrpError, OSError, Exception), explained),
    )
    app.router.redirect_slashes = False
    return app
