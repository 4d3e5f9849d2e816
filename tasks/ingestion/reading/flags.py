"""Yes and no."""

from rvrp.tasks.ingestion.reading.words import folded

YES = ("y", "yes", "true", "1", "x", "j", "ja", "oui", "si", "wahr", "waar", "vrai")
NO = ("n", "no", "false", "0", "nein", "nee", "non", "falsch", "onwaar", "faux")


def read_flag(cell: str) -> bool | None:
    word = folded(cell).removesuffix(".0")
    return word in YES if word in YES or word in NO else None
