"""The views that users query, made from the files in views/.

A file's first line describes the view, and the comment after each column describes that column.
A view with an `is_current` column goes whole into the schema `all_runs`, and its current rows go
under the same name into `main`. The views in views/internal/ go into the schema `internal`: they
are the parts that several queries share, and are not public.
"""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from rvrp.sql.files import files_in, read

_COLUMN = re.compile(r'^    .*?"?(\w+)"?,? -- (.+)$', re.MULTILINE)


@dataclass(frozen=True)
class View:
    name: str
    description: str
    columns: dict[str, str]
    select: str


def views() -> Iterator[View]:
    for path in files_in("views"):
        heading, select = read(path).split("\n", 1)
        name = path.stem.split("_", 1)[1]
        yield View(name, heading.removeprefix("-- "), dict(_COLUMN.findall(select)), select)


def statements() -> Iterator[str]:
    yield "drop schema if exists internal cascade; create schema internal"
    for path in files_in("views/internal"):
        yield f"create view internal.{path.stem.split('_', 1)[1]} as\n{read(path)}\n"
    for view in views():
        if "is_current" not in view.columns:
            yield from _create(view.name, view.description, view.columns, view.select)
            continue
        whole = f"all_runs.{view.name}"
        description = f"{view.description} Superseded rows too."
        yield from _create(whole, description, view.columns, view.select)
        columns = {name: text for name, text in view.columns.items() if name != "is_current"}
        names = ", ".join(f'"{name}"' for name in columns)
        current = f"select {names} from {whole} where is_current"
        yield from _create(view.name, view.description, columns, current)


@cache
def script() -> str:
    return ";\n".join(statements())


def sha256() -> str:
    """The hash of all views. Every connection compares it with the stored one."""
    return hashlib.sha256(script().encode()).hexdigest()


def _create(name: str, description: str, columns: dict[str, str], select: str) -> Iterator[str]:
    yield f"create or replace view {name} as\n{select}\n"
    yield f"comment on view {name} is {literal(description)}"
    for column, text in columns.items():
        yield f'comment on column {name}."{column}" is {literal(text)}'


def literal(text: str) -> str:
    """Quote a text for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
