"""The command that serves the dispatchers' board."""

import datetime
import os
import signal
from contextlib import suppress
from typing import Annotated

import typer

from rvrp.cli.arguments import date_argument


def board(
    context: typer.Context,
    date: Annotated[
        datetime.date | None, date_argument(help="By default today, or the next with orders.")
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, show_default=False, help="By default a free one.")
    ] = 0,
) -> None:
    """Serve a page on which to see and change a day's routes."""
    from rvrp.tasks.workspace import open_workspace

    root = open_workspace(context.obj).root

    from rvrp.board.server import Server
    from rvrp.board.state import Board

    server = Server(served := Board(root, date), port)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):  # uvicorn raises the signal again once it has shut down
        print(f"The board is at {server.address}")
        print("Anyone on this machine who has that address can edit. Ctrl-C stops it.", flush=True)
        server.run()
    if not served.sessions.close(seconds=2):
        os._exit(0)  # a thread that is in native code may crash the interpreter's shutdown
