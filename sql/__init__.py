"""The warehouse, and the only code that opens DuckDB. Its public face is the views."""
