"""Telling the outside: the webhook of a job's problems, and the heartbeat of a good night."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from rvrp.tasks.workspace.summary import log
from rvrp.tasks.workspace.workspace import Workspace

_HEADLINES = {"failed": "failed", "interrupted": "was cut off", "completed": "needs attention"}


@contextmanager
def alerting(workspace: Workspace, job: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        alert(workspace, job, [in_words(error)])
        raise


def in_words(error: BaseException) -> str:
    return str(error) or type(error).__name__


def alert(
    workspace: Workspace,
    job: str,
    problems: Sequence[str],
    status: str = "failed",
    day: date | None = None,
) -> str | None:
    """Send the problems, and return a warning if the webhook could not be reached."""
    if not (url := workspace.settings.nightly.webhook):
        return None
    error = "\n".join(problems)
    body = {
        "text": f"rvrp {job} {_HEADLINES[status]} in {workspace.root}: {error}",
        "job": job,
        "workspace": str(workspace.root),
        "error": error,
        "status": status,
        "date": str(day) if day else None,
        "problems": list(problems),
    }
    return _call("nightly.webhook", url, body)


def beat(workspace: Workspace) -> str | None:
    url = workspace.settings.nightly.heartbeat
    return _call("nightly.heartbeat", url, None) if url else None


def _call(setting: str, url: str, body: object) -> str | None:
    import httpx

    from rvrp.web import retrying_client

    try:
        with retrying_client(httpx.URL(url), timeout=10) as client:
            response = client.post(url, json=body) if body else client.get(url)
    except Exception as failure:  # its message would show the secret address
        cause = type(failure).__name__
    else:
        if response.is_success:
            return None
        cause = f"HTTP {response.status_code}"
    warning = f"Could not call {setting} ({cause}). Check its address."
    log.warning(warning)
    return warning
