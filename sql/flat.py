"""The views as flat frames, which any database can hold."""

import polars as pl

from rvrp.sql.warehouse import Warehouse


def flat_frame(warehouse: Warehouse, view: str, rest: str, /, **parameters: object) -> pl.DataFrame:
    """Maps and lists become JSON text, and times of day text, since Python has no 24:00."""

    def flat(name: str, kind: str) -> str:
        if kind.endswith("]") or kind.startswith(("MAP", "STRUCT")):
            return f'to_json("{name}")::varchar as "{name}"'
        cast = {"TIME": "::varchar", "JSON": "::varchar", "HUGEINT": "::bigint"}.get(kind, "")
        return f'"{name}"{cast} as "{name}"'

    columns = ", ".join(
        flat(column["column_name"], column["column_type"])
        for column in warehouse.rows(f"describe {view}")
        if column["column_name"] != "is_current"
    )
    return warehouse.frame(f"select {columns} from {view} {rest}", **parameters)
