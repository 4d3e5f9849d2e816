"""Road times and distances already asked for. It holds nothing that cannot be asked for again.

SQLite, because backtests read and extend it from several processes at once.
"""

import hashlib
import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

_VERSION = 2  # a cache of another is emptied; version 0 may hold passwords and wrong snaps
_PAIR = np.dtype([("to", "<i4"), ("minutes", "<f8"), ("km", "<f4")])
_SCHEMA = """
create table if not exists points (
    id integer primary key, server text, point text, snap_metres real, pairs blob,
    unique (server, point)
)
"""


class PairCache:
    """The cached times and distances between pairs of points.

    Each point keeps its known pairs as one array, so a day is read in one row a stop.
    """

    def __init__(self, path: Path, server: str) -> None:
        self._server = hashlib.sha256(server.encode()).hexdigest()[:16]  # it may hold a key
        self._db = sqlite3.connect(path, timeout=600, check_same_thread=False)
        with self._db:
            self._db.execute("begin immediate")
            if self._db.execute("pragma user_version").fetchone()[0] != _VERSION:
                self._db.execute("pragma secure_delete = on")
                self._db.execute("drop table if exists points")
                self._db.execute(f"pragma user_version = {_VERSION}")
            self._db.execute(_SCHEMA)
            self._db.execute(
                "create table if not exists maps (server text primary key, print text)"
            )

    def for_map(self, fingerprint: str) -> str:
        """Drop what came from another map of this server. An empty fingerprint is the last one."""
        with self._db:
            query = "select print from maps where server = ?"
            (last,) = self._db.execute(query, (self._server,)).fetchone() or ("",)
            if fingerprint and fingerprint != last:
                # The points keep their ids, which another process may be using.
                self._db.execute(
                    "update points set snap_metres = null, pairs = x'' where server = ?",
                    (self._server,),
                )
                self._db.execute("replace into maps values (?, ?)", (self._server, fingerprint))
        return fingerprint or str(last)

    def close(self) -> None:
        self._db.close()

    def ids(self, points: Sequence[str]) -> NDArray[np.int32]:
        keys = [(self._server, point) for point in points]
        with self._db:
            self._db.executemany(
                "insert or ignore into points values (null, ?, ?, null, x'')", keys
            )
        query = "select id from points where server = ? and point = ?"
        return np.array([self._db.execute(query, key).fetchone()[0] for key in keys], np.int32)

    def snap_metres(self, ids: NDArray[np.int32]) -> NDArray[np.float64]:
        """Each point's distance from its road, or NaN where that is not cached."""
        query = "select snap_metres from points where id = ?"
        return np.array([self._db.execute(query, (i,)).fetchone()[0] for i in ids.tolist()], float)

    def read(
        self,
        origins: NDArray[np.int32],
        to: NDArray[np.int32],
        what: Literal["minutes", "km"] = "minutes",
    ) -> NDArray[np.float64]:
        """The cached minutes or km between these points, with NaN for those that are missing."""
        values = np.full((len(origins), len(to)), np.nan)
        for row, origin in enumerate(origins.tolist()):
            if len(known := self._pairs(origin)):
                at = np.searchsorted(known["to"], to).clip(max=len(known) - 1)
                values[row] = np.where(known["to"][at] == to, known[what][at], np.nan)
        return values

    def write(
        self,
        origins: NDArray[np.int32],
        to: NDArray[np.int32],
        minutes: NDArray[np.float64],
        km: NDArray[np.float64],
        snaps: dict[int, float],
    ) -> None:
        new = np.empty(len(to), _PAIR)
        new["to"] = to
        with self._db:
            self._db.executemany(
                "update points set snap_metres = ? where id = ?", [(m, i) for i, m in snaps.items()]
            )
            for origin, new["minutes"], new["km"] in zip(
                origins.tolist(), minutes, km, strict=True
            ):
                pairs = np.concatenate([new, self._pairs(origin)])
                pairs = pairs[np.unique(pairs["to"], return_index=True)[1]]
                self._db.execute(
                    "update points set pairs = ? where id = ?", (pairs.tobytes(), origin)
                )

    def _pairs(self, origin: int) -> NDArray[np.void]:
        (blob,) = self._db.execute("select pairs from points where id = ?", (origin,)).fetchone()
        return np.frombuffer(blob, _PAIR)
