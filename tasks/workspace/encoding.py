"""From bytes to text."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from rvrp import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")


class Decoded(NamedTuple):
    text: str  # every line end is a line feed
    encoding: str


def decode(data: bytes, name: str, legacy: str = "Windows-1252") -> Decoded:
    """Decode Unicode, or else the code page `legacy`, which the bytes themselves cannot show."""
    encoding = next((found for mark, found in _MARKS if data.startswith(mark)), None) or _guess(
        data, legacy
    )
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\0")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{name}, line {line}: this is not {encoding} text. Save the file as UTF-8, or set "
            "ingest.encoding to its code page."
        ) from error
    if "\0" in text:
        raise InputError(f"{name} is not text, Excel or Parquet. Save it as CSV.")
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), encoding)


def _guess(data: bytes, legacy: str) -> str:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    try:
        data.decode()
    except UnicodeDecodeError:
        # A file of mixed encodings would be garbled in any one of them, so let it fail as UTF-8.
        return "UTF-8" if legacy == "Windows-1252" and _UTF8_LETTER.search(data) else legacy
    return "UTF-8"


def as_stored(name: str) -> str:
    """An id as typed, in the form that ingest gives to those of files."""
    return unicodedata.normalize("NFC", name.strip())
