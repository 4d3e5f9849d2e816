"""From bytes to text."""

import math
import re
import unicodedata
from typing import NamedTuple

import charset_normalizer

from rvrp.findings import refusal


class Decoded(NamedTuple):
    text: str  # every line end is a line feed, and there is no NUL
    encoding: str

    @property
    def is_unicode(self) -> bool:
        return self.encoding.startswith("UTF")


def decode(data: bytes, name: str, legacy: str = "Windows-1252") -> Decoded:
    """Decode Unicode, or else the code page `legacy`, which the bytes themselves cannot show."""
    # A table is no prose. With a sample of one character, the first encoding that fits is taken.
    found = charset_normalizer.from_bytes(
        data,
        steps=1,
        chunk_size=1,
        threshold=math.inf,
        cp_isolation=["utf_8", "utf_16", legacy],
        preemptive_behaviour=False,
    ).best()
    if found is None or re.search("[\x01-\x06]", str(found)[:200]):
        remedy = "Save it as CSV in UTF-8, or set ingest.encoding to its code page."
        raise refusal("not_text", f"it is not Unicode or {legacy} text.", name, remedy=remedy)
    text = str(found).replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")
    encoding = {"utf_8": "UTF-8", "utf_16": "UTF-16"}.get(found.encoding, legacy)
    return Decoded(text.lstrip("\ufeff").rstrip("\x1a"), encoding)


def as_stored(name: str) -> str:
    """An id as typed, in the form that ingest gives to those of files."""
    return unicodedata.normalize("NFC", name.strip())
