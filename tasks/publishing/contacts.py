"""Whom a request is for, where, and which number to call: found among the user's own columns."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import NamedTuple

from rvrp.geo.addresses.columns import address_headers, line_of
from rvrp.geo.addresses.spelling import one_line
from rvrp.tasks.ingestion.reading.words import folded
from rvrp.tasks.workspace import Settings


def _any_of(words: str) -> str:
    return f"(?:{'|'.join(words.split())})"


# Headers are matched whole, with their words run together, so Driver phone fits nothing.
_LINK = "(?:s|n|en|de|du|del|dela|of|van|des|der)?"
_FIRM = _any_of(
    "company business organi[sz]ation store shop outlet firma firmen unternehmen filiale bedrijf "
    "winkel societe entreprise enseigne magasin raisonsociale empresa tienda razonsocial"
)
_CUSTOMER = _any_of(
    "customer cust client account(?=name) recipient consignee receiver addressee kunde klant "
    "(?:waren)?empfae?nger ontvanger geadresseerde destinataire cliente destinatario"
)
_PLACE = _any_of(
    "delivery deliverto shipping shipto dropoff destination site location stop liefer standort "
    "aflever bezorg locatie livraison entrega"
)
_PERSON = _any_of("contact(?:persoo?n|o)? kontakt(?:person)? ansprechpartner(?:in)?")
_WHOSE = f"(?:{_LINK}(?:{_FIRM}|{_CUSTOMER}|{_PLACE}|{_PERSON}){_LINK})"
_NAME = "(?:full)?(?:name|naam|nom|nombre)(?:complet|completo)?1?"
_NAMES = [  # the surest first
    re.compile(pattern)
    for pattern in (
        f"{_WHOSE}?{_FIRM}{_LINK}(?:{_NAME})?|{_NAME}{_LINK}{_FIRM}",
        f"{_PLACE}?{_CUSTOMER}{_LINK}{_NAME}|{_NAME}{_LINK}{_CUSTOMER}",
        f"(?:{_PLACE}{_LINK})?{_NAME}|{_NAME}{_LINK}{_PLACE}",
        _CUSTOMER,
        f"{_WHOSE}?{_PERSON}(?:{_NAME})?|{_NAME}{_LINK}{_PERSON}",
    )
]
_GIVEN, _FAMILY = (
    re.compile(f"{_WHOSE}?{_any_of(words)}{_WHOSE}?")
    for words in (
        "firstname givenname forename vorname voornaam prenom",
        "lastname surname familyname nachname familienname achternaam nomdefamille apellidos?",
    )
)
_LINE = _any_of(
    "(?:tele)?phone tele?fon tel telf tlfn?o? tfno mobile? cell handy rufnummer festnetz telefoon "
    "mobiele? gsm portable telefono movil celular"
)
_NUMBER = _any_of("number no nr num nummer numero n")
_WHICH = _any_of("home work main primary secondary other alt alternative private? fixe fijo [0-9]")
_PHONE = re.compile(
    f"(?:{_WHOSE}|{_NUMBER}{_LINK}|{_WHICH})*{_LINE}(?:{_LINE}|{_WHOSE}|{_NUMBER}|{_WHICH})*"
    f"|{_WHOSE}?contact{_NUMBER}"
)
_BY_EMAIL = f"(?:{_WHOSE}|{_WHICH}|ad+res+e?)*"
_EMAIL = re.compile(f"{_BY_EMAIL}(?:e?mail|courriel|correo(?:electronico)?){_BY_EMAIL}")
_DRIVER = _any_of(
    "driver courier delivery shipping fahrer liefer(?:ung)? zustell chauffeur bezorg(?:er)? "
    "aflever livreur livraison conductor repartidor entrega"
)
_NOTE = _any_of(
    "notes? instructions? notiz(?:en)? hinweise? anweisung(?:en)? notities? instructies? "
    "consignes? notas? instrucciones"
)
# A remark may as well be the office's, so its header has to say that it is for the driver.
_REMARK = _any_of(
    f"{_NOTE} remarks? comments? info bemerkung(?:en)? opmerking(?:en)? remarques? commentaires? "
    "observaciones comentarios?"
)
_FOR = f"(?:(?:for|to|fur|an|voor|pour|para)(?:the|den|de|le|el)?|{_LINK})"
_DRIVER_NOTE = re.compile(
    rf"(?:(?:special)?{_NOTE}|{_DRIVER}{_LINK}{_REMARK}|{_REMARK}{_FOR}{_DRIVER})\d?"
)
_LONGEST_HEADER = 60


class Contact(NamedTuple):
    """A request's name, address and phones, separated by commas. Each is empty if unknown."""

    name: str
    address: str
    phone: str


@dataclass(frozen=True)
class ContactHeaders:
    names: list[list[str]]  # the surest first, each in one column or in several
    address: dict[str, str]  # by part
    phones: list[str]

    def name_in(self, cells: Mapping[str, str | None]) -> list[str]:
        """The headers of this row's name. A cell without a letter is a number, and no name."""
        for parts in self.names:
            if filled := [h for h in parts if any(map(str.isalpha, cells.get(h) or ""))]:
                return filled
        return []

    def phones_in(self, cells: Mapping[str, str | None]) -> list[str]:
        return [h for h in self.phones if len(re.findall(r"\d", cells.get(h) or "")) > 2]

    def used_in(self, cells: Mapping[str, str | None]) -> set[str]:
        """The headers whose cells make up this row's name, address and phone."""
        address = self.address.values() if self.contact_in(cells).address else ()
        return {*self.name_in(cells), *self.phones_in(cells), *address}

    def contact_in(self, cells: Mapping[str, str | None]) -> Contact:
        def texts(headers: list[str]) -> Iterable[str]:
            return dict.fromkeys(one_line(cells[header] or "") for header in headers)

        parts = {part: header for part, header in self.address.items() if header in cells}
        return Contact(
            " ".join(texts(self.name_in(cells))),
            line_of(cells, parts) or "",
            ", ".join(texts(self.phones_in(cells))),
        )


def is_driver_note(header: str) -> bool:
    """Whether a header means notes for the driver. Internal notes and Notes (internal) do not."""
    return bool(_DRIVER_NOTE.fullmatch(re.sub(r"[\W_]", "", folded(header))))


def contacts_of(extras: Sequence[str | None], settings: Settings) -> list[Contact]:
    """The contact in each of these `extra` texts of requests."""

    @cache
    def headers_of(layout: tuple[str, ...]) -> tuple[ContactHeaders, tuple[str, ...]]:
        headers = contact_headers(layout, settings)
        return headers, (*chain(*headers.names), *headers.address.values(), *headers.phones)

    @cache
    def of_cells(layout: tuple[str, ...], cells: tuple[str | None, ...]) -> Contact:
        headers, used = headers_of(layout)
        return headers.contact_in(dict(zip(used, cells, strict=True)))

    @cache
    def of_text(text: str | None) -> Contact:
        layout = tuple(cells := json.loads(text or "{}"))
        return of_cells(layout, tuple(map(cells.get, headers_of(layout)[1])))

    return list(map(of_text, extras))


def emails_of(extras: Sequence[str | None]) -> list[str]:
    """The customer's e-mail address in each of these `extra` texts, or an empty text."""
    is_email = cache(
        lambda header: _EMAIL.fullmatch(re.sub(r"[\W_]", "", folded(header[:_LONGEST_HEADER])))
    )

    def email_in(cells: dict[str, str | None]) -> str:
        texts = (one_line(cell or "") for header, cell in cells.items() if is_email(header))
        return next((text for text in texts if "@" in text), "")

    return [email_in(json.loads(text or "{}")) for text in extras]


def contact_headers(headers: Sequence[str], settings: Settings) -> ContactHeaders:
    address = address_headers(headers, "requests", settings.ingest.columns)
    keys = {
        header: re.sub(r"\(.*?\)|[\W_]", "", folded(header))
        for header in headers
        if header not in address.values() and len(header) <= _LONGEST_HEADER
    }

    def fitting(pattern: re.Pattern[str]) -> list[str]:
        return [header for header, key in keys.items() if pattern.fullmatch(key)]

    firms, customers, bare, *others = map(fitting, _NAMES)
    given, family = fitting(_GIVEN)[:1], fitting(_FAMILY)[:1]
    # Beside Prénom, Nom is the family name, and beside Apellido, Nombre is the given one.
    person = [*(given or bare[:1]), *(family or bare[:1])] if given or family else []
    names = [
        *([header] for header in firms + customers),
        list(dict.fromkeys(person)),
        *([header] for headers in (bare, *others) for header in headers),
    ]
    return ContactHeaders(names, address, fitting(_PHONE))
