"""An HTTP client that tries again."""

import httpx
from httpx_retries import Retry, RetryTransport

from rvrp.urls import is_loopback

TRIES, BACKOFF_SECONDS = 3, 0.5  # the waits are twice and four times this


class LongWaitError(Exception):
    """The server asks for a longer wait than a run can give."""


class _Retry(Retry):
    def parse_retry_after(self, retry_after: str) -> float:
        if (seconds := super().parse_retry_after(retry_after)) > self.max_backoff_wait:
            raise LongWaitError(f"asks for a wait of {seconds:,.0f} seconds")
        return seconds


class _Through(httpx.BaseTransport):
    """Sends through a whole client, since a bare transport would ignore the machine's proxy."""

    def __init__(self, client: httpx.Client) -> None:
        self._client = client

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        return self._client.send(request)

    def close(self) -> None:
        self._client.close()


def retrying_client(url: httpx.URL, timeout: float) -> httpx.Client:
    """A client for this address. It uses any name and password that the address holds."""
    retry = _Retry(
        TRIES - 1,
        allowed_methods=["GET", "POST"],
        status_forcelist=[408, 429, *range(500, 600)],
        backoff_factor=BACKOFF_SECONDS,
        backoff_jitter=0,
    )
    inner = httpx.Client(trust_env=not is_loopback(url.host))
    return httpx.Client(
        auth=(url.username, url.password) if url.userinfo else None,
        timeout=timeout,
        transport=RetryTransport(_Through(inner), retry),
    )
