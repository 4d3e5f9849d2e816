"""From past days to estimates of each customer, and of service and driving to come."""

from rvrp_model.estimation.estimates import Estimates, estimate
from rvrp_model.estimation.loads import PastLoads, real_loads
from rvrp_model.estimation.logbook import Logbook
from rvrp_model.estimation.mean_loads import Visits
from rvrp_model.estimation.outcomes import Forecast, forecast
from rvrp_model.estimation.ranges import Held, PastRoute, are_enough, learn_errors, ranges_held
from rvrp_model.estimation.rounds import Crew, Rounds, present_rounds
from rvrp_model.estimation.service import ServiceTimes
from rvrp_model.estimation.traffic import TrafficEstimate, estimate_traffic
from rvrp_model.estimation.uncertainty import Sigmas, Spread, Uncertainty
from rvrp_model.estimation.usual import Amount, amount_of, further_amounts, with_amounts

__all__ = [
    "Amount",
    "Crew",
    "Estimates",
    "Forecast",
    "Held",
    "Logbook",
    "PastLoads",
    "PastRoute",
    "Rounds",
    "ServiceTimes",
    "Sigmas",
    "Spread",
    "TrafficEstimate",
    "Uncertainty",
    "Visits",
    "amount_of",
    "are_enough",
    "estimate",
    "estimate_traffic",
    "forecast",
    "further_amounts",
    "learn_errors",
    "present_rounds",
    "ranges_held",
    "real_loads",
    "with_amounts",
]
