"""What the page changes: each is a command's own sequence, on the revision that was shown."""

from starlette.responses import Response

from rvrp.board import forms as forms
from rvrp.board.responses import account
from rvrp.board.state import Board
from rvrp.tasks import sequences
from rvrp.tasks.dispatching.locate import locate
from rvrp.tasks.workspace import directly


def move(board: Board, form: forms.Moving) -> Response:
    workspace = board.workspace(form.revision)
    return account(sequences.move(workspace, directly, form.day, form.move, form.now))


def release(board: Board, form: forms.OfStop) -> Response:
    workspace = board.workspace(form.revision)
    return account(sequences.release(workspace, directly, form.day, form.request_id))


def absent(board: Board, form: forms.OfCourier) -> Response:
    workspace = board.workspace(form.revision)
    return account(sequences.absent(workspace, directly, form.courier_id, form.day, form.now))


def route(board: Board, form: forms.Routing) -> Response:
    workspace = board.workspace(form.revision)
    return account(sequences.schedule(workspace, directly, form.day, None, form.keep, form.now))


def undo(board: Board, form: forms.OfLoad) -> Response:
    return account(sequences.undo(board.workspace(form.revision), directly, form.load_id))


def place(board: Board, form: forms.Placing) -> Response:
    return account(locate(board.workspace(form.revision), form.address, form.lat, form.lon))
