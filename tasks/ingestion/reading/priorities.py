"""Priorities in words, or as the letters L, M, H and C."""

from rvrp.tasks.ingestion.reading.words import folded

_WORDS = {
    -2: "lowest, very low",
    -1: "l, low, basse, bas, faible, niedrig, gering, laag, baja, bajo",
    0: "m, medium, normal, regular, standard, no, false, moyenne, moyen, normale, mittel, normaal, "
    "gemiddeld, media, medio",
    1: "h, high, yes, true, important, haute, haut, elevee, eleve, hoch, hoog, alta, alto",
    2: "c, critical, urgent, highest, very high, critique, urgente, kritisch, dringend, sehr hoch, "
    "kritiek, spoed, critica, critico",
}
_LEVELS = {word: float(level) for level, words in _WORDS.items() for word in words.split(", ")}


def read_priority(cell: str) -> float | None:
    return _LEVELS.get(" ".join(folded(cell).split()).removesuffix(" priority"))
