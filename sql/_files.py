"""The SQL files, with their shorthands written out.

The shorthands are not DuckDB macros because a view that calls one cannot be read from a database
attached under another name.
"""

import re
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent
_SPAN = "to_milliseconds(round(({0}) * 60000)::bigint)"
_SHOWN = "({0}) + if(({0}) >= clock_change_minute, clock_shift_minutes, 0)"
_SHORTHANDS = {
    "span": _SPAN,  # minutes as an interval
    # real minutes after the midnight of a row of store.schedules, as the clock shows them
    "moment": f"(date + {_SPAN.format(_SHOWN)})",
    # in lower case; releases that split lists only at bars stored cold;lift as one skill
    "skills": "flatten([regexp_extract_all(lower(skill), '[^;,\\s](?:[^;,]*[^;,\\s])?') "
    "for skill in coalesce({0}, [])])",
    "clock": "(time '00:00' + to_seconds(round(({0}) * 60)))",  # minutes as a time of day
    "time": "if(({0}) = 1440, time '24:00', time '00:00' + to_seconds(round(({0}) * 60)))",
}
_NO_RESULTS = "served_by is null and served_order is null and served_at is null"


def files_in(folder: str) -> list[Path]:
    return sorted((_FOLDER / folder).glob("*.sql"))


def read(path: Path) -> str:
    text = path.read_text(encoding="utf-8").replace("{no_results}", _NO_RESULTS)
    text = re.sub(r"\{query (\w+)\}", lambda found: f"\n{query(found[1])}", text)
    return re.sub(
        r"\{(span|moment|skills|clock|time) ([^{}]+)\}",
        lambda found: _SHORTHANDS[found[1]].format(found[2]),
        text,
    )


@cache
def query(name: str) -> str:
    return read(_FOLDER / "queries" / f"{name}.sql")
