"""CSV that is safe to open in a spreadsheet."""

import re
from collections.abc import Collection
from typing import BinaryIO

import polars as pl

# A spreadsheet that splits at semicolons or tabs ignores the quotes, and begins a cell there too.
_FORMULA_START = r"""(^|[;\t\r\n])( *)("*[=+\-@])"""


def write_csv(table: pl.DataFrame, file: BinaryIO, harmless: Collection[str] = ()) -> None:
    """Write a byte-order mark, and an apostrophe before any formula outside `harmless` columns."""
    texts = pl.selectors.string() - pl.selectors.by_name(*harmless)
    guarded = table.with_columns(texts.str.replace_all(_FORMULA_START, "$1$2'$3"))
    guarded = guarded.rename(lambda name: re.sub(_FORMULA_START, r"\1\2'\3", name))
    guarded.write_csv(file, include_bom=True, datetime_format="%Y-%m-%d %H:%M:%S")
