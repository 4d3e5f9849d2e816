"""Excel workbooks as grids of text."""

import io
import re
import zipfile
import zlib

import polars as pl

from rvrp import InputError
from rvrp.tasks._reading import limits
from rvrp.tasks._reading.grids import Grid


def from_workbook(data: bytes, name: str) -> dict[str, Grid]:
    """Each visible sheet, by its name."""
    frames = _from_xlsx(data, name) if data.startswith(b"PK") else _from_xls(data, name)
    return {
        title: Grid(frame.cast(pl.String), range(1, frame.height + 1), f"sheet '{title}'")
        for title, frame in frames.items()
    }


def _unreadable(name: str) -> InputError:
    return InputError(
        f"Could not read {name} as a workbook. Save it again as xlsx, with no password."
    )


def _from_xlsx(data: bytes, name: str) -> dict[str, pl.DataFrame]:
    import fastexcel

    try:
        _require_modest_workbook(data, name)
        book = fastexcel.read_excel(_with_errors_as_text(data))
        sheets = [
            book.load_sheet(t, header_row=None, skip_rows=0, dtypes="string")
            for t in book.sheet_names
        ]
        return {s.name: s.to_polars() for s in sheets if s.visible == "visible" and s.height}
    except (
        fastexcel.FastExcelError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        RuntimeError,
        ValueError,
        EOFError,
    ) as error:
        raise _unreadable(name) from error


def _from_xls(data: bytes, name: str) -> dict[str, pl.DataFrame]:
    """Not by fastexcel, which a damaged xls file can make ask for all the memory there is."""
    import xlrd

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return f"{xlrd.xldate_as_datetime(cell.value, book.datemode * (cell.value > 1))}"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return f"{cell.value:.15g}" if cell.ctype == xlrd.XL_CELL_NUMBER else str(cell.value)

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
        return {
            sheet.name: pl.DataFrame(
                [list(map(text, row)) for row in sheet.get_rows()], orient="row"
            )
            for sheet in book.sheets()
            if sheet.nrows and not sheet.visibility
        }
    except Exception as error:  # xlrd meets damage with whatever error comes first
        raise _unreadable(name) from error


def _require_modest_workbook(data: bytes, name: str) -> None:
    """A sheet is read as one rectangle, so one far cell would take more memory than there is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.require_at_most(size, limits.MOST_BYTES, "bytes when unpacked", name)
        for member in archive.namelist():
            sheet = archive.read(member) if "worksheets/" in member else b""
            at = sheet.rfind(b'<c r="', 0, sheet.rfind(b"</c>"))
            if last := re.match(rb'<c r="[A-Z]+(\d{1,9})', sheet[at : at + 30]):
                far = set(re.findall(rb'<c r="([A-Z]{2,4})\d+"[^>/]*>', sheet))
                columns = max(map(_column_number, far), default=26)
                limits.require_at_most(columns, limits.MOST_COLUMNS, "columns", name)
                limits.require_at_most(columns * int(last[1]), limits.MOST_CELLS, "cells", name)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _with_errors_as_text(data: bytes) -> bytes:
    """The library reads #REF! as an empty cell, which would quietly drop a window or a load."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {member: archive.read(member) for member in archive.namelist()}
    if not any(b' t="e"' in part for part in parts.values()):
        return data
    changed = io.BytesIO()
    with zipfile.ZipFile(changed, "w") as archive:
        for member, part in parts.items():
            archive.writestr(member, re.sub(rb'(<c [^>]*)t="e"', rb'\1t="str"', part))
    return changed.getvalue()
