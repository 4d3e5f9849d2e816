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
    import fastexcel

    try:
        if data.startswith(b"PK"):
            _require_modest_workbook(data, name)
            data = _with_errors_as_text(data)
        book = fastexcel.read_excel(data)
        sheets = [
            book.load_sheet(t, header_row=None, skip_rows=0, dtypes="string")
            for t in book.sheet_names
        ]
        frames = {s.name: s.to_polars() for s in sheets if s.visible == "visible" and s.height}
    except (
        fastexcel.FastExcelError,
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        RuntimeError,
        ValueError,
        EOFError,
    ) as error:
        raise InputError(
            f"Could not read {name} as a workbook. Save it again as xlsx, with no password."
        ) from error
    return {
        title: Grid(frame.cast(pl.String), range(1, frame.height + 1), f"sheet '{title}'")
        for title, frame in frames.items()
    }


def _require_modest_workbook(data: bytes, name: str) -> None:
    """A sheet is read as one rectangle, so one far cell would take more memory than there is."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.require_at_most(size, limits.MOST_BYTES, "bytes when unpacked", name)
        for member in archive.namelist():
            if "worksheets/" in member and re.search(
                rb'<c r="[A-Z]{3}\d+"[^>/]*>', archive.read(member)
            ):
                limits.require_at_most(26 * 27 + 1, limits.MOST_COLUMNS, "columns", name)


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
