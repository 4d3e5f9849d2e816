"""Which files a user means, and their bytes."""

import glob
import gzip
import io
import re
import zlib
from collections.abc import Sequence
from pathlib import Path

from rvrp import InputError
from rvrp.findings import refusal
from rvrp.tasks.ingestion.reading import limits

_SUFFIX = re.compile(r"(?i)\.(csv|tsv|txt|xls[xm]?|parquet|jsonl?|ndjson|gz)")


def expand(paths: Sequence[Path], but: Sequence[Path] = ()) -> list[Path]:
    """Folders and patterns become their data files, in the order of their names."""
    files = []
    for path in paths:
        if path.exists() and not path.is_dir():
            files.append(path)
            continue
        every = path.iterdir() if path.is_dir() else map(Path, glob.glob(str(path), recursive=True))  # noqa: PTH207
        found = sorted(
            file
            for file in every
            if _is_data(file) and file.resolve() not in map(Path.resolve, but)
        )
        if not found:
            raise InputError(f"There is no data file at {path}. Check the name.")
        files += found
    return files


def _is_data(file: Path) -> bool:
    return (
        file.is_file()
        and bool(_SUFFIX.fullmatch(file.suffix))
        and not file.name.startswith((".", "~"))
    )


def read_bytes(path: Path) -> bytes:
    try:
        limits.require_at_most(path.stat().st_size, limits.MOST_BYTES, "bytes", str(path))
        with path.open("rb") as file:
            data = unpacked(file.read(limits.MOST_BYTES + 1))
    except (OSError, EOFError, zlib.error) as error:
        why = f"it could not be read ({error})."
        raise refusal("damaged", why, str(path), remedy="Check the name and the file.") from error
    limits.require_at_most(len(data), limits.MOST_BYTES, "bytes when unpacked", str(path))
    return data


def unpacked(data: bytes) -> bytes:
    """If they are gzipped: up to one byte more than a file may have."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    return gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.MOST_BYTES + 1)
