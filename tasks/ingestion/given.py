"""What a command was given to load: files, folders, patterns and frames."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from rvrp.tasks.ingestion.load_files import Source
from rvrp.tasks.ingestion.reading.files import expand
from rvrp.tasks.ingestion.reading.frames import table_from


def sources_of(requests: Sequence[object], lists: Mapping[str, object]) -> dict[str, list[Source]]:
    """By table, its sources. A table with none is left out."""

    def source(given: object, name: str) -> Source:
        if isinstance(given, str | os.PathLike):
            return Path(given)
        return [table_from(given, f"the frame of {name}")]

    sources = {name: [source(own, name)] for name, own in lists.items() if own is not None}
    taken = [own for (own,) in sources.values() if isinstance(own, Path)]
    orders = [source(own, "requests") for own in requests]
    paths = expand([own for own in orders if isinstance(own, Path)], but=taken)
    frames = [own for own in orders if not isinstance(own, Path)]
    return sources | ({"requests": [*paths, *frames]} if orders else {})


def versions_of(sources: Mapping[str, Sequence[Source]]) -> dict[str, list[object]]:
    """What tells these sources from others, and from later states of themselves."""

    def version(source: Source) -> object:
        if isinstance(source, Path):
            return source.resolve(), source.exists() and source.stat().st_mtime_ns
        return source[0].sha256

    return {name: list(map(version, own)) for name, own in sources.items()}
