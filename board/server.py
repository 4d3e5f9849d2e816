"""The board's HTTP server, on loopback."""

import os
import secrets
import socket

import uvicorn

from rvrp import InputError
from rvrp.board.app import make_app
from rvrp.board.guard import Guard
from rvrp.board.state import Board

_HOST = "127.0.0.1"


class Server:
    """A server whose `address` accepts connections at once, and answers them once it runs."""

    def __init__(self, board: Board, port: int = 0) -> None:
        board.revision()  # a workspace that cannot be read is told of here, and not on the page
        try:
            self._socket = socket.create_server((_HOST, port))
        except OSError as error:
            raise InputError(
                f"Cannot listen on port {port}: {os.strerror(error.errno or 0)}. Give another with "
                "--port, or leave that out to take a free one."
            ) from None
        # Or each small answer would wait 40 ms for the acknowledgement of its headers.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(32)
        self.address = f"http://{_HOST}:{port}/?token={token}"
        self._server = uvicorn.Server(
            uvicorn.Config(
                Guard(make_app(board), token, port),
                access_log=False,  # it would hold the token
                log_config=None,
                lifespan="off",
                ws="none",
                proxy_headers=False,
                server_header=False,
            )
        )

    def run(self) -> None:
        """Serve until stopped. An edit that has begun is finished first."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True
