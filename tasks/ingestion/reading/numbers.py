"""Numbers, with either decimal mark and with or without thousands separators."""

import polars as pl

_OTHER = {".": ",", ",": "."}
_EITHER_WAY = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"  # 1.234 is a bit over one, or over a thousand


def _pattern(mark: str) -> str:
    separators = (_OTHER[mark], r"\s", "'\u2019")  # one kind in a number, or 1 000,001 is a million
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:[{separator}]\d{{3}})+" for separator in separators)
    return rf"^[+-]?(?:{grouped}|\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?$"


def read_numbers(cells: pl.Series, mark: str) -> pl.Series:
    """`mark` only decides the cells that can be read either way."""
    if mark == "." and (plain := cells.cast(pl.Float64, strict=False)).count() == cells.count():
        return plain
    cells = cells.str.replace("\u2212", "-")
    first, second = (
        cells.str.extract(_pattern(decimal), 0)
        .str.replace_all(rf"[{_OTHER[decimal]}\s'\u2019]", "")
        .str.replace(",", ".", literal=True)
        .cast(pl.Float64, strict=False)
        for decimal in (mark, _OTHER[mark])
    )
    return pl.select(pl.coalesce(first, second, cells.cast(pl.Float64, strict=False))).to_series()


def marks_shown(cells: pl.Series, *, is_small: bool = False) -> set[str]:
    """The decimal marks that these cells prove. A small number has no thousands to separate."""
    cells = cells.drop_nulls().unique()
    if is_small:
        return {mark for mark in _OTHER if cells.str.contains(rf"^[+-]?\d+[{mark}]\d+$").any()}
    fits = {mark: cells.str.contains(_pattern(mark)) for mark in _OTHER}
    return {mark for mark in _OTHER if (fits[mark] & ~fits[_OTHER[mark]]).any()}


def split_units(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The number and the unit of each cell, as in 90 kg. A currency is passed over."""
    if cells.cast(pl.Float64, strict=False).count() == cells.count():
        return cells, cells.clear(len(cells))
    cells = cells.str.replace(r"(?i)\s*([€$£]|\b(eur|usd|gbp|chf)\b)\s*", "")
    number, unit = cells.str.extract_groups(r"^(.*\d)\s*(\pL+\.?|m[3³])$").struct.unnest()
    return number.fill_null(cells).alias(cells.name), unit


def rows_in_doubt(cells: pl.Series) -> pl.Series:
    return cells.str.contains(_EITHER_WAY).arg_true()


def read_degrees(cells: pl.Series) -> pl.Series:
    if (plain := cells.cast(pl.Float64, strict=False)).count() == cells.count():
        return plain
    text = cells.str.strip_suffix("\u00b0").str.replace(",", ".", literal=True)
    return text.str.replace("\u2212", "-").cast(pl.Float64, strict=False)
