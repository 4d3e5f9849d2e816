"""The columns that hold a row's address, whole or in parts."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

import polars as pl

from rvrp.geo.addresses.spelling import one_line, plain_key, words_of

_PARTS = {
    "address": "address addr fulladdress streetaddress adresse anschrift adres direccion domicilio",
    "address_2": "",
    "address_3": "",
    "street": "street streetname road strasse str strassenname straat straatnaam rue voie calle "
    "streetandnumber strassehausnummer strassenr strasseundhausnummer",
    "number": "housenumber houseno housenr house streetnumber streetno buildingnumber hausnummer "
    "hausnr hnr huisnummer huisnr number no nr nummer numero num",
    "postcode": "postcode postalcode zip zipcode zippostalcode plz postleitzahl codepostal cp "
    "codigopostal npa",
    "city": "city town locality citytown towncity ort stadt wohnort plaats woonplaats stad "
    "gemeente ville commune localite ciudad localidad poblacion municipio",
}
_BARE_NUMBERS = ("number", "no", "nr", "nummer", "numero", "num")
_LINE = re.compile(r"(?:line|zeile|regel|ligne|linea)?(\d)$")
# Whose address it is, the surest first. Any other, such as a billing address, is not read.
_OWNERS = {
    "requests": (
        "delivery shipping shipto ship deliverto dropoff destination stop liefer lieferung aflever "
        "bezorg livraison delivraison entrega deentrega",
        "",
        "customer client recipient site location kunde kunden klant cliente",
    ),
    "couriers": ("depot dudepot warehouse base hub lager", "start starting", "", "home"),
}
_PREFIXES = {"requests": "", "couriers": "depot_"}
ADDRESS_NAMES = {prefix + part for prefix in _PREFIXES.values() for part in _PARTS}


def header_words(kind: str) -> dict[str, str]:
    """The known headers of each part of an address, separated by spaces."""
    owners = ["", *" ".join(_OWNERS.get(kind, ())).split()]
    return {
        _PREFIXES[kind] + part: " ".join(owner + name for owner in owners for name in names.split())
        for part, names in _PARTS.items()
        if kind in _PREFIXES and names and part != "number"
    }


def address_headers(
    headers: Iterable[str], kind: str, mapping: Mapping[str, str]
) -> dict[str, str]:
    """The header of each part, or nothing if there is neither an address nor a street."""
    if kind not in _OWNERS:
        return {}
    headers, taken = list(headers), {_plain(header) for header in mapping.values()}
    read = [(*said, h) for h in headers if _plain(h) not in taken and (said := _meaning(h, kind))]
    own = min((rank for rank, part, _ in read if part in ("address", "street")), default=None)
    bare = _OWNERS[kind].index("")
    has_other = own != bare and any(r == bare and p in ("address", "street") for r, p, _ in read)
    ranks = [own] if has_other else [own, bare]
    found: dict[str, str] = {}
    for _, part, header in sorted(
        (row for row in read if row[0] in ranks),
        key=lambda row: (ranks.index(row[0]), _plain(row[2]) in _BARE_NUMBERS),
    ):
        found.setdefault(part, header)
    if _plain(number := found.get("number", "")) in _BARE_NUMBERS:
        # Anywhere else it may as well count the rows.
        street = found.get("street") or mapping.get(_PREFIXES[kind] + "street")
        is_beside = street in headers and abs(headers.index(street) - headers.index(number)) == 1
        if not (is_beside or (street and _plain(number) == "number")):
            del found["number"]
    for part in _PARTS:
        if (chosen := mapping.get(_PREFIXES[kind] + part)) == "":
            found.pop(part, None)
        elif chosen:
            found.update((part, header) for header in headers if _plain(header) == _plain(chosen))
    has_street = "address" in found or "street" in found
    return {part: found[part] for part in _PARTS if part in found} if has_street else {}


@lru_cache(maxsize=4096)
def _plain(header: str) -> str:
    return plain_key(words_of(re.sub(r"\(.*?\)", "", header)))


@lru_cache(maxsize=4096)
def _meaning(header: str, kind: str) -> tuple[int, str] | None:
    line = _LINE.search(text := _plain(header))
    text, number = (text[: line.start()], line[1]) if line else (text, "1")
    for rank, owners in enumerate(_OWNERS[kind]):
        for owner in owners.split() or [""]:
            rests = {text.removeprefix(owner), text.removesuffix(owner)}
            rests -= {text} if owner else set()
            rests |= {re.sub("^address(?=.)", "", rest) for rest in rests}
            for part, names in _PARTS.items():
                if not rests.isdisjoint(names.split()):
                    if number == "1":
                        return rank, part
                    is_a_line = part in ("address", "street") and f"address_{number}" in _PARTS
                    return (rank, f"address_{number}") if is_a_line else None
    return None


def composed(cells: pl.DataFrame, headers: Mapping[str, str]) -> pl.Series:
    """Each row's address as one line. A part that the address has already is not said again."""
    parts = pl.DataFrame({part: cells[header] for part, header in headers.items()})
    lines = {row: _line(dict(zip(headers, row, strict=True))) for row in parts.unique().iter_rows()}
    return pl.Series("address", [lines[row] for row in parts.iter_rows()], pl.String)


def line_of(cells: Mapping[str, str | None], headers: Mapping[str, str]) -> str | None:
    return _line({part: cells[header] for part, header in headers.items()})


def _line(parts: Mapping[str, str | None]) -> str | None:
    cells = {
        name: one_line(cell) for name, cell in parts.items() if cell and cell not in ("-", "N/A")
    }
    if len(cells) == 1 and "address" in cells:
        return cells["address"] or None
    address, street = cells.get("address", ""), cells.get("street", "")
    if not (address or street or "address_2" in cells):
        return None
    number = cells.get("number", "")
    street = "" if _has(address, street) else street
    if street and not street.endswith(f" {number}"):
        street = f"{street} {number}".strip()
    elif not street and not _has(address, number):
        address = f"{address} {number}"
    lines = filter(None, (address, street, cells.get("address_2"), cells.get("address_3")))
    text, town = ", ".join(lines), " ".join(filter(None, map(cells.get, ("postcode", "city"))))
    # Only a part of its own counts: Rue de Berne is not in Berne.
    said = [set(part.casefold().split()) for part in text.split(",")[1:]]
    return text if not town or set(town.casefold().split()) in said else f"{text}, {town}"


def _has(text: str, part: str) -> bool:
    return not part or bool(re.search(rf"(?<!\w){re.escape(part)}(?!\w)", text, re.IGNORECASE))
