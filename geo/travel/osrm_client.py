"""Asking an OSRM server one question, and saying what went wrong."""

import hashlib
import json
from contextlib import suppress
from typing import Any

import httpx

from rvrp import InputError, TransientError
from rvrp.tasks.workspace import TravelSettings
from rvrp.urls import without_secrets
from rvrp.web import LongWaitError, retrying_client

_BYTES_A_POINT = len("-179.123456,-89.123456;1999;")
_USUAL_REQUEST_BYTES = 48 * 500
_DISTANCES = "&annotations=duration,distance"
_NO_DISTANCES = ("NotImplemented", "InvalidQuery", "InvalidOptions")  # as older servers answer
_DROPPED = (httpx.RemoteProtocolError, httpx.ReadError, httpx.WriteError)
_LOWER_THE_SIZE = "Lower travel.osrm_table_size to the server's --max-table-size"
_REMEDIES = {
    **dict.fromkeys((401, 403, 407), "Check the name, password or key in travel.osrm_url"),
    **dict.fromkeys((413, 414, 431), "Lower travel.osrm_table_size"),
}


class NoTableError(Exception):
    """The server gave no travel times, so a run may fall back."""

    @property
    def cause(self) -> str:
        return str(self).partition(". ")[0]


class OsrmDownError(NoTableError, TransientError):
    """The server does not answer now, but may later."""


class OsrmRefusedError(NoTableError, InputError):
    """The server, or a proxy before it, will not answer this request."""


class OsrmClient:
    def __init__(self, settings: TravelSettings) -> None:
        self._name = f"OSRM at {without_secrets(settings.osrm_url)}"
        try:
            url = httpx.URL(settings.osrm_url)
        except httpx.InvalidURL:
            raise InputError(f"{self._name} is no address. Correct travel.osrm_url.") from None
        base = str(url.copy_with(userinfo=b"", query=None)).rstrip("/")
        self._base, self._profile = base, settings.osrm_profile
        self.service = f"{base}/table/v1/{self._profile}/"
        self._options = f"{url.query.decode()}&generate_hints=false".lstrip("&")
        # The server drops a request of over 48 * max(--max-table-size, 500) + 1,024 bytes.
        room = max(48 * settings.osrm_table_size, _USUAL_REQUEST_BYTES)
        room -= len(self.service + self._options + _DISTANCES)
        self._annotations = "" if "annotations=" in self._options else _DISTANCES
        self.tile_size = min(settings.osrm_table_size, room // (2 * _BYTES_A_POINT) - 1)
        self._failure: NoTableError | None = None
        self._http = retrying_client(url, settings.osrm_timeout_seconds)

    def close(self) -> None:
        self._http.close()

    def table(self, starts: list[str], ends: list[str], beside: str) -> dict[str, Any]:
        """Ask for one table. The point `beside` is sent along, and is in no row or column."""
        numbers = [str(number) for number in range(len(starts) + len(ends))]
        sources, destinations = ";".join(numbers[: len(starts)]), ";".join(numbers[len(starts) :])
        url = f"{self.service}{';'.join([*starts, *ends, beside])}?{self._options}"
        if self._failure is None:  # the other days' threads need not find that out again
            try:
                cells = f"&sources={sources}&destinations={destinations}"
                response = self._get(url + self._annotations + cells)
                is_refused = response.status_code == 400 and self._annotations
                if is_refused and any(code in response.text for code in _NO_DISTANCES):
                    self._annotations = ""
                    response = self._get(url + cells)
                return self._table_in(response)
            except NoTableError as failure:
                self._failure = failure
        raise self._failure

    def fingerprint(self, points: list[str]) -> str:
        """A digest of the times between these points and of their hints, each of which ends in a
        checksum of the whole road network. It is empty if the server gives no table."""
        options = self._options.replace("generate_hints=false", "generate_hints=true")
        try:
            table = self._table_in(self._get(f"{self.service}{';'.join(points)}?{options}"))
        except NoTableError as failure:
            self._failure = failure
            return ""
        except InputError:  # a question about the stops will show whether that matters
            return ""
        facts = [table.get(name) for name in ("data_version", "durations", "sources")]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:8]

    def ask(self, service: str, points: list[str], options: str) -> dict[str, Any] | None:
        """Send one request. The answer is None if the server finds no road or no route."""
        url = f"{self._base}/{service}/v1/{self._profile}/{';'.join(points)}"
        answer: dict[str, Any] = self._get(f"{url}?{self._options}&{options}").json()
        return answer if answer.get("code") == "Ok" else None

    def _get(self, url: str) -> httpx.Response:
        try:
            response = self._http.get(url)
        except LongWaitError as error:
            cause, remedy = str(error), "Try again later"
        except httpx.HTTPError as error:
            cause, remedy = f"does not answer ({type(error).__name__})", "Start it"
            if len(url) > _USUAL_REQUEST_BYTES and isinstance(error, _DROPPED):
                cause, remedy = f"dropped a request of {len(url):,} bytes", _LOWER_THE_SIZE
        else:
            if response.status_code < 500 and response.status_code not in (408, 429):
                return response
            cause, remedy = f"answers with {_status(response)}", "Try again later"
        raise OsrmDownError(
            f"{self._name} {cause}. {remedy}, correct travel.osrm_url, or set travel.fall_back = "
            "true to use straight lines meanwhile."
        )

    def _table_in(self, response: httpx.Response) -> dict[str, Any]:
        table: Any = None
        with suppress(ValueError):
            table = response.json()
        code = table.get("code") if isinstance(table, dict) else None
        if code == "Ok" and {"durations", "sources", "destinations"} <= table.keys():
            return dict(table)
        if code and code != "Ok" and response.status_code in (200, 400):
            # A message about the address would quote it.
            said = code if code == "InvalidUrl" else f"{code}: {table.get('message')}"
            remedy = _LOWER_THE_SIZE if code == "TooBig" else "Check travel.osrm_url"
            raise InputError(f"{self._name} refused the request ({said}). {remedy}.")
        remedy = _REMEDIES.get(response.status_code, "Check travel.osrm_url")
        raise OsrmRefusedError(
            f"{self._name} answers with {_status(response)} and no table. {remedy}."
        )


def _status(response: httpx.Response) -> str:
    code = response.status_code
    return f"HTTP {code} {httpx.codes.get_reason_phrase(code)}".strip()
