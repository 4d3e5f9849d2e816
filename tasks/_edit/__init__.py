"""Dispatchers' edits to a day's routes: moves and absences."""

__all__: list[str] = []
