"""Writes what people read: the status, the report, run sheets and exports."""
