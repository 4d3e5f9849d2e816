"""From past days to estimates of each customer, and of service and driving to come."""

from rvrp_model.estimation.estimates import Estimates, estimate
from rvrp_model.estimation.logbook import Logbook
from rvrp_model.estimation.outcomes import Forecast, forecast
from rvrp_model.estimation.service import ServiceTimes
from rvrp_model.estimation.traffic import TrafficEstimate, estimate_traffic
from rvrp_model.estimation.uncertainty import Sigmas, Spread, Uncertainty, UncertaintySet
from rvrp_model.estimation.usual import amount_of, with_amounts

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
