"""An outside geocoder, through geopy. Its errors may hold the key, so they are never quoted."""

import inspect
import json
import logging
import sqlite3
import time
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from geopy import adapters, exc, geocoders
from geopy.extra.rate_limiter import RateLimiter

from rvrp import InputError, TransientError
from rvrp.geo.addresses.match import SAME_PLACE_METRES, Match, Point, candidate
from rvrp.geo.addresses.parses import without_asides
from rvrp.geo.addresses.same_address import Address, is_one_street
from rvrp.geo.addresses.spelling import Word, is_slip, usual, words_of
from rvrp.tasks.workspace import GeocoderSettings
from rvrp.urls import is_loopback

RETRY_SECONDS = 5.0
_TIMEOUT_SECONDS = 20
_MISSES_HOLD_SECONDS = 30 * 24 * 3600
_KEYS = ("api_key", "apikey", "key", "auth_token")
_SCHEMA = """
create table if not exists answers (service, address, asked, places, primary key (service, address))
"""
_FINAL = (
    exc.GeocoderAuthenticationFailure,
    exc.GeocoderInsufficientPrivileges,
    exc.GeocoderQueryError,
)
Answer = tuple[str, float, float]

logging.getLogger("geopy").disabled = True  # it logs each request's address, with the key


class _RefusedError(Exception):
    """The service refused the key. geopy does not retry this error."""


class Geocoder:
    """A geocoder with a cache outside the warehouse, so a refused file's answers are kept too."""

    def __init__(self, settings: GeocoderSettings, cache: Path) -> None:
        self._name, self._cache, self._gap = settings.service, cache, settings.seconds_between
        self._service = f"{settings.service.lower()} {settings.url}"
        self._geocoder, self._failure = _connected(settings), ""
        self._limited = RateLimiter(
            self._ask,
            min_delay_seconds=self._gap,
            error_wait_seconds=max(self._gap, RETRY_SECONDS),
            swallow_exceptions=False,
        )

    def match(self, address: Address) -> Match:
        try:
            with closing(sqlite3.connect(self._cache, timeout=60)) as cache, cache:
                answers = self._answers(cache, address)
        except sqlite3.Error as error:
            raise TransientError(
                f"Could not use {self._cache}: {error}. Free some disk space, or delete that file."
            ) from error
        if answers is None:
            return Match("unknown", note=self._failure)
        return _judged(address, answers, self._name)

    def _answers(self, cache: sqlite3.Connection, address: Address) -> list[Answer] | None:
        cache.execute(_SCHEMA)
        key = (self._service, address.key)
        query = "select asked, places from answers where service = ? and address = ?"
        for asked, places in cache.execute(query, key).fetchall():
            if places != "[]" or time.time() - asked < _MISSES_HOLD_SECONDS:
                return list(json.loads(places))
        if self._failure:  # the other addresses need not find that out again
            return None
        (last,) = cache.execute(
            "select max(asked) from answers"
        ).fetchone()  # by an earlier run too
        time.sleep(min(self._gap, max(0.0, (last or 0) + self._gap - time.time())))
        try:
            found = self._limited(address.text) or []
        except _RefusedError as error:
            self._failure = f"{self._name} refused the question ({error}); check geocoder.key"
            return None
        except (exc.GeopyError, ValueError, KeyError, TypeError, AttributeError) as error:
            self._failure = f"{self._name} gave no answer ({type(error).__name__}); try again later"
            return None
        answers = [(str(own.address), own.latitude, own.longitude) for own in found if own.point]
        row = (*key, time.time(), json.dumps(answers))
        cache.execute("insert or replace into answers values (?, ?, ?, ?)", row)
        return answers

    def _ask(self, text: str) -> Any:
        try:
            return self._geocoder.geocode(text, exactly_one=False)
        except _FINAL as error:
            raise _RefusedError(type(error).__name__) from None
        except exc.GeocoderRateLimited as error:
            time.sleep(min(error.retry_after or 0, 120))
            raise


def _connected(settings: GeocoderSettings) -> Any:
    try:
        service = geocoders.get_geocoder_for_service(settings.service)
    except exc.GeocoderNotFound:
        names = ", ".join(sorted(geocoders.SERVICE_TO_GEOCODER))
        raise InputError(
            f"geocoder.service is {settings.service}. Choose one of: {names}."
        ) from None
    takes = inspect.signature(service).parameters
    options: dict[str, object] = {
        "user_agent": f"rvrp/{version('rvrp')}",
        "timeout": _TIMEOUT_SECONDS,
        "adapter_factory": adapters.URLLibAdapter,  # urllib3 would log the key
    }
    if settings.key:
        options[next((name for name in _KEYS if name in takes), _KEYS[0])] = settings.key
    if settings.url:
        url = urlsplit(settings.url)
        options |= {"scheme": url.scheme, "domain": (url.netloc + url.path).rstrip("/")}
        options |= {"proxies": {}} if is_loopback(url.hostname or "") else {}
    try:
        return service(**options)
    except (TypeError, exc.ConfigurationError):
        raise InputError(
            f"The geocoder {settings.service} does not work with geocoder.key and geocoder.url as "
            "they are. It may need a key, or take none; see geopy's page on it."
        ) from None


def _judged(address: Address, answers: list[Answer], service: str) -> Match:
    """Grade the service's answer.

    A service that lacks the street gives the town, or a street like it. So an answer counts only if
    it names the street, and is exact only with the number, and the town or postcode.
    """
    found = [
        (_likeness(address, words_of(name)), name, Point(lat, lon)) for name, lat, lon in answers
    ]
    best = max((likeness for likeness, _, _ in found), default=0)
    found = [own for own in found if own[0] == best]
    offers = tuple(candidate(name, point) for _, name, point in found[:3])
    if not best:
        return Match("unknown", note=f"{service} does not know it", candidates=offers)
    _, name, point = found[0]
    if any(point.metres_to(other) > SAME_PLACE_METRES for _, _, other in found):
        return Match(
            "ambiguous", note=f"{service} has it in more than one place", candidates=offers
        )
    if best == 1:
        return Match(
            "rough", "geocoder", point, name, f"{service} has the street, but not the number"
        )
    return Match("exact", "geocoder", point, name)


def _likeness(address: Address, answer: list[Word]) -> int:
    """Score an answer: 2 if it names the house, 1 for its street, and 0 for anything else."""
    houses, _, codes, town = address.parts
    words = {usual(word.text) for word in answer}
    has_town = any(own in words or any(is_slip(own, other) for other in words) for own in town)
    if houses and (town or codes) and not (has_town or codes & words):
        return 0
    plain = without_asides(address.words)
    streets = [house.street for house in houses] or [[w for w in plain if w.part == plain[0].part]]
    for street, house in zip(streets, [*houses, None], strict=False):
        names = (
            answer[at : at + n] for n in range(1, len(street) + 3) for at in range(len(answer))
        )
        if street and any(is_one_street(street, name, slips=True) for name in names):
            return 2 if house and house.number in words else 1
    return 0
