"""From past days to estimates of each customer, and of the service times to come."""

from rvrp_model._history.estimates import Estimates, estimate
from rvrp_model._history.service import Forecast, ServiceTimes, forecast
from rvrp_model._history.uncertainty import Sigmas, Spread, Uncertainty, UncertaintySet
from rvrp_model._history.usual import amount_of, with_amounts

__all__ = [
    "Estimates",
    "Forecast",
    "ServiceTimes",
    "Sigmas",
    "Spread",
    "Uncertainty",
    "UncertaintySet",
    "amount_of",
    "estimate",
    "forecast",
    "with_amounts",
]
