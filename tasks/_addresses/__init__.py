"""From an address to its place: by corrections, known places, the map and a geocoder."""

from rvrp.tasks._addresses.book import GEOCODER_CACHE, AddressBook
from rvrp.tasks._addresses.columns import (
    ADDRESS_NAMES,
    address_headers,
    composed,
    header_words,
    line_of,
)
from rvrp.tasks._addresses.match import QUALITIES, Match, Point, as_frame, why_unplaced
from rvrp.tasks._addresses.sameness import Address
from rvrp.tasks._addresses.spelling import MOST_CHARACTERS, one_line

__all__ = [
    "ADDRESS_NAMES",
    "GEOCODER_CACHE",
    "MOST_CHARACTERS",
    "QUALITIES",
    "Address",
    "AddressBook",
    "Match",
    "Point",
    "address_headers",
    "as_frame",
    "composed",
    "header_words",
    "line_of",
    "one_line",
    "why_unplaced",
]
