"""Gets travel times and distances on roads from OSRM."""
