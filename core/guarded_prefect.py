"""Prefect's command, with a server that refuses the requests of other sites' pages.

CORS alone only keeps a page from reading the answer: it could still post, or open a WebSocket. And
a site that points its own name at loopback sends no foreign Origin, so the Host is checked too.
"""

import re
import runpy
from collections.abc import Awaitable, Callable
from typing import Any

from prefect.server.api import server
from prefect.settings import get_current_settings

App = Callable[[Any, Any, Any], Awaitable[None]]


# The last is how the server calls itself, as when an event starts a replan.
_OWN_HOSTS = (b"127.0.0.1", b"localhost", b"[::1]", b"prefect-in-memory")


def _without_port(host: bytes) -> bytes:
    """Strip the port from a Host header. Any port will do, as an SSH tunnel may have its own."""
    return re.sub(rb":\d+$", b"", host).lower()


def guarded(app: App) -> App:
    allowed = get_current_settings().server.api.cors_allowed_origins.encode().split(b",")
    hosts = {*_OWN_HOSTS, *(_without_port(origin.partition(b"://")[2]) for origin in allowed)}

    async def guard(scope: Any, receive: Any, send: Any) -> None:
        headers = dict(scope.get("headers", ()))
        origin, host = headers.get(b"origin"), _without_port(headers.get(b"host", b""))
        is_own = host in hosts and (origin is None or origin in allowed)
        if is_own or b"*" in allowed or scope["type"] == "lifespan":
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            remedy = b"To allow this address, set PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS."
            await send({"type": "http.response.start", "status": 403})
            await send({"type": "http.response.body", "body": remedy})

    return guard


if __name__ == "__main__":
    create_app = server.create_app
    vars(server)["create_app"] = lambda *given, **named: guarded(create_app(*given, **named))
    runpy.run_module("prefect", run_name="__main__")
