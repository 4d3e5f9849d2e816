"""Cells that hold one of a few words: yes and no, a priority, a status, a type of stop."""

import re
from typing import Literal

from rvrp.tasks.ingestion.reading.words import folded

Fate = Literal["routed", "done", "not routed"]
_FLAGS = {
    **dict.fromkeys(("y", "yes", "true", "1", "x", "j", "ja", "oui", "si", "wahr", "waar"), True),
    **dict.fromkeys(("n", "no", "false", "0", "nein", "nee", "non", "falsch", "onwaar"), False),
} | {"vrai": True, "faux": False}
_PRIORITIES = {
    -2: "lowest, very low",
    -1: "l, low, basse, bas, faible, niedrig, gering, laag, baja, bajo",
    0: "m, medium, normal, regular, standard, no, false, moyenne, moyen, normale, mittel, normaal, "
    "gemiddeld, media, medio",
    1: "h, high, yes, true, important, haute, haut, elevee, eleve, hoch, hoog, alta, alto",
    2: "c, critical, urgent, highest, very high, critique, urgente, kritisch, dringend, sehr hoch, "
    "kritiek, spoed, critica, critico",
}
_LEVELS = {word: float(level) for level, words in _PRIORITIES.items() for word in words.split(", ")}
_OFF = re.compile(
    r"(order |wc |on |en |in |auf )?(cancel|void|deleted|storn|geannuleerd|vervallen|annul|anulad"
    r"|hold\b|held\b|postpon|draft|suspend|paused|block|reject|refund|trash|gesperrt|verschoben"
    r"|entwurf|uitgesteld|concept|reportee?\b|brouillon|aplazad|borrador|ina[ck]ti|not active"
    r"|disabled|deactivated|sick|leave\b|absent|holiday|vacation|unavailable|repair|maintenance"
    r"|off$|krank|urlaub|ziek|verlof|malade|conge\b|enferm)"
)
_DONE = re.compile(
    r"(order |wc )?(delivered|completed?|done|fulfilled|finished|geliefert|zugestellt|erledigt"
    r"|abgeschlossen|bezorgd|(af)?geleverd|voltooid|livree?|terminee?|entregad[oa]|completad[oa])\b"
)


def read_flag(cell: str) -> bool | None:
    return _FLAGS.get(folded(cell).removesuffix(".0"))


def read_priority(cell: str) -> float | None:
    return _LEVELS.get(" ".join(folded(cell).split()).removesuffix(" priority"))


def read_status(cell: str) -> Fate:
    text = " ".join(re.findall(r"[^\W_]+", folded(cell)))
    return "not routed" if _OFF.match(text) else "done" if _DONE.match(text) else "routed"


def is_pickup(cell: str) -> bool | None:
    """Whether a type of stop is a pick-up or a delivery. None for any other word."""
    if re.fullmatch(r"p|pick.?up|collect\w*|abhol\w*|opha\w*|enlevement|recogida", folded(cell)):
        return True
    words = r"d|deliver\w*|drop.*|lieferung|zustellung|levering|bezorg\w*|livraison|entrega"
    return False if re.fullmatch(words, folded(cell)) else None
