"""The mathematics of rvrp: typed problems in, typed plans out. Only these names are public."""

from rvrp_model.daily import (
    Recent,
    SearchPlan,
    search_day,
)
from rvrp_model.estimation import (
    estimate,
)
from rvrp_model.master import SearchParams, plan_search
from rvrp_model.problem import (
    Day,
    Fleet,
    GeneratorParams,
    GreatCircle,
    Places,
    Requests,
    Travel,
    Weights,
    generate_firm,
)
from rvrp_model.routes import (
    MasterPlan,
    Reason,
    Route,
    Schedule,
    Visit,
    find_faults,
    measure,
)
from rvrp_model.two_phase import (
    TwoPhaseParams,
    apply_recourse,
    independent_insertion,
    plan_two_phase,
)

__all__ = [
    "Day",
    "Fleet",
    "GeneratorParams",
    "GreatCircle",
    "MasterPlan",
    "Places",
    "Reason",
    "Recent",
    "Requests",
    "Route",
    "Schedule",
    "SearchParams",
    "SearchPlan",
    "Travel",
    "TwoPhaseParams",
    "Visit",
    "Weights",
    "apply_recourse",
    "estimate",
    "find_faults",
    "generate_firm",
    "independent_insertion",
    "measure",
    "plan_search",
    "plan_two_phase",
    "search_day",
]
