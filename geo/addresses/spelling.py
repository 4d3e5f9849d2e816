"""An address as words, and the keys by which two spellings of a name count as one."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from anyascii import anyascii

from rvrp.geo.addresses.vocabulary import ALIKE, ENDINGS, NUMBER_ENDINGS, PARTICLES

MOST_CHARACTERS = 300
# Marks in ASCII of what was typed: ö is o and _DOTS, and ß is two s with _TIE between them.
_DOTS, _TIE = "\x01", "\x02"
_UNMARKED = str.maketrans("", "", _DOTS + _TIE)
_SIGNS = {"°": "o", "\u2019": "'", "\u00b4": "'", "`": "'", _DOTS: " ", _TIE: " "} | {
    letter: bare + _DOTS for letter, bare in zip("äöüø", "aouo", strict=True)
}
_PIECE = re.compile(
    r"([a-z0-9][a-z0-9\x01\x02]*)(\.?)"  # a word, and its full stop
    r"|([,;|\n()]|\s-+\s(?!\d+\b\s*(?:,|$)))"  # a comma, or a dash that is not in 12 - 14
    r"|([-/#])"
)
_GLUED = re.compile(r"(?<=[a-z\x01\x02]{3})(?=\d)|(?<=\d)(?=[a-z\x01\x02]{3})")
_ENDING = re.compile(rf"(?<=..)({'|'.join(ENDINGS)})$")
_SPELT_OUT = re.compile(r"(?<=[aou])e+|(?<=a)a+")  # for ä, ö, ü, ø and å
_NUMBER = re.compile(rf"\d{{1,5}}([a-z]{{1,2}}|{'|'.join(NUMBER_ENDINGS)})?")
_DIGITS = re.compile(r"\d+")
_SHORTEST_WITH_A_SLIP = 5


class Word(NamedTuple):
    text: str
    part: int  # of the address, between commas or line breaks
    link: str  # the hyphen, slash or number sign before it, if any
    has_stop: bool
    marked: str

    @property
    def is_number(self) -> bool:
        return self.text[0].isdigit() and bool(_NUMBER.fullmatch(self.text))


def words_of(text: str) -> list[Word]:
    if not (text := text.lower()).isascii():
        text = "".join(map(_in_ascii, unicodedata.normalize("NFC", text)))
    text = _GLUED.sub(" ", re.sub(r"'s\b", "s", text))
    words, part, link = [], 0, ""
    for marked, stop, comma, sign in _PIECE.findall(text):
        if marked:
            word = marked if marked.isalnum() else marked.translate(_UNMARKED)
            words.append(Word(word, part, link, bool(stop), marked))
        part, link = part + bool(comma), sign
    return words


@lru_cache(maxsize=2**14)
def _in_ascii(letter: str) -> str:
    spelt = anyascii(letter).lower()
    return _SIGNS.get(letter) or (_TIE.join(spelt) if spelt.isalpha() else spelt)


@lru_cache(maxsize=2**17)
def usual(word: str) -> str:
    """The standard spelling of a word."""
    return without_dots(_in_full(word))


def without_dots(word: str) -> str:
    return _SPELT_OUT.sub("", word)


def _in_full(word: str) -> str:
    return ALIKE.get(word) or _ENDING.sub(lambda found: ENDINGS[found[0]], word)


def strict_key(words: Iterable[Word]) -> str:
    """A key that tells Böda and Boeda from Boda."""
    return "".join([_in_full(w.marked.replace(_DOTS, "e").replace(_TIE, "")) for w in words])


def typed_key(words: Iterable[Word]) -> str:
    """A key with one letter for each that was typed, so that a typing error is one letter."""
    return re.sub(f"{_DOTS}|{_TIE}.", "", "".join([word.marked for word in words]))


def plain_key(words: Iterable[Word]) -> str:
    """A key that ignores case, accents, spaces and hyphens."""
    return "".join([word.text for word in words])


def usual_key(words: Iterable[Word]) -> str:
    """A key that also ignores abbreviations, and the spelling of accents."""
    return "".join([usual(word.text) for word in words])


def loose_key(words: Iterable[Word]) -> str:
    """A key that also ignores articles, and the order of the words."""
    return " ".join(
        sorted(usual(w.text) for w in words if ALIKE.get(w.text, w.text) not in PARTICLES)
    )


@lru_cache(maxsize=2**14)
def postcode_key(text: str) -> str:
    """A postcode without a country's letters, or the zeros that a spreadsheet would drop."""
    code = "".join(word.text for word in words_of(text))
    return re.sub(r"^[a-z]{1,3}(?=\d{3,}$)", "", code).lstrip("0")


def may_slip(one: str, other: str) -> bool:
    """Whether to allow for a typing error. In a short name or a number it makes another name."""
    is_swap = sorted(one) == sorted(other)
    is_long = max(len(one), len(other)) >= _SHORTEST_WITH_A_SLIP - is_swap
    return is_long and _DIGITS.findall(one) == _DIGITS.findall(other)


def is_slip(one: str, other: str) -> bool:
    """Whether two names differ by a letter more, less or changed, or by two that are swapped.

    RapidFuzz does this for a whole map, but known places must work without it.
    """
    pairs = enumerate(zip(one, other, strict=False))
    same = next((at for at, (x, y) in pairs if x != y), min(len(one), len(other)))
    a, b = one[same:], other[same:]
    is_swap = a[:2] == b[:2][::-1] and a[2:] == b[2:]
    return (is_swap or a[1:] in (b, b[1:]) or a == b[1:]) and may_slip(one, other)


def one_line(text: str) -> str:
    lines = (" ".join(line.split()).strip(",") for line in text.splitlines())
    return ", ".join(filter(None, lines))
