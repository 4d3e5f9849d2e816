"""Checking the format and the size of an OpenStreetMap extract."""

import bz2
import gzip
import hashlib
import shutil
import zlib
from dataclasses import dataclass
from pathlib import Path

from rvrp import InputError

HOW_TO_CUT = "osmium extract --bbox WEST,SOUTH,EAST,NORTH BIG.osm.pbf -o region.osm.pbf"
_PACKED = {b"\x1f\x8b": (".gz", gzip.GzipFile), b"BZh": (".bz2", bz2.BZ2File)}
_HEAD_BYTES = 2048


@dataclass(frozen=True)
class Extract:
    path: Path
    ending: str  # by its content; OSRM and osmium go by the name

    def sha256(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def linked_into(self, folder: Path) -> Path:
        link = folder / f"roads{self.ending}"
        try:
            link.symlink_to(self.path.resolve())
        except OSError:  # not every file system has links
            shutil.copyfile(self.path, link)
        return link


def open_extract(path: Path, most_mb: float) -> Extract:
    if not path.is_file():
        fault = "is a folder" if path.is_dir() else "does not exist"
        raise InputError(f"{path} {fault}. Name an OpenStreetMap extract, such as region.osm.pbf.")
    if (size := path.stat().st_size / 1e6) > most_mb:
        raise InputError(
            f"{path} has {size:,.1f} MB, and the limit is {most_mb:,g} MB. Cut out your region "
            f"with osmium-tool: {HOW_TO_CUT}\nOr raise travel.max_map_mb, if the memory allows."
        )
    if not (ending := _ending(path)):
        fault = "is not an OpenStreetMap extract" if size else "is empty"
        raise InputError(f"{path} {fault}. Download your region as .osm.pbf or .osm.")
    return Extract(path, ending)


def _ending(path: Path) -> str | None:
    with path.open("rb") as file:
        head, packing = file.read(_HEAD_BYTES), ""
    if b"OSMHeader" in head[:32]:
        return ".osm.pbf"
    for mark, (ending, unpack) in _PACKED.items():
        if head.startswith(mark):
            try:
                with unpack(path) as unpacked:
                    head, packing = unpacked.read(_HEAD_BYTES), ending
            except (OSError, EOFError, zlib.error):
                return f".osm{ending}"  # reading it will say what is wrong
    return f".osm{packing}" if b"<osm " in head or b"<osm>" in head else None
