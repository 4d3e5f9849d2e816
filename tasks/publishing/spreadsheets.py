"""CSV and Excel files that are safe to open in a spreadsheet."""

import re
from collections.abc import Collection, Mapping
from datetime import date, datetime
from typing import BinaryIO

import polars as pl
import xlsxwriter

# A spreadsheet that splits at semicolons or tabs ignores the quotes, and begins a cell there too.
_FORMULA_START = r"""(^|[;\t\r\n])( *)("*[=+\-@])"""


def write_csv(table: pl.DataFrame, file: BinaryIO, harmless: Collection[str] = ()) -> None:
    """Write a byte-order mark, and an apostrophe before any formula outside `harmless` columns."""
    texts = pl.selectors.string() - pl.selectors.by_name(*harmless)
    guarded = table.with_columns(texts.str.replace_all(_FORMULA_START, "$1$2'$3"))
    guarded = guarded.rename(lambda name: re.sub(_FORMULA_START, r"\1\2'\3", name))
    guarded.write_csv(file, include_bom=True, datetime_format="%Y-%m-%d %H:%M:%S")


def write_excel(sheets: Mapping[str, pl.DataFrame], file: BinaryIO) -> None:
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        styles = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm"}
        formats = {kind: book.add_format({"num_format": style}) for kind, style in styles.items()}
        for title, frame in sheets.items():
            sheet = book.add_worksheet(title)
            for row, cells in enumerate([frame.columns, *frame.iter_rows()]):
                for column, cell in enumerate(cells):
                    write = sheet.write_string if isinstance(cell, str) else sheet.write
                    write(row, column, cell, formats.get(type(cell)))
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, frame.width - 1, 17)
