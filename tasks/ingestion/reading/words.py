"""The header matcher: what a header's words mean, and whether they name a column."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from rvrp.geo.addresses.spelling import is_slip
from rvrp.tasks.ingestion.reading import vocabulary
from rvrp.tasks.ingestion.reading.vocabulary import FILLER, MEANINGS, PHRASES

UNKNOWN = "?"
CONTACT = ("name", "address", "phone")
NOTES = "note, courier|delivery note|remark; ; end another"
EMAIL = "email; ; customer firm store delivery location contact address home work which another"
_BRACKETS = re.compile(r"[(\[](?!\d[)\]])([^()\[\]]*)[)\]]")
_PHRASES = [(re.compile(rf"\b(?:{phrase})\b"), word) for phrase, word in PHRASES.items()]
_SHORT_PARTS = ("id", "nr", "no", "tw", "kd", "kg", "to", "ab")  # others have three letters or more
_LONGEST_COMPOUND, _SHORTEST_WITH_A_SLIP = 40, 6


class Fit(NamedTuple):
    """How well a header fits a wording. The least is the best."""

    is_weak: bool
    pattern: int
    has_further_words: bool


def fit(wording: str, meanings: frozenset[str]) -> Fit | None:
    """Match a header's meanings with a wording: "strong patterns; weak ones; words beside them".

    A header fits a pattern such as "start window|time" if it has a meaning of each group, and no
    others but those beside. A weak pattern says little, so the cells must bear it out.
    """
    patterns, beside = _parsed(wording)
    for is_weak, number, groups in patterns:
        if all(g & meanings for g in groups) and (rest := meanings.difference(*groups)) <= beside:
            return Fit(is_weak, number, bool(rest))
    return None


@cache
def _parsed(wording: str) -> tuple[list[tuple[bool, int, list[set[str]]]], set[str]]:
    strong, weak, beside, *_ = f"{wording};;".split(";")
    patterns = [
        (is_weak, number, [set(group.split("|")) for group in pattern.split()])
        for is_weak, text in ((False, strong), (True, weak))
        for number, pattern in enumerate(filter(str.strip, text.split(",")))
    ]
    return patterns, set(beside.split())


def folded(text: str) -> str:
    """In lower case, and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def plain(header: str) -> str:
    """Only its letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", header.casefold())


def without_brackets(header: str) -> str:
    return _BRACKETS.sub(" ", header)


def words_of(header: str) -> list[str]:
    apart = re.sub(r"(?<=[a-zß-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)
    text = " ".join(re.findall(r"2nd|[^\W\d_]+|\d+", folded(apart)))
    for phrase, word in _PHRASES:
        text = phrase.sub(word, text)
    return [part for word in text.split() for part in _parts(word) or (word,)]


@lru_cache(maxsize=4096)
def meanings_of(header: str, *, with_slips: bool = False) -> frozenset[str]:
    """The meanings of a header's words. A note in brackets counts only with those that we know."""
    found = {_meaning(word, with_slips) for word in words_of(without_brackets(header))}
    noted = {MEANINGS.get(word, FILLER) for word in words_of(" ".join(_BRACKETS.findall(header)))}
    return frozenset((found | (noted - {"required"})) - {FILLER})


def _meaning(word: str, with_slips: bool) -> str:
    if with_slips and word not in MEANINGS:
        word = next((known for known in MEANINGS if is_slip_of(word, known)), word)
    return "another" if re.fullmatch("[2-9]|1[0-9]", word) else MEANINGS.get(word, UNKNOWN)


def is_slip_of(typed: str, word: str) -> bool:
    """Whether one letter is wrong, but not the first: Height is no Weight."""
    return len(word) >= _SHORTEST_WITH_A_SLIP and typed[:1] == word[0] and is_slip(typed, word)


def number_in(header: str) -> str:
    """Which of several it is, as in Window 2. It is empty for the first."""
    numbers = [w for w in words_of(without_brackets(header)) if w.isdecimal() and w != "1"]
    return [*numbers, "2"][0] if "another" in meanings_of(header) else ""


@lru_cache(maxsize=4096)
def _parts(word: str) -> tuple[str, ...] | None:
    """A compound as words that we know, which a letter or two may link, as in Kundennummer."""
    if word in MEANINGS:
        return (word,)
    for end in range(len(word) - 2, 1, -1) if len(word) <= _LONGEST_COMPOUND else ():
        head, tail = word[:end], word[end:]
        for rest in (tail, re.sub("^(s|e?n)", "", tail)) if _is_part(head) else ():
            if (parts := _parts(rest)) and _is_part(parts[0]):
                return (head, *parts)
    return None


def _is_part(word: str) -> bool:
    return MEANINGS.get(word, FILLER) != FILLER and (len(word) > 2 or word in _SHORT_PARTS)


def time_unit_of(header: str) -> str | None:
    words = [word for word in words_of(header) if word not in ("after", "since", "midnight")]
    return _unit([word for word in words if word.isalpha()][-1:], vocabulary.TIME_UNITS)


def load_unit_of(text: str) -> str | None:
    return "litres" if text.lower() == "l" else _unit(words_of(text), vocabulary.LOAD_UNITS)


def distance_unit_of(text: str) -> str | None:
    return _unit(words_of(text), vocabulary.DISTANCE_UNITS)


def _unit(words: list[str], units: dict[str, str]) -> str | None:
    return next((unit for unit, names in units.items() if set(words) & set(names.split())), None)
