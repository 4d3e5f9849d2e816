"""Finding a customer in the warehouse."""

import hashlib
import json
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rvrp.geo.addresses.lookup import AddressBook
from rvrp.geo.addresses.same_address import Address
from rvrp.sql.warehouse import Warehouse

_TELLING = 5  # a shorter text, such as a house number, may be anyone's
_ERASED = "(erased)"


@dataclass(frozen=True, eq=False)
class CustomerRecords:
    ids: list[str]  # the customer's, and places that stand for the same customer
    versions: int
    pattern: re.Pattern[str]  # finds an id, or a text that no other customer has
    rejected: list[dict[str, Any]]
    runs: list[dict[str, Any]]  # those that name the customer, as they should become
    loads: list[dict[str, Any]]  # likewise
    files: list[str]  # every file that was ever loaded
    hashes: set[str]  # of those that had a row of the customer
    was_erased: bool
    mentions: int  # texts in other customers' requests that hold the id
    addresses: list[str]  # the customer's alone, and the corrections that are only for these


def digest(salt: str, customer_id: str) -> str:
    return hashlib.sha256(f"{salt}{customer_id}".encode()).hexdigest()


def find_records(warehouse: Warehouse, book: AddressBook, customer_id: str) -> CustomerRecords:
    aliases = warehouse.frame("dispatching/customer_aliases.sql", customer_id=customer_id)[
        "customer_id"
    ]
    ids = sorted({customer_id, *aliases})
    own = warehouse.row("dispatching/stored_of_customer.sql", ids=ids, customer_id=customer_id)
    stored = {
        name: rows or [] for name, rows in warehouse.row("dispatching/stored_texts.sql").items()
    }
    texts = {text for text in own["texts"] or () if len(text) >= _TELLING}
    rejected = [row for row in stored["rejected"] if _is_theirs(row, customer_id, own, texts)]
    addresses = _addresses(warehouse, book, ids, rejected)
    texts |= {text for text in addresses if len(text) >= _TELLING}
    pattern, by_id = _as_words([*ids, *texts]), _as_words([customer_id])
    in_messages = _as_words([*ids, *texts, *(row["reason"] for row in rejected)])
    loads = [load for load in stored["loads"] if _is_named_after(load["file"], customer_id)]
    load_ids = {*(own["load_ids"] or ()), *(row["load_id"] for row in rejected)}
    return CustomerRecords(
        ids,
        own["versions"],
        pattern,
        rejected,
        [new for run in stored["runs"] if (new := _scrubbed(run, in_messages, loads)) != run],
        [load | {"file": _ERASED} for load in loads],
        sorted({load["file"] for load in stored["loads"]}),
        {load["sha256"] for load in stored["loads"] if load["load_id"] in load_ids},
        any(digest(row["salt"], customer_id) == row["sha256"] for row in stored["erasures"]),
        sum(bool(by_id.search(t)) for t in own["others_texts"] or ()) * _is_a_name(customer_id),
        addresses,
    )


def _addresses(
    warehouse: Warehouse, book: AddressBook, ids: list[str], rejected: list[dict[str, Any]]
) -> list[str]:
    """The customer's addresses to erase.

    A correction stays for as long as another customer or a depot needs it.
    """
    stored = warehouse.rows("dispatching/stored_addresses.sql", with_undone=True)
    if not stored:
        return []
    lines = {(row["load_id"], row["line"]) for row in rejected}
    own = {
        r["address"]
        for r in stored
        if r["customer_id"] in ids or (r["load_id"], r["line"]) in lines
    }
    own |= set(book.given(ids)["address"])
    others = {r["address"] for r in stored if r["is_depot"] or r["customer_id"] not in (None, *ids)}
    nobodys = {row["address"] for row in stored} - others
    theirs, shared = ([Address(text) for text in texts] for texts in (own, others))
    return sorted(
        address.text
        for address in map(Address, nobodys)
        if any(map(address.corrects, theirs)) and not any(map(address.corrects, shared))
    )


def _as_words(texts: Iterable[str]) -> re.Pattern[str]:
    """A pattern for these texts as whole words: customer 12 is not in 4.12 or 12:30."""
    either = "|".join(map(re.escape, sorted(texts, key=len, reverse=True)))
    return re.compile(rf"(?<![^\W_])(?<!\d[.:-])(?:{either})(?![^\W_]|[.:]\d)")


def _is_a_name(customer_id: str) -> bool:
    return len(customer_id) >= _TELLING or (len(customer_id) > 2 and not customer_id.isdigit())


def _is_named_after(file: str, customer_id: str) -> bool:
    return _is_a_name(customer_id) and bool(_as_words([customer_id]).search(file))


def _is_theirs(row: dict[str, Any], customer_id: str, own: dict[str, Any], texts: set[str]) -> bool:
    cells, headers = json.loads(row["cells"]), json.loads(row["headers"] or "{}")
    values = [cell for cell in cells.values() if cell]
    named = cells.get(headers.get("customer_id"))
    if named and unicodedata.normalize("NFC", named) == customer_id:
        return True
    if _is_a_name(customer_id) and _as_words([customer_id]).search("\n".join(values)):
        return True
    if named:
        return False
    numbers = set()
    for value in values:
        with suppress(ValueError):
            numbers.add(round(float(value.replace(",", ".")), 4))
    return (
        not texts.isdisjoint(values)
        or cells.get(headers.get("request_id")) in (own["request_ids"] or ())
        or any({round(lat, 4), round(lon, 4)} <= numbers for lat, lon in own["places"] or ())
    )


def _scrubbed(
    run: dict[str, Any], pattern: re.Pattern[str], loads: list[dict[str, Any]]
) -> dict[str, Any]:
    lines = [
        _ERASED if pattern.search(line) else line for line in (run["message"] or "").split("\n")
    ]
    hashes, files = json.loads(run["input_hashes"]), tuple(load["file"] for load in loads)
    kept = {name: sha256 for name, sha256 in hashes.items() if not name.startswith(files)}
    changed = {} if kept == hashes else {"input_hashes": json.dumps(kept)}
    return run | changed | {"message": "\n".join(lines) or None}
