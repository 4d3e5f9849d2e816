"""Writing a file that readers never see half of."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rvrp.errors import naming


@contextmanager
def written_aside(path: Path) -> Iterator[Path]:
    """Write to the path that this gives; it takes the real one's place if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}-{path.name}")
    try:
        with naming(path):
            yield draft
            with suppress(FileNotFoundError, PermissionError):
                shutil.copymode(path, draft)
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_whole(path: Path, content: str | bytes) -> None:
    with written_aside(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
