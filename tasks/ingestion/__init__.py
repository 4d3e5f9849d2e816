"""Loads users' files into the warehouse as accepted and rejected rows."""
