"""Finding our columns among a file's headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rvrp import InputError
from rvrp.tasks._reading.table import Table
from rvrp.tasks._reading.values import Kind


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    required: bool = False


def match_headers(
    table: Table, columns: Sequence[Column], mapping: Mapping[str, str]
) -> dict[str, str]:
    """The file's header for each of our columns that it has."""
    headers = {_plain(header): header for header in table.cells.columns}
    found = {}
    for column in columns:
        names = (_plain(mapping.get(column.name, column.name)), _plain(column.name))
        if header := next((headers[name] for name in names if name in headers), None):
            found[column.name] = header
    if missing := [
        column.name for column in columns if column.required and column.name not in found
    ]:
        raise InputError(
            f"{table.name} has no column for {', '.join(missing)}. Its columns are "
            f"{', '.join(table.cells.columns)}. Rename one, or map it in rvrp.toml: "
            f'ingest.columns = {{ {missing[0]} = "your header" }}'
        )
    return found


def _plain(header: str) -> str:
    return re.sub(r"[\W_]+", "", header.casefold())
