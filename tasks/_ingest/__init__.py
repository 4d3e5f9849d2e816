"""The ingest step: users' files into the warehouse."""
