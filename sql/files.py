"""The SQL files, with their shorthands written out.

The shorthands are not DuckDB macros because a view that calls one cannot be read from a database
attached under another name. Those that views use say CASE, since DuckDB 1.x cannot read a stored
if().
"""

import re
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent
_SPAN = "to_milliseconds(round(({0}) * 60000)::bigint)"
_SHOWN = "({0}) + case when ({0}) >= clock_change_minute then clock_shift_minutes else 0 end"
_ONLY_MET_THEN = (
    "{0}['closes'] between coalesce({0}['opens'], 0) and first_start "
    "and coalesce({0}['opens'] < last_return, {0}['closes'] < 720)"
)
_SHORTHANDS = {
    "span": _SPAN,  # minutes as an interval
    # real minutes after the midnight of a row of store.schedules, as the clock shows them
    "moment": f"(date + {_SPAN.format(_SHOWN)})",
    # the start and the end of a window of `opens` and `closes`, beside the columns of `nights`
    "opening": "coalesce({0}['opens'] + if(({0}['opens'] < dawn "
    "and coalesce({0}['closes'], 0) < dawn) "
    f"or ({_ONLY_MET_THEN}), 1440, 0), 0)",
    "closing": "coalesce({0}['closes'] + if({0}['closes'] < dawn or {0}['closes'] < {0}['opens'] "
    f"or ({_ONLY_MET_THEN}), 1440, 0), 'infinity')",
    # a map of loads on board without its main kind; null if it has no other
    "named": "case when cardinality({0}) > 1 "
    "then map_from_entries([kind for kind in map_entries({0}) if kind.key <> '']) end",
    # of a map of loads by kind: the amount of the row's main kind, and the map of the others
    "main": "{0}[coalesce(load_kind, '')]",
    "others": "map_from_entries(nullif([entry for entry in map_entries({0}) "
    "if entry.key <> coalesce(load_kind, '')], []))",
    "filled": "json_merge_patch('{{}}', coalesce({0}, '{{}}'))",  # JSON without its nulls
    # a promised range's ends, in the round minutes in which customers are told them
    "told_from": "(floor(({0} + 1e-5) / 5) * 5)",
    "told_until": "(floor(({0} + 1e-5) / 5) * 5 + 5)",
    "clock": "(time '00:00' + to_seconds(round(({0}) * 60)))",  # minutes as a time of day
    "time": "if(({0}) = 1440, time '24:00', time '00:00' + to_seconds(round(({0}) * 60)))",
}
_NO_SERVED_LOAD = "served_demand_by_kind is null and served_pickup_by_kind is null"
_CONDITIONS = {  # on a row of store.requests, but for the last
    "no_served_load": _NO_SERVED_LOAD,
    "no_results": "served_by is null and served_order is null and served_at is null and "
    + _NO_SERVED_LOAD,
    # The second of a pair gets what the first picks up, so its load is never unknown.
    "no_quantity": "pair is null and coalesce(list_max(map_values(demand_by_kind)), "
    "list_max(map_values(pickup_by_kind))) is null",
    # on a row of store.rejected_rows: no load that stands has replaced it
    "no_later_row": "coalesce(replaced_by, 0) not in "
    "(select load_id from store.loads where undone_by is null)",
}


def files_in(folder: str) -> list[Path]:
    return sorted((_FOLDER / folder).glob("*.sql"))


def read(path: Path) -> str:
    return _written_out(path.read_text(encoding="utf-8"))


def _written_out(text: str) -> str:
    text = re.sub(r"\{(no_\w+)\}", lambda found: f"({_CONDITIONS[found[1]]})", text)
    text = re.sub(r"\{query ([\w/.]+)\}", lambda found: f"\n{query(found[1])}", text)
    return re.sub(
        rf"\{{({'|'.join(_SHORTHANDS)}) ([^{{}}]+)\}}",
        lambda found: _SHORTHANDS[found[1]].format(found[2]),
        text,
    )


@cache
def query(sql: str) -> str:
    """The text of a query, which is given as it is or as the path of a file in queries/."""
    return read(_FOLDER / "queries" / sql) if sql.endswith(".sql") else _written_out(sql)
