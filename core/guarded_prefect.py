"""Prefect's command, with a server that refuses the requests of other sites' pages.

CORS alone only keeps a page from reading the answer: it could still post, or open a WebSocket.
"""

import runpy
from collections.abc import Awaitable, Callable
from typing import Any

from prefect.server.api import server
from prefect.settings import get_current_settings

App = Callable[[Any, Any, Any], Awaitable[None]]


def guarded(app: App) -> App:
    allowed = get_current_settings().server.api.cors_allowed_origins.encode().split(b",")

    async def guard(scope: Any, receive: Any, send: Any) -> None:
        origin = dict(scope.get("headers", ())).get(b"origin")
        if origin is None or origin in allowed or b"*" in allowed:
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            remedy = b"To allow this origin, set PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS."
            await send({"type": "http.response.start", "status": 403})
            await send({"type": "http.response.body", "body": remedy})

    return guard


if __name__ == "__main__":
    create_app = server.create_app
    vars(server)["create_app"] = lambda *given, **named: guarded(create_app(*given, **named))
    runpy.run_module("prefect", run_name="__main__")
