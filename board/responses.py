"""Results and errors as HTTP responses."""

import json

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from rvrp import InputError, MissingError, RvrpError, TransientError
from rvrp.tasks.workspace import BusyError, StaleError, Summary

_STATUS = {StaleError: 409, BusyError: 423, InputError: 422, MissingError: 422, TransientError: 503}


def as_json(content: object, status: int = 200) -> Response:
    text = json.dumps(content, default=str, separators=(",", ":"))
    return Response(text, status, media_type="application/json")


def account(summary: Summary, **more: object) -> Response:
    return as_json(
        {"lines": summary.lines, "table": summary.table, "warnings": summary.warnings, **more}
    )


def refusal(request: Request, status: int, message: str) -> Response:
    if request.scope["path"].startswith("/api/"):
        return as_json({"error": message}, status)
    return PlainTextResponse(message, status)


def explained(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return refusal(request, error.status_code, error.detail)
    if isinstance(error, RvrpError):
        status = next((code for kind, code in _STATUS.items() if isinstance(error, kind)), 500)
        return refusal(request, status, str(error))
    if isinstance(error, OSError):
        advice = "Check the path, its permissions and the free space."
        return refusal(request, 503, f"{error}. {advice}")
    return refusal(request, 500, "rvrp has failed. The details are where rvrp board was started.")
