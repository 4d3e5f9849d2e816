"""From past days to the habits, prices and master routes of the search method."""

from rvrp_model.master.hindsight import in_hindsight
from rvrp_model.master.search_master import SearchParams, plan_search

__all__ = ["SearchParams", "in_hindsight", "plan_search"]
