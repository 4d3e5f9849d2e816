"""Links that make a phone call a customer, or navigate to a stop."""

import re
from contextlib import suppress
from itertools import pairwise
from urllib.parse import quote

import phonenumbers

# The one form that opens a maps app on both Android and iOS, and a map in any other browser.
_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
_GROUP = r"\(\+?[0-9]{1,6}\)|\+?[0-9]+"
_GAP = r"[\s./\-\u2010-\u2015]{0,4}"
_EXTENSION = r"[\s,(]{0,3}(?:x|#|ext|extension|dw|durchwahl|toestel|tst|poste)[\s.:=]{0,3}"
_NUMBERS = re.compile(
    rf"(?P<fax>fax\W{{0,4}}?)?(?P<run>(?:{_GROUP})(?:{_GAP}(?:{_GROUP}))*)"
    rf"(?:{_EXTENSION}(?P<extension>[0-9]{{1,6}})\)?)?",
    re.IGNORECASE,
)
_SCIENTIFIC = re.compile(r"\d[.,]\d+E\+?\d+")  # what a spreadsheet leaves of a long number
# Digits of a number without a country code. Its country is not known, so it is dialled as written.
_FEWEST_DIGITS, _WITH_AREA_CODE, _MOST_DIGITS = 6, 9, 13


def navigation_link(lat: float | None, lon: float | None, address: str = "") -> str | None:
    if lat is not None and lon is not None:
        return f"{_DIRECTIONS}{lat:.6f},{lon:.6f}"
    return _DIRECTIONS + quote(address, safe="") if address else None


def with_call_links(text: str) -> list[tuple[str, str | None]]:
    """The whole text in pieces, each with a tel: link if it is a number that can be dialled."""
    pieces: list[tuple[str, str | None]] = []
    done = 0
    for found in _NUMBERS.finditer(_SCIENTIFIC.sub(lambda lost: "?" * len(lost[0]), text)):
        for start, end in () if found["fax"] else _spans(found["run"], found.start("run")):
            if link := _call_link(text[start:end]):
                if found["extension"] and end == found.end("run"):
                    link, end = f"{link},{found['extension']}", found.end()  # a comma is a pause
                pieces += [(text[done:start], None), (text[start:end], link)]
                done = end
    return [piece for piece in [*pieces, (text[done:], None)] if piece[0]]


def _spans(run: str, offset: int) -> list[tuple[int, int]]:
    """Where each number of a run of digits starts and ends.

    A run that is too long for one is cut after a whole number, if possible before a + or a 0.
    """
    if _call_link(run):
        return [(offset, offset + len(run))]
    gaps = [(one.end(), other.start()) for one, other in pairwise(re.finditer(_GROUP, run))]
    if not (cuts := [(end, start) for end, start in gaps if _call_link(run[:end])]):
        return []
    end, start = min(
        cuts,
        key=lambda cut: (len(_digits(run[: cut[0]])) < _WITH_AREA_CODE, run[cut[1]] not in "+0("),
    )
    return [(offset, offset + end), *_spans(run[start:], offset + start)]


def _call_link(text: str) -> str | None:
    digits = _digits(text := text.removesuffix(".0"))
    # A slash follows an area code in 030/123456, but parts two numbers in 0301234567/68.
    if "+" in text[2:] or len(_digits(text.rpartition("/")[0]).lstrip("0")) >= _WITH_AREA_CODE:
        return None
    if not text.lstrip("(").startswith(("+", "00")):
        return f"tel:{digits}" if _FEWEST_DIGITS <= len(digits) <= _MOST_DIGITS else None
    with suppress(phonenumbers.NumberParseException):
        number = phonenumbers.parse(f"+{digits.removeprefix('00')}")
        if phonenumbers.is_possible_number(number) and len(digits) > _FEWEST_DIGITS:
            return f"tel:{phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)}"
    return None


def _digits(text: str) -> str:
    return re.sub(r"[^0-9]", "", text)
