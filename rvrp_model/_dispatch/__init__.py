"""Editing routes that are out, and perhaps under way."""

__all__: list[str] = []
