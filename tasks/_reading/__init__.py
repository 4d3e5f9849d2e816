"""The one reader of users' files: bytes, then a table of text, then named columns, then values."""
