"""Access control for the board: its token, the Host and Origin checks, and security headers."""

import secrets
from dataclasses import dataclass

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from rvrp.board.responses import refusal

POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
_OPEN_IT = "Open the whole address that rvrp board printed. It is new at each start."


@dataclass(frozen=True, repr=False)
class Guard:
    app: ASGIApp
    token: str
    port: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        request = Request(scope)
        objection = self._objection(request)
        answer = refusal(request, 403, f"{objection} {_OPEN_IT}") if objection else self.app
        await answer(scope, receive, with_headers)

    def _objection(self, request: Request) -> str | None:
        # Another site's name can be made to point here, so the name counts and not the socket.
        host, port = request.headers.get("host"), "" if self.port == 80 else f":{self.port}"
        if host not in (f"127.0.0.1{port}", f"localhost{port}"):
            return "The board does not answer under this name or port."
        if request.headers.get("origin") not in (None, f"http://{host}"):
            return "The board answers only its own page."
        given = request.headers.get("authorization", "").removeprefix("Bearer ")
        if request.method == "GET" and not given:  # a page that is opened can send no header
            given = request.query_params.get("token", "")
        if not secrets.compare_digest(given.encode(errors="replace"), self.token.encode()):
            return "The token is missing or wrong."
        return None
