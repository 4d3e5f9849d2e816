"""Hands stored rows to the model's planners, and stores master plans and backtests."""
