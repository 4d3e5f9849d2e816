"""Turns an OpenStreetMap extract into address tables, streets and OSRM's road network."""
