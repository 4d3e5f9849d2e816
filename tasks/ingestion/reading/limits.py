"""The most that an input file may hold. docs/input.md states the same figures."""

from rvrp.findings import refusal

MOST_BYTES = 1_000_000_000
MOST_CELLS = 50_000_000  # of a sheet, from A1 to its last row and column
MOST_ROWS = 20_000_000
MOST_COLUMNS = 500
MOST_CHARACTERS = 32_767  # in a cell, as in Excel
MOST_REQUESTS_A_DAY = 15_000  # a day's travel matrix then takes 1.8 GB


def require_at_most(found: int, limit: int, what: str, where: str) -> None:
    if found > limit:
        why = f"it has more than {limit:,} {what}, the limit."
        raise refusal(
            "limit", why, where, remedy="Split the data, or leave out what is not needed."
        )
