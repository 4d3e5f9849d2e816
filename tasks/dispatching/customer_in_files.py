"""Finding a customer in files: rvrp's own, and the user's."""

import hashlib
import html
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from rvrp.geo.addresses.lookup import GEOCODER_CACHE
from rvrp.tasks.dispatching.customer_in_warehouse import CustomerRecords
from rvrp.tasks.ingestion.reading import limits
from rvrp.tasks.ingestion.reading.files import unpacked
from rvrp.tasks.publishing import written_files
from rvrp.tasks.workspace import Workspace
from rvrp.tasks.workspace.recovery import SET_ASIDE


@dataclass(frozen=True, eq=False)
class CustomerFiles:
    exports: dict[Path, written_files.Export | None]  # with how each was made, unless it is a draft
    reasons: list[Path]  # why a file of the inbox was refused
    caches: list[Path]
    users_files: list[Path]


def find_files(workspace: Workspace, records: CustomerRecords) -> CustomerFiles:
    def holding(paths: Iterable[Path]) -> list[Path]:
        found = {path for path in paths if path.is_file()}
        return sorted(path for path in found if _holds(path, records, workspace))

    own = written_files.written(workspace)
    reasons = holding((workspace.inbox / "refused").glob("*.reason.txt"))
    caches = [
        *workspace.private.glob(f"{workspace.road_cache.name}*"),
        *workspace.private.glob(f"{GEOCODER_CACHE}*"),
    ]
    caches += filter(Path.exists, (workspace.data_docs, workspace.validation_results))
    if holding((server := workspace.private / "prefect").rglob("*")):
        caches.append(server)
    users = {
        *workspace.inbox.rglob("*"),
        *(
            path
            for path in workspace.reports.rglob("*")
            if path.suffix != ".png" and "data_docs" not in path.parts
        ),
        *written_files.ever_written(workspace),
        *map(Path, records.files),
        workspace.root / workspace.settings.travel.matrix_file,
    }
    set_aside = sorted((workspace.private / SET_ASIDE).glob("*"))  # compressed, so not searched
    # A report shows rejected rows too, which may have none of the texts that are looked for.
    held = {*holding(own), *(path for path, how in own.items() if how and how.form == "report")}
    return CustomerFiles(
        {path: own[path] for path in sorted(held)},
        reasons,
        caches,
        holding(users - own.keys() - set(reasons)) + set_aside,
    )


def _holds(path: Path, records: CustomerRecords, workspace: Workspace) -> bool:
    """Whether a file mentions the customer. One that cannot be read is taken to."""
    try:
        data = unpacked(path.read_bytes())
        if hashlib.sha256(data).hexdigest() in records.hashes:
            return True
        texts = _texts(data, workspace.settings.ingest.encoding)
        return any(records.pattern.search(_unescaped(text)) for text in texts)
    except (
        OSError,
        EOFError,
        RuntimeError,
        zlib.error,
        zipfile.BadZipFile,
        pl.exceptions.PolarsError,
    ):
        return True


def _texts(data: bytes, encoding: str) -> Iterator[str]:
    if data.startswith(b"PAR1"):
        yield from (str(column.unique().to_list()) for column in pl.read_parquet(data))
    elif data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.namelist():
                yield archive.open(member).read(limits.MOST_BYTES).decode(errors="replace")
    else:
        yield from (data.decode(name, "replace") for name in ("utf-8", encoding))
        if b"\0" in data:
            yield from (part.decode("utf-16-le", "replace") for part in (data, data[1:]))


def _unescaped(text: str) -> str:
    """Undo the escaping of HTML, JSON and CSV."""
    text = re.sub(r"\\u([0-9a-f]{4})", lambda found: chr(int(found[1], 16)), html.unescape(text))
    return unicodedata.normalize("NFC", re.sub(r'\\(["\\])|"(")(?=[^,;\n])', r"\1\2", text))
