"""The ways to read an address's words as a street, a house number and the rest."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import NamedTuple

from rvrp.geo.addresses.spelling import Word
from rvrp.geo.addresses.vocabulary import DOORS, FLOORS, INSIDE, NUMBER_ENDINGS, NUMBER_SIGNS

_LONGEST_NAME = 10  # words
_ORDINAL = re.compile(r"\d{1,2}(st|nd|rd|th|e|er|re|eme|de|o|a|r|n)|first|second|third|ground")
_LINKS = ("-", "/")
_ASIDES = FLOORS | DOORS | INSIDE
_LIKE_A_POSTCODE = re.compile(r"[a-z]{0,3}\d{4,6}|[a-z]{1,3}\d{3}|[a-z]{1,2}\d\d?[a-z]?")


class Number(NamedTuple):
    """The house number in words[start:end]."""

    start: int
    end: int
    spellings: tuple[str, ...]  # the fullest first; any of them is the house
    base: str  # its digits


class Reading(NamedTuple):
    """The street's name in words[start:end]. Between it and the next comma or number there may
    be other words: those `before` it, and those `after` it."""

    start: int
    end: int
    number: Number | None
    before: range
    after: range


def looks_like_a_postcode(word: Word) -> bool:
    return bool(_LIKE_A_POSTCODE.fullmatch(word.text))


def without_asides(words: Sequence[Word]) -> list[Word]:
    """Replace floors, flats and the like by a comma."""
    if not any(word.text in _ASIDES or word.link == "#" for word in words):
        return list(words)
    dropped = {own for at in range(len(words)) for own in _aside_at(words, at)}
    kept, gaps = [], 0
    for at, word in enumerate(words):
        gaps += at in dropped
        if at not in dropped:
            kept.append(word._replace(part=word.part + gaps))
    return kept


def _aside_at(words: Sequence[Word], at: int) -> tuple[int, ...]:
    word, before, after = words[at], _beside(words, at, -1), _beside(words, at, 1)
    if word.text in FLOORS and before and _counts_a_floor(words, at - 1):
        return at - 1, at
    is_counted = after and len(after.text) < 4 and (after.is_number or len(after.text) == 1)
    if word.text in FLOORS | DOORS and is_counted:
        return at, at + 1
    is_alone = word.text in FLOORS and not (before or after)
    is_door = word.link == "#" and any(earlier.is_number for earlier in words[:at])
    return (at,) if word.text in INSIDE or is_alone or is_door else ()


def _beside(words: Sequence[Word], at: int, step: int) -> Word | None:
    other = words[at + step] if 0 <= at + step < len(words) else None
    return other if other and other.part == words[at].part else None


def _counts_a_floor(words: Sequence[Word], at: int) -> bool:
    """Whether the number is a floor's. In `Dorf 5 OG` the 5 is the house."""
    word, before = words[at], _beside(words, at, -1)
    is_bare = word.text.isdigit() and len(word.text) < 3
    is_apart = word.has_stop or before is None or before.is_number
    return bool(_ORDINAL.fullmatch(word.text)) or (is_bare and is_apart)


def numbers_in(words: Sequence[Word]) -> Iterator[Number]:
    for at, word in enumerate(words):
        before = _beside(words, at, -1)
        if word.is_number and not (word.link in _LINKS and before and before.is_number):
            for number in _numbers_at(words, at):
                if before and before.text in NUMBER_SIGNS:
                    yield number._replace(start=at - 1)
                yield number


def _numbers_at(words: Sequence[Word], at: int) -> Iterator[Number]:
    """The house numbers that begin at this word, as in 12, 12a, 12-14, 12/3, 12 A and 12 bis."""
    own = words[at].text.lstrip("0") or "0"
    base, spellings, end = own.rstrip(ascii_lowercase) or "0", [own], at + 1
    while (more := _beside(words, end - 1, 1)) and more.link in _LINKS and len(more.text) < 5:
        spellings.insert(0, spellings[0] + ("-" if more.is_number else "") + more.text)
        end += 1
    is_ending = (
        more and more.text.isalpha() and (len(more.text) == 1 or more.text in NUMBER_ENDINGS)
    )
    if more and is_ending and spellings == [base]:
        door = _beside(words, end, 1)
        is_staircase = bool(door and door.is_number and len(door.text) < 4)  # 12 A 3
        lettered = (base + more.text, base) if is_staircase else (base + more.text,)
        yield Number(at, end + 1, lettered, base)
        if _beside(words, at, -1):  # else the letter may begin the street: 12 N Main Street
            return
    yield Number(at, end, tuple(spellings), base)


def readings_of(words: Sequence[Word]) -> Iterator[Reading]:
    """The parses that have a house number, after the street or before it."""
    for number in numbers_in(words):
        is_first, is_last = (
            not _beside(words, number.start, -1),
            not _beside(words, number.end - 1, 1),
        )
        if end := number.start:
            first = _edge(words, end - 1, -1)
            for start in range(max(first, end - _LONGEST_NAME), end):
                yield Reading(start, end, number, _loose(words, start, -1), range(0))
        if (start := number.end) < len(words) and (is_first or not is_last):
            last = _edge(words, start, 1)
            before = _loose(words, number.start, -1)
            for end in range(min(last + 1, start + _LONGEST_NAME), start, -1):
                yield Reading(start, end, number, before, _loose(words, end - 1, 1))


def readings_without_a_number(words: Sequence[Word]) -> Iterator[Reading]:
    for start in range(len(words)):
        last = _edge(words, start, 1)
        for end in range(min(last + 1, start + _LONGEST_NAME), start, -1):
            yield Reading(start, end, None, _loose(words, start, -1), _loose(words, end - 1, 1))


def _edge(words: Sequence[Word], at: int, step: int) -> int:
    while _beside(words, at, step):
        at += step
    return at


def _loose(words: Sequence[Word], at: int, step: int) -> range:
    """The words next to this one, up to a comma or a number."""
    edge = at
    while (word := _beside(words, edge, step)) and not (
        word.is_number or looks_like_a_postcode(word)
    ):
        edge += step
    return range(edge, at) if step < 0 else range(at + 1, edge + 1)
