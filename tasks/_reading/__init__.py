"""The one reader of users' files: bytes, then a table of text, then named columns, then values."""

# Whole modules: each is one step of reading, and callers chain those that they need.
__all__ = [
    "columns",
    "files",
    "flags",
    "grids",
    "limits",
    "moments",
    "numbers",
    "pairs",
    "table",
    "values",
    "vocabulary",
    "words",
]
