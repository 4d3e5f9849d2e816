"""Excel workbooks as grids of text."""

import io
import re
import zipfile
import zlib

import polars as pl

from rvrp.findings import RefusedError, refusal
from rvrp.tasks.ingestion.reading import limits, sheet_xml
from rvrp.tasks.ingestion.reading.grids import Grid, Merge


def from_workbook(data: bytes, name: str) -> dict[str, Grid]:
    """Each visible sheet, by its name."""
    return _from_xlsx(data, name) if data.startswith(b"PK") else _from_xls(data, name)


def _grid(title: str, frame: pl.DataFrame, merges: list[Merge], hidden: list[int]) -> Grid:
    """Times are moments of a workbook's first day, which is in 1904 in some from a Mac."""
    text = pl.all().cast(pl.String).str.replace(r"^1904-01-01 (\d\d:)", "1899-12-31 $1")
    cells = frame.select(text.str.replace(r"^1904-01-02 (\d\d:)", "1900-01-01 $1"))
    lines = range(1, frame.height + 1)
    return Grid(cells, lines, f"sheet '{title}'", merges=merges, hidden_lines=hidden)


def _unreadable(name: str) -> RefusedError:
    remedy = "Save it again as xlsx, with no password."
    return refusal("damaged", "it cannot be read as a workbook.", name, remedy=remedy)


def _from_xlsx(data: bytes, name: str) -> dict[str, Grid]:
    import fastexcel

    try:
        parts = _modest_parts(data, name)
        book = fastexcel.read_excel(sheet_xml.with_faults_as_text(parts) or data)
        grids, sources = {}, sheet_xml.by_title(parts)
        for title in book.sheet_names:
            sheet = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
            if sheet.visible == "visible" and sheet.height:
                xml, first = sources.get(title, b""), sheet.selected_columns[0].absolute_index
                merges = [m._replace(column=m.column - first) for m in sheet_xml.merges(xml)]
                grids[title] = _grid(title, sheet.to_polars(), merges, sheet_xml.hidden_rows(xml))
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
    return grids


def _from_xls(data: bytes, name: str) -> dict[str, Grid]:
    """Not by fastexcel, which a damaged xls file can make ask for all the memory there is."""
    import xlrd

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return f"{xlrd.xldate_as_datetime(cell.value, book.datemode * (cell.value > 1))}"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        return f"{cell.value:.15g}" if cell.ctype == xlrd.XL_CELL_NUMBER else str(cell.value)

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), formatting_info=True)
        return {
            sheet.name: _grid(
                sheet.name,
                pl.DataFrame([list(map(text, row)) for row in sheet.get_rows()], orient="row"),
                [Merge(top + 1, bottom, left) for top, bottom, left, _ in sheet.merged_cells],
                [row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden],
            )
            for sheet in book.sheets()
            if sheet.nrows and not sheet.visibility
        }
    except Exception as error:  # xlrd meets damage with whatever error comes first
        raise _unreadable(name) from error


def _modest_parts(data: bytes, name: str) -> dict[str, bytes]:
    """A sheet is read as one rectangle, so one far cell would take more memory than there is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.require_at_most(size, limits.MOST_BYTES, "bytes when unpacked", name)
        parts = {member: archive.read(member) for member in archive.namelist()}
    for sheet in (part for member, part in parts.items() if "worksheets/" in member):
        at = sheet.rfind(b'<c r="', 0, sheet.rfind(b"</c>"))
        if last := re.match(rb'<c r="[A-Z]+(\d{1,9})', sheet[at : at + 30]):
            far = set(re.findall(rb'<c r="([A-Z]{2,4})\d+"[^>/]*>', sheet))
            columns = max(map(sheet_xml.column_number, far), default=26)
            limits.require_at_most(columns, limits.MOST_COLUMNS, "columns", name)
            limits.require_at_most(columns * int(last[1]), limits.MOST_CELLS, "cells", name)
    return parts
