"""Calls to a Prefect server's API."""

import time

import httpx

LOGINS = {}  # by the address of an API


def login_for(url):
    return tuple(LOGINS[url.partition("/api")[0] + "/api"].split(":"))


def call(method, url, body=None):
    """The answer as JSON, if it has one. A busy server says 503, which asks for another try."""
    for _ in range(60):
        if (
            response := httpx.request(method, url, json=body, auth=login_for(url), timeout=60)
        ).status_code != 503:
            break
        time.sleep(0.5)
    return response.json() if response.raise_for_status().content else None
