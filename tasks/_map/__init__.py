"""From an OpenStreetMap extract to the workspace's map: addresses, streets, and OSRM's network."""

from rvrp.tasks._map.prepare import SYNTHETIC, has_extra, require_extra
from rvrp.tasks._map.programs import Programs, find_programs
from rvrp.tasks._map.server import serving
from rvrp.tasks._map.stored import OSM_CREDIT, StoredMap, required_map, stored_map

__all__ = [
    "OSM_CREDIT",
    "SYNTHETIC",
    "Programs",
    "StoredMap",
    "find_programs",
    "has_extra",
    "prepare",  # a whole module, since it is the command
    "require_extra",
    "required_map",
    "serving",
    "stored_map",
]
