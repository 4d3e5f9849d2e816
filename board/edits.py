"""The board's edits. Each calls a command, on the revision that the page showed."""

from starlette.responses import Response

from rvrp import tasks
from rvrp.board import forms
from rvrp.board.responses import account
from rvrp.board.state import Board


def move(board: Board, form: forms.Moving) -> Response:
    workspace = board.workspace(form.revision)
    return account(tasks.move(workspace, form.day, **form.move._asdict(), now=form.now))


def release(board: Board, form: forms.OfStop) -> Response:
    workspace = board.workspace(form.revision)
    return account(tasks.release(workspace, form.day, form.request_id))


def absent(board: Board, form: forms.OfCourier) -> Response:
    workspace = board.workspace(form.revision)
    return account(tasks.absent(workspace, form.courier_id, form.day, now=form.now))


def route(board: Board, form: forms.Routing) -> Response:
    workspace = board.workspace(form.revision)
    return account(tasks.schedule(workspace, form.day, keep=form.keep, now=form.now))


def undo(board: Board, form: forms.Undoing) -> Response:
    return account(tasks.undo(board.workspace(form.revision), form.load_id))


def place(board: Board, form: forms.Placing) -> Response:
    return account(tasks.locate(board.workspace(form.revision), form.address, form.lat, form.lon))
