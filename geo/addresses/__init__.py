"""Finds an address's place from corrections, known places, the map and a geocoder."""
