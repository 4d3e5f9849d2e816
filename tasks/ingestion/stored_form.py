"""Between rows as they are read and as they are stored. It goes by the store's own columns.

As read, times are minutes, and each window and each kind of load has columns of its own. As stored,
the windows are one list and the loads are maps by kind.
"""

from itertools import chain

import polars as pl

from rvrp.sql.files import query
from rvrp.sql.view_definitions import literal
from rvrp.sql.warehouse import Warehouse
from rvrp.tasks.ingestion import quantities
from rvrp.tasks.ingestion.columns import Schema
from rvrp.tasks.ingestion.time_windows import windows_among

_BY_KIND, _ENDS = "_by_kind", ("earliest", "latest")


def _types(warehouse: Warehouse, schema: Schema) -> dict[str, str]:
    described = warehouse.rows(f"describe store.{schema.name}")
    return {column["column_name"]: column["column_type"] for column in described}


def _converted(name: str, type_: str, time: str) -> str:
    """The SQL for a column, with each of its times put for the @ in `time`."""
    if type_.startswith("STRUCT"):
        day = "weekday := w.weekday, " if "weekday" in type_ else ""
        start, end = (time.replace("@", f"w.{own}") for own in _ENDS)
        return f'[struct_pack({day}earliest := {start}, latest := {end}) for w in "{name}"]'
    return time.replace("@", f'"{name}"') if type_ == "TIME" else f'"{name}"'


def _as_map(kinds: dict[str, str]) -> str:
    maps = [
        f'if("{n}" is null, null, map([{literal(k)}], ["{n}"]))' for k, n in sorted(kinds.items())
    ]
    return f"map_concat({', '.join(maps)})" if maps[1:] else maps[0]


def _as_list(windows: list[tuple[str, str]]) -> str:
    first, *others = (
        f"struct_pack(earliest := {{time {a}}}, latest := {{time {b}}})" for a, b in windows
    )
    rest = f" || [w for w in [{', '.join(others)}] if coalesce(w.earliest, w.latest) is not null]"
    ends = ", ".join(chain(*windows))
    return f"if(coalesce({ends}) is null, null, [{first}]{rest if others else ''})"


def insert(warehouse: Warehouse, schema: Schema, rows: pl.DataFrame, load_id: int) -> None:
    rows, made = rows.select(column for column in rows if column.count()), {}
    for name, type_ in _types(warehouse, schema).items():
        kinds = quantities.kinds_among(rows.columns, name.removesuffix(_BY_KIND))
        if name.endswith(_BY_KIND) and kinds:
            made[name] = _as_map(kinds)
        elif name == "windows" and windows_among(rows.columns):
            windows = windows_among(["earliest", *rows.columns])
            rows, made[name] = schema.completed(rows, chain(*windows)), _as_list(windows)
        elif name in rows:
            made[name] = _converted(name, type_, "{time @}")
    if made:
        warehouse.provide("incoming", rows)
        columns = ", ".join(f'{sql} as "{n}"' for n, sql in (made | {"load_id": load_id}).items())
        warehouse.execute(f"insert into store.{schema.name} by name select {columns} from incoming")


def read(warehouse: Warehouse, schema: Schema, sql: str, **parameters: object) -> pl.DataFrame:
    """Run a query that has all of the table's columns."""
    types = _types(warehouse, schema)
    maps = [name for name in types if name.endswith(_BY_KIND)]
    made = {name: _converted(name, type_, "epoch(@) / 60") for name, type_ in types.items()}
    made |= {name: f"map_entries({name})" for name in maps} | {"extra": "extra::varchar"}
    columns = ", ".join(f'{own} as "{name}"' for name, own in made.items())
    rows = warehouse.frame(f"select * replace ({columns}) from ({query(sql)}\n)", **parameters)
    entry, wide = pl.element().struct, {}
    for name in maps:
        for kind in rows[name].explode().struct["key"].drop_nulls().unique().sort():
            amounts = pl.col(name).list.eval(entry["value"].filter(entry["key"] == kind))
            wide[quantities.name_of(name.removesuffix(_BY_KIND), kind)] = amounts.list.first()
    for at in range(
        max([1, *rows["windows"].list.len().drop_nulls().unique()]) if "windows" in types else 0
    ):
        window = pl.col("windows").list.get(at, null_on_oob=True).struct
        wide |= {f"{end}_{at + 1}" if at else end: window[end] for end in _ENDS}
    return rows.with_columns(**wide).drop(*maps, "windows", strict=False)
