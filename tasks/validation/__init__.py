"""Checks whether a batch of days looks like the days before it."""
