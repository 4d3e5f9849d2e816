"""From bytes to text."""

import codecs
from typing import NamedTuple

from rvrp import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8-sig"),
)


class Decoded(NamedTuple):
    text: str  # every line end is a line feed
    encoding: str


def decode(data: bytes, name: str) -> Decoded:
    encoding = next((found for mark, found in _MARKS if data.startswith(mark)), "UTF-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}: this is not text. Save it as UTF-8.") from error
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), encoding)
