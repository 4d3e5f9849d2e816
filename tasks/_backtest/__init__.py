"""From past days to a stored comparison of planners."""

from rvrp.tasks._backtest.backtest import replay_planner, store_backtest
from rvrp.tasks._backtest.choice import choose_planners

__all__ = ["choose_planners", "replay_planner", "store_backtest"]
