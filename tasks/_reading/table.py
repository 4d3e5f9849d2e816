"""A file as a table of text, each row with its line."""

import csv
import gzip
import hashlib
import io
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from rvrp import InputError
from rvrp.tasks._reading.encoding import decode


@dataclass(frozen=True, eq=False)
class Table:
    """`cells` holds trimmed text under the file's own headers, and null for an empty cell."""

    name: str
    sha256: str
    cells: pl.DataFrame
    lines: pl.Series


def read_table(path: Path) -> Table:
    try:
        data = path.read_bytes()
        sha256 = hashlib.sha256(data).hexdigest()
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
        if data.startswith(b"PAR1"):
            cells = pl.read_parquet(data).cast(pl.String)
            lines = list(range(1, cells.height + 1))
        else:
            cells, lines = _read_csv(decode(data, str(path)).text, str(path))
    except (OSError, EOFError, csv.Error, pl.exceptions.PolarsError) as error:
        raise InputError(f"Could not read {path}: {error}. Check the name and the file.") from error
    cells = cells.select(pl.all().str.strip_chars().replace("", None))
    return Table(str(path), sha256, cells, pl.Series("line", lines, pl.Int32))


def _read_csv(text: str, name: str) -> tuple[pl.DataFrame, list[int]]:
    reader = csv.reader(io.StringIO(text), strict=True)
    header = next(reader, [])
    if not header or len(set(header)) < len(header):
        raise InputError(f"{name}, line 1: it needs a header that names each column once.")
    rows, lines, line = [], [], reader.line_num + 1
    for row in reader:
        if len(row) > len(header):
            raise InputError(f"{name}, line {line}: more cells than headers. Quote any commas.")
        if any(row):
            rows.append(row + [""] * (len(header) - len(row)))
            lines.append(line)
        line = reader.line_num + 1
    return pl.DataFrame(rows, dict.fromkeys(header, pl.String), orient="row"), lines
