"""From past days to estimates of each customer, and of service and driving to come."""

from rvrp_model._history.estimates import Estimates, estimate
from rvrp_model._history.logbook import Logbook
from rvrp_model._history.outcomes import Forecast, forecast
from rvrp_model._history.service import ServiceTimes
from rvrp_model._history.traffic import TrafficEstimate, estimate_traffic
from rvrp_model._history.uncertainty import Sigmas, Spread, Uncertainty, UncertaintySet
from rvrp_model._history.usual import amount_of, with_amounts

__all__ = [
    "Estimates",
    "Forecast",
    "Logbook",
    "ServiceTimes",
    "Sigmas",
    "Spread",
    "TrafficEstimate",
    "Uncertainty",
    "UncertaintySet",
    "amount_of",
    "estimate",
    "estimate_traffic",
    "forecast",
    "with_amounts",
]
