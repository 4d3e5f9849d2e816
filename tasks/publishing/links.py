"""Links that make a phone call a customer, or navigate to a stop."""

import re
from urllib.parse import quote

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
_FEWEST_DIGITS, _MOST_DIGITS = 6, 15
_LOCAL_DIGITS, _FULL_DIGITS = 7, 9  # of the shortest whole numbers, without and with an area code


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
    """Where each number of a run of digits starts and ends."""
    spans: list[tuple[int, int]] = []
    for group in re.finditer(_GROUP, run):
        start, end = spans[-1] if spans else (0, 0)
        if spans and not _is_parted(run[start:end], run[end : group.start()], run[group.start() :]):
            spans[-1] = (start, group.end())
        else:
            spans.append(group.span())
    return [(offset + start, offset + end) for start, end in spans]


def _is_parted(number: str, gap: str, rest: str) -> bool:
    """A slash follows an area code in 030/123456, and parts two numbers in 030123456/0171234567."""
    digits = len(_digits(_without_trunk_prefix(number)).removeprefix("00"))
    is_whole = digits >= (_FULL_DIGITS if _is_international(number) else _LOCAL_DIGITS)
    is_followed = len(_digits(rest.split("/")[0])) >= _LOCAL_DIGITS
    if (has_plus := "+" in rest[:2]) or not is_whole:
        return has_plus
    if "/" in gap:
        return is_followed or rest[0] in "0(" or digits >= _FULL_DIGITS
    if gap.isspace():
        return number[-_FULL_DIGITS:].isdigit()
    return gap.startswith(" ") and is_followed


def _call_link(number: str) -> str | None:
    digits = _digits(_without_trunk_prefix(number.removesuffix(".0")))
    is_a_number = _FEWEST_DIGITS <= len(digits) <= _MOST_DIGITS
    return f"tel:{'+' * ('+' in number)}{digits}" if is_a_number else None


def _is_international(number: str) -> bool:
    return number.lstrip("(").startswith(("+", "00"))


def _without_trunk_prefix(number: str) -> str:
    """The nought of +49 (0)30 and of +49 (030) is not dialled."""
    return re.sub(r"(?<=.)\(0", "(", number) if _is_international(number) else number


def _digits(text: str) -> str:
    return re.sub(r"[^0-9]", "", text)
