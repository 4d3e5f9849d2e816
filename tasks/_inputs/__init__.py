"""From the warehouse and the settings to the model's days, fleets and travel times."""

from rvrp.tasks._inputs.inputs import (
    Period,
    StoredDay,
    days_of,
    operating_days,
    places_of,
    read_days,
    service_times,
    uncertainty_of,
    usual_served_by,
    weights_of,
)
from rvrp.tasks._inputs.logbooks import Results, read_results
from rvrp.tasks._inputs.recent import read_recent
from rvrp.tasks._inputs.roster import Roster, read_roster
from rvrp.tasks._inputs.travel import with_travel
from rvrp.tasks._inputs.travel.osrm import Osrm
from rvrp.tasks._inputs.travel.roads import Roads

__all__ = [
    "Osrm",
    "Period",
    "Results",
    "Roads",
    "Roster",
    "StoredDay",
    "days_of",
    "operating_days",
    "places_of",
    "read_days",
    "read_recent",
    "read_results",
    "read_roster",
    "service_times",
    "uncertainty_of",
    "usual_served_by",
    "weights_of",
    "with_travel",
]
