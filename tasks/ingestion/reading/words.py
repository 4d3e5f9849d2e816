"""What a header says: the meanings of its words, and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

from rvrp.tasks.ingestion.reading.vocabulary import (
    FILLER,
    LOAD_UNITS,
    MEANINGS,
    PHRASES,
    TIME_UNITS,
)

UNKNOWN = "?"
_NOTE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PHRASES = [(re.compile(rf"\b{phrase}\b"), word) for phrase, word in PHRASES.items()]
_SHORT_PARTS = ("id", "nr", "no", "tw", "kd", "kg", "to", "ab")  # others have three letters or more
_LONGEST_COMPOUND = 40


@dataclass(frozen=True)
class Wording:
    """The ways to name one column, in the meanings of vocabulary.py.

    A header fits a pattern such as "start window|time" if it has a meaning of each group, and no
    others but those of `beside`. Weak patterns say little by themselves: they count, in their
    order, only where no header fits a strong one.
    """

    strong: str = ""  # patterns, separated by commas
    weak: str = ""
    beside: str = ""

    @cached_property
    def _ranked(self) -> list[tuple[int, list[set[str]]]]:
        ranked = [(0, p) for p in self.strong.split(",")] + list(enumerate(self.weak.split(","), 1))
        return [(rank, [set(g.split("|")) for g in p.split()]) for rank, p in ranked if p.strip()]

    def rank(self, meanings: frozenset[str]) -> int | None:
        """0 for a strong fit, more for weaker ones, and None for none."""
        left = meanings.difference(self.beside.split())
        for rank, groups in self._ranked:
            if all(group & meanings for group in groups) and not left.difference(*groups):
                return rank
        return None


def folded(text: str) -> str:
    """In lower case, and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(header: str) -> list[str]:
    apart = re.sub(r"(?<=[a-zß-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)
    text = " ".join(re.findall(r"2nd|[^\W\d_]+|\d+", folded(apart)))
    for phrase, word in _PHRASES:
        text = phrase.sub(word, text)
    return [part for word in text.split() for part in _parts(word) or (word,)]


@lru_cache(maxsize=4096)
def meanings_of(header: str) -> frozenset[str]:
    """A note in brackets counts only with the words that we know."""
    found = {MEANINGS.get(word, UNKNOWN) for word in words_of(_NOTE.sub(" ", header))}
    noted = {MEANINGS.get(word, FILLER) for word in words_of(" ".join(_NOTE.findall(header)))}
    return frozenset((found | (noted - {"required"})) - {FILLER})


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
    return _unit([word for word in words if word.isalpha()][-1:], TIME_UNITS)


def load_unit_of(header: str) -> str | None:
    return _unit(words_of(header), LOAD_UNITS)


def _unit(words: list[str], units: dict[str, str]) -> str | None:
    return next((unit for unit, names in units.items() if set(words) & set(names.split())), None)
